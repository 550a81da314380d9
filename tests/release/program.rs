//! Runs the program in `tests/release`, so that arguments name the files there by relative paths.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/release");

/// The full path of a file under `tests/release`.
pub fn path(name: &str) -> PathBuf {
    Path::new(FOLDER).join(name)
}

/// The contents of a file under `tests/release`.
#[track_caller]
pub fn read(name: &str) -> Vec<u8> {
    fs::read(path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// The lines of a list that are neither blank nor comments.
pub fn entries(list: &str) -> impl Iterator<Item = &str> {
    list.lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}

/// The program with `arguments`, which are split at spaces.
pub fn command(arguments: &str) -> Command {
    let program = std::env::var_os("RASTRUM_PROGRAM").unwrap_or(env!("CARGO_BIN_EXE_rastrum").into());
    let mut command = Command::new(program);
    command.args(arguments.split_whitespace()).current_dir(FOLDER);
    command
}

/// The standard output of a command, which must succeed without a warning.
#[track_caller]
pub fn quiet_output(command: &mut Command) -> Vec<u8> {
    let output = command.output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && errors.is_empty(), "{command:?}: {}\n{errors}", output.status);
    output.stdout
}

/// The contents of the file with this extension that `arguments` write when they are followed by `-o`.
#[track_caller]
pub fn written_by(arguments: &str, extension: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("out").with_extension(extension);
    quiet_output(command(arguments).arg("-o").arg(&file));
    fs::read(file).unwrap()
}
