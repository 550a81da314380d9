//! Thumbnails, as desktops ask for them.

use std::path::Path;
use std::process::Command;

use crate::support::fixtures::SQUARE;
use crate::support::outcome::Outcome;
use crate::support::pictures::{count_drawn, decode};
use crate::support::process::{Running, eventually};
use crate::support::test_dir::TestDir;

const ASSIMP_MODELS: &str = "/usr/share/assimp/models";

/// The arguments of the installed thumbnailer's entry, for an input and an output.
fn thumbnailer(dir: &TestDir, input: &str, output: &str) -> String {
    dir.run("integrate local").success();
    let entry = dir.read_text("local/share/thumbnailers/rastrum.thumbnailer");
    let (_program, arguments) = entry.lines().find_map(|line| line.split_once("\" ")).unwrap();
    arguments.replace("%i", input).replace("%o", output).replace("%s", "64")
}

#[test]
fn the_output_may_have_no_extension_and_be_held_open() {
    let dir = TestDir::new();
    dir.write(".mate_desktop_thumbnail.Ab12Cd", "");
    let mut held = std::fs::File::open(dir.path(".mate_desktop_thumbnail.Ab12Cd")).unwrap();
    dir.run(&thumbnailer(&dir, "square.obj", ".mate_desktop_thumbnail.Ab12Cd")).quiet_success();
    let mut png = Vec::new();
    std::io::copy(&mut held, &mut png).unwrap();
    assert_eq!(decode(&png).dimensions(), (64, 64));
}

#[test]
fn a_thumbnail_sets_the_files_camera_aside_and_is_never_blank() {
    let dir = TestDir::new();
    dir.write("away.wld", "polyobj 4 0x11FF -3,-4,0 -3,4,0 3,4,0 3,-4,0\nstart 0,0,20");
    dir.run("render away.wld -o a.png").assert_says(&["nothing was drawn"]);
    dir.run(&thumbnailer(&dir, "away.wld", "a")).quiet_success();
    assert!(count_drawn(&decode(&dir.read("a"))) > 500);

    dir.write("flat.obj", "v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n");
    dir.run(&thumbnailer(&dir, "flat.obj", "b")).assert_fails(1, &["flat.obj"]);
    assert!(!dir.path("b").exists());
}

/// Another program, which sees only this folder's desktop settings besides the system's.
fn desktop_tool(dir: &TestDir, name: &str) -> Command {
    let mut command = dir.tool(name);
    command.env("HOME", dir.root()).env("XDG_DATA_HOME", dir.path("local/share"));
    command.env("XDG_CACHE_HOME", dir.path("cache")).env("XDG_CONFIG_HOME", dir.path("config"));
    command.env("XDG_RUNTIME_DIR", dir.root()).env_remove("DBUS_SESSION_BUS_ADDRESS");
    command
}

fn integrate(dir: &TestDir) {
    dir.run("integrate local").success();
    Outcome::of(desktop_tool(dir, "update-mime-database").arg("local/share/mime")).success();
}

fn mime_type(dir: &TestDir, name: &str) -> String {
    let outcome = Outcome::of(desktop_tool(dir, "gio").args(["info", "-a", "standard::content-type", name]));
    str::from_utf8(outcome.success()).unwrap().split_whitespace().last().unwrap().to_owned()
}

#[test]
#[ignore = "needs gio and shared-mime-info"]
fn files_that_only_share_an_extension_keep_their_types() {
    let dir = TestDir::new();
    let strangers: [(&str, &[u8]); 4] = [
        ("coff.obj", b"\x64\x86\x03\0\0\0\0\0"),
        ("script.plx", b"#!/usr/bin/perl\nprint 1;\n"),
        ("report.rdl", b"<?xml version=\"1.0\"?>\n<Report/>\n"),
        ("map.wld", b"32.0\n0.0\n0.0\n-32.0\n691200.0\n4576000.0\n"),
    ];
    let types = || {
        strangers.map(|(name, contents)| {
            dir.write(name, contents);
            mime_type(&dir, name)
        })
    };
    let before = types();
    integrate(&dir);
    assert_eq!(types(), before);

    dir.write("mine.rdl", b"LVLP\x01\0\0\0");
    dir.write("park.wld", "# A park\r\nloadpath rides\r\nobject wheel\r\n");
    assert_eq!(
        ["mine.rdl", "park.wld"].map(|name| mime_type(&dir, name)),
        ["model/x-descent-level", "model/x-rend386-world"]
    );
}

#[test]
#[ignore = "needs tumbler, D-Bus, gio and assimp-testmodels"]
fn tumbler_makes_a_thumbnail_of_each_everyday_format() {
    let dir = TestDir::new();
    integrate(&dir);
    dir.write("a.obj", SQUARE);
    for name in ["a.glb", "a.gltf", "a.stl", "a.ply"] {
        dir.run(&format!("convert a.obj {name}")).success();
    }
    let copies = [
        ("a.3mf", "3MF/box.3mf"),
        ("a.fbx", "FBX/box.fbx"),
        ("a.dae", "Collada/duck.dae"),
        ("a.off", "OFF/Cube.off"),
        ("a.3ds", "3DS/fels.3ds"),
    ];
    for (name, source) in copies {
        std::fs::copy(Path::new(ASSIMP_MODELS).join(source), dir.path(name)).unwrap();
    }
    let names = ["a.obj", "a.glb", "a.gltf", "a.stl", "a.ply", "a.3mf", "a.fbx", "a.dae", "a.off", "a.3ds"];

    let address = format!("unix:path={}", dir.path("bus").display());
    let _bus = Running(
        desktop_tool(&dir, "dbus-daemon").args(["--session", "--nofork", "--address", &address]).spawn().unwrap(),
    );
    eventually("the bus", || dir.path("bus").exists().then_some(()));
    let mut queue = desktop_tool(&dir, "gdbus");
    queue.args(["call", "--timeout", "60", "--address", &address, "--dest", "org.freedesktop.thumbnails.Thumbnailer1"]);
    queue.args(["--object-path", "/org/freedesktop/thumbnails/Thumbnailer1"]);
    queue.args(["--method", "org.freedesktop.thumbnails.Thumbnailer1.Queue"]);
    queue.arg(format!("{:?}", names.map(|name| format!("file://{}", dir.path(name).display()))));
    queue.arg(format!("{:?}", names.map(|name| mime_type(&dir, name)))).args(["normal", "default", "uint32 0"]);
    Outcome::of(&mut queue).success();

    let thumbnails = eventually("ten thumbnails", || {
        let paths = dir.path("cache/thumbnails/normal").read_dir().ok()?.flatten().map(|entry| entry.path());
        // One that is being written has a longer name than its MD5.
        let finished: Vec<_> = paths.filter(|path| path.file_stem().is_some_and(|stem| stem.len() == 32)).collect();
        (finished.len() == names.len()).then_some(finished)
    });
    for path in thumbnails {
        let picture = decode(&std::fs::read(path).unwrap());
        assert!(picture.dimensions() == (128, 128) && count_drawn(&picture) > 1000);
    }
}
