//! Builds and runs C programs for the tests of either library, against an installed copy and with warnings as errors.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;

/// The folder of the crate that is being tested.
pub const HERE: &str = env!("CARGO_MANIFEST_DIR");

/// Runs a command that must succeed, and returns what it prints.
#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let [printed, errors] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{}\n{printed}{errors}", output.status);
    printed.into_owned()
}

/// The library of one `version` of Glide, as Cargo has built it.
pub fn library(version: u32) -> PathBuf {
    std::env::current_exe().unwrap().with_file_name(format!("libglide{version}x.so"))
}

/// A folder with the libraries installed in it, and the command that runs `source` there. It is built for one `version`
/// of Glide, with the flags of its pkg-config file.
pub fn build_for(version: u32, source: &str) -> (TempDir, Command) {
    let here = Path::new(HERE);
    let folder = tempfile::tempdir().unwrap();
    let prefix = folder.path();
    succeed(Command::new(here.join("../glide/install")).arg(prefix).arg(library(2)));
    let package = prefix.join(format!("lib/pkgconfig/glide{version}x.pc"));
    let flags = succeed(Command::new("pkg-config").args(["--cflags", "--libs"]).arg(package));

    let mut compiler = Command::new("cc");
    compiler.current_dir(prefix).args(["-std=gnu11", "-Wall", "-Wextra", "-Werror", "-oprogram", "-Wl,--as-needed"]);
    succeed(compiler.arg(here.join(source)).args(flags.split_whitespace()).args(["-lm", "-ldl"]));
    let mut program = Command::new(prefix.join("program"));
    program
        .current_dir(prefix)
        .env("LD_LIBRARY_PATH", prefix.join("lib"))
        .env_remove("DISPLAY")
        .env("RASTRUM_GLIDE_THREADS", "3");
    (folder, program)
}

/// The functions that a folder of headers declares.
pub fn declared_functions(folder: &Path) -> Vec<String> {
    let headers = fs::read_dir(folder).unwrap();
    let text: String = headers.map(|header| fs::read_to_string(header.unwrap().path()).unwrap()).collect();
    let declarations =
        text.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(" FX_CALL "));
    declarations.map(|(_, rest)| rest.split('(').next().unwrap().to_owned()).collect()
}

/// Runs a program on a display of its own, and gives `check` the display's name. The program's input then ends.
pub fn check_on_display(program: &mut Command, check: impl Fn(&str) -> bool) {
    let arguments = ["-displayfd", "1", "-screen", "0", "800x600x24", "-noreset"];
    let mut server = Command::new("Xvfb").args(arguments).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let display = format!(":{}", BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap());
    let mut running = program.env("DISPLAY", &display).stdin(Stdio::piped()).spawn().unwrap();
    let is_right = check(&display);
    drop(running.stdin.take());
    let status = running.wait().unwrap();
    server.kill().and_then(|()| server.wait()).unwrap();
    assert!(is_right && status.success(), "{program:?}");
}

/// Whether the `area` of a display, in ImageMagick's notation, comes to show these `pixels`.
pub fn comes_to_show(display: &str, area: &str, pixels: &[[u8; 3]]) -> bool {
    (0..600).any(|_| {
        std::thread::sleep(Duration::from_millis(50));
        let arguments = ["-silent", "-window", "root", "-crop", area, "-depth", "8", "rgb:-"];
        Command::new("import").args(arguments).env("DISPLAY", display).output().unwrap().stdout == pixels.as_flattened()
    })
}
