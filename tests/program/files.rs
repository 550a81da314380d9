//! Where models come from and where pictures go.

use std::fs::{self, File};
use std::io;

use crate::support::fixtures::SQUARE;
use crate::support::outcome::Outcome;
use crate::support::pictures::decode;
use crate::support::test_dir::TestDir;

#[test]
fn the_extension_chooses_the_format() {
    let dir = TestDir::new();
    for (name, signature) in [("a.png", &b"\x89PNG"[..]), ("b.jpg", b"\xff\xd8\xff"), ("c.JPEG", b"\xff\xd8\xff")] {
        assert_eq!(dir.run(&format!("render square.obj --size 40x30 -o {name}")).quiet_success(), b"");
        assert!(dir.read(name).starts_with(signature), "{name}");
        assert_eq!(decode(&dir.read(name)).dimensions(), (40, 30));
    }
    assert_eq!(dir.listing(), ["a.png", "b.jpg", "c.JPEG", "square.obj"]);
}

#[test]
fn standard_output_gets_the_bytes_of_a_png_file() {
    let dir = TestDir::new();
    dir.run("render square.obj --size 40x30 -o out.png").quiet_success();
    assert_eq!(dir.run("render square.obj --size 40x30 -o -").quiet_success(), dir.read("out.png"));
}

#[test]
fn standard_input_is_read_like_a_file_in_the_current_folder() {
    let dir = TestDir::new();
    dir.write("red.mtl", "newmtl red\nKd 1 0 0\n");
    dir.write("red.obj", format!("mtllib red.mtl\nusemtl red\n{SQUARE}"));
    let model = File::open(dir.path("red.obj")).unwrap();
    let piped = Outcome::of(dir.command("render - --size 40x30 -o -").stdin(model));
    assert!(decode(piped.quiet_success()) == dir.render("red.obj --size 40x30"));
}

#[test]
fn the_built_in_scene_is_the_sample() {
    let dir = TestDir::new();
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/rastrum.obj");
    let from_disk = decode(Outcome::of(dir.command("render -o -").arg(sample)).quiet_success());
    assert_eq!(from_disk.dimensions(), (1024, 768));
    assert!(from_disk == dir.render("demo:rastrum"));
}

#[test]
fn a_failure_leaves_the_old_picture_and_nothing_else() {
    let dir = TestDir::new();
    dir.write("out.png", "old");
    dir.run("render absent.obj -o out.png").assert_fails(1, &["absent.obj"]);
    assert_eq!(dir.read("out.png"), b"old");
    assert_eq!(dir.listing(), ["out.png", "square.obj"]);
}

#[test]
fn an_old_picture_is_replaced_and_never_written_into() {
    let dir = TestDir::new();
    dir.write("out.png", "old");
    let reader = fs::File::open(dir.path("out.png")).unwrap();
    dir.run("render square.obj --size 8x8 -o out.png").quiet_success();
    assert!(dir.read("out.png").starts_with(b"\x89PNG"));
    assert_eq!(io::read_to_string(reader).unwrap(), "old");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let dir = TestDir::new();
    for arguments in ["render square.obj --size 8x8 -o -", "info square.obj", "info square.obj --json"] {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        Outcome::of(dir.command(arguments).stdout(writer)).quiet_success();
    }
}

#[test]
fn a_distant_folder_must_be_allowed() {
    let dir = TestDir::new();
    dir.write("library/red.mtl", "newmtl red\nKd 1 0 0\n");
    dir.write("project/models/red.obj", format!("mtllib ../../library/red.mtl\nusemtl red\n{SQUARE}"));
    dir.run("info project/models/red.obj").assert_says(&["warning:", "--allow-dir"]);
    dir.run("info project/models/red.obj --allow-dir library").quiet_success();
}

/// A folder with `old.obj`, which uses `crate.mtl`, which uses `crate1.png`.
fn dir_with_texture() -> TestDir {
    let dir = TestDir::new();
    dir.run("render square.obj --size 8x8 -o crate1.png").quiet_success();
    dir.write("crate.mtl", "# By hand\nnewmtl wood\nmap_Kd CRATE1.png\n");
    dir.write("old.obj", format!("mtllib crate.mtl\nusemtl wood\n{SQUARE}"));
    dir
}

#[test]
fn no_output_replaces_a_file_that_the_input_was_read_from() {
    let dir = dir_with_texture();
    let contents = || dir.listing().iter().map(|name| dir.read(name)).collect::<Vec<_>>();
    let before = contents();
    for (command, spared) in [
        ("render old.obj -o ./crate1.png", "crate1.png"),
        ("render old.obj -o new.png --ids new-ids.png --depth crate1.png", "crate1.png"),
        ("render old.obj -o crate1.png --turntable", "crate1.png"),
        ("render old.obj -o crate%d.png --frames 1..2", "crate1.png"),
        ("render square.obj --backdrop crate1.png -o crate1.png", "crate1.png"),
        ("render square.obj --environment crate1.png -o crate1.png", "crate1.png"),
        ("bench old.obj -o crate1.png", "crate1.png"),
        ("convert old.obj crate.obj", "crate.mtl"),
        ("convert old.obj crate.obj --time 0", "crate.mtl"),
        ("3dsconv -scale 100 -o crate.mtl old.obj", "crate.mtl"),
        ("tga2cry -o ./crate1.png crate1.png", "crate1.png"),
    ] {
        dir.run(command).assert_fails(1, &[spared, "one of the input's files"]);
        assert!(contents() == before, "{command}");
    }
}

#[test]
fn the_library_may_save_a_model_over_itself() {
    let dir = dir_with_texture();
    fs::rename(dir.path("old.obj"), dir.path("crate.obj")).unwrap();
    rastrum::Model::open(dir.path("crate.obj")).unwrap().save(dir.path("crate.obj")).unwrap();
    assert!(dir.read("crate.mtl").starts_with(b"newmtl wood"));
}

#[test]
fn a_pointer_to_a_large_file_is_named_as_one() {
    let dir = dir_with_texture();
    for name in ["a.glb", "a.stl", "crate1.png"] {
        dir.write(name, "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n");
    }
    dir.run("info a.glb").assert_fails(1, &["a.glb", "git lfs pull"]);
    dir.run("info a.stl").assert_fails(1, &["a.stl", "git lfs pull"]);
    dir.run("info old.obj").assert_says(&["warning", "git lfs pull"]);
}
