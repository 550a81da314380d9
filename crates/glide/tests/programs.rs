//! C programs, built against an installed copy of the library with warnings as errors.

#![cfg(target_os = "linux")]

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;

const HERE: &str = env!("CARGO_MANIFEST_DIR");

#[track_caller]
fn succeed(command: &mut Command) {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}{}", output.stdout.escape_ascii(), String::from_utf8_lossy(&output.stderr));
}

/// A folder with the library installed in it, and the command that runs `source` there.
fn build(source: &str) -> (TempDir, Command) {
    let here = Path::new(HERE);
    let folder = tempfile::tempdir().unwrap();
    let prefix = folder.path();
    let library = std::env::current_exe().unwrap().with_file_name("libglide2x.so");
    succeed(Command::new(here.join("install")).arg(prefix).arg(library));
    let mut compiler = Command::new("cc");
    compiler.current_dir(prefix).args(["-std=gnu11", "-Wall", "-Wextra", "-Werror", "-Iinclude/glide2", "-oprogram"]);
    succeed(compiler.arg(here.join(source)).args(["-Llib", "-Wl,--as-needed", "-lglide2x", "-lm", "-ldl"]));
    let mut program = Command::new(prefix.join("program"));
    program
        .current_dir(prefix)
        .env("LD_LIBRARY_PATH", prefix.join("lib"))
        .env_remove("DISPLAY")
        .env("RASTRUM_GLIDE_THREADS", "3");
    (folder, program)
}

#[test]
fn structures_have_glides_layouts() {
    succeed(&mut build("tests/c/layout.c").1);
}

#[test]
fn primitives_and_the_pipeline_give_the_right_pixels() {
    succeed(&mut build("tests/c/pixels.c").1);
}

#[test]
fn textures_give_the_right_pixels() {
    succeed(&mut build("tests/c/textures.c").1);
}

#[test]
fn each_triangle_gets_the_downloads_before_it() {
    succeed(&mut build("tests/c/downloads.c").1);
}

#[test]
fn a_host_finds_all_that_the_headers_declare_and_is_left_no_threads() {
    let headers = fs::read_dir(Path::new(HERE).join("include")).unwrap();
    let text: String = headers.map(|header| fs::read_to_string(header.unwrap().path()).unwrap()).collect();
    let names: Vec<_> = text.split(" FX_CALL ").skip(1).map(|rest| rest.split('(').next().unwrap()).collect();
    assert_eq!(names.len(), 129);
    succeed(build("tests/c/host.c").1.args(["libglide.so.2", "setConfig", "setConfigRes"]).args(names));
}

#[test]
#[ignore = "needs the corpus, at RASTRUM_CORPUS"]
fn a_host_finds_all_that_emulators_ask_for() {
    let names =
        fs::read_to_string(Path::new(&std::env::var_os("RASTRUM_CORPUS").unwrap()).join("glide/exports.txt")).unwrap();
    assert_eq!(names.split_whitespace().count(), 130);
    succeed(build("tests/c/host.c").1.arg("libglide2x.so").args(names.split_whitespace()));
}

#[test]
fn the_example_dumps_a_ring_that_turns() {
    let (folder, mut spin) = build("examples/spin.c");
    succeed(spin.arg("2").env("RASTRUM_GLIDE_DUMP", "frames"));
    let [first, second] = [0, 1].map(|number| {
        let file = fs::File::open(folder.path().join(format!("frames/frame-00000{number}.png"))).unwrap();
        let mut pixels = vec![0; 800 * 600 * 4];
        png::Decoder::new(BufReader::new(file)).read_info().unwrap().next_frame(&mut pixels).unwrap();
        pixels
    });
    // The fog is blue, and the ring is not.
    let ring = first.chunks(4).filter(|pixel| pixel[0] > pixel[2]).count();
    assert!((40_000..200_000).contains(&ring) && first != second, "{ring}");
}

#[test]
#[ignore = "needs Xvfb and ImageMagick"]
fn the_front_buffer_shows_in_a_scaled_window_with_gamma() {
    let (_folder, mut front) = build("tests/c/front.c");
    let arguments = ["-displayfd", "1", "-screen", "0", "800x600x24", "-noreset"];
    let mut server = Command::new("Xvfb").args(arguments).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let display = format!(":{}", BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap());
    let mut program =
        front.env("DISPLAY", &display).env("RASTRUM_GLIDE_SCALE", "2").stdin(Stdio::piped()).spawn().unwrap();
    let is_shown = (0..600).any(|_| {
        std::thread::sleep(Duration::from_millis(50));
        let arguments = ["-silent", "-window", "root", "-crop", "2x1+199+199", "-depth", "8", "rgb:-"];
        Command::new("import").args(arguments).env("DISPLAY", &display).output().unwrap().stdout
            == [115, 0, 255, 0, 0, 0]
    });
    drop(program.stdin.take());
    let status = program.wait().unwrap();
    server.kill().and_then(|()| server.wait()).unwrap();
    assert!(is_shown && status.success());
}
