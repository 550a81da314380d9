//! A temporary folder to run the program in.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use image::RgbaImage;
use tempfile::TempDir;

use super::fixtures::SQUARE;
use super::outcome::Outcome;
use super::pictures::decode;
use super::process::program;

/// It is removed when dropped. Names passed to its methods are relative to it.
pub struct TestDir(TempDir);

impl TestDir {
    /// A folder that holds `square.obj`.
    pub fn new() -> Self {
        let dir = Self(tempfile::tempdir().unwrap());
        dir.write("square.obj", SQUARE);
        dir
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn read_text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names in the folder, in order.
    pub fn listing(&self) -> Vec<String> {
        let entries = self.root().read_dir().unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The program with `arguments`, which are split at spaces. It has no display and no input.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(program());
        command.args(arguments.split_whitespace()).current_dir(&self.0).stdin(Stdio::null());
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("RASTRUM_SCRIPT");
        command
    }

    /// Another program, to be run in this folder.
    pub fn tool(&self, name: &str) -> Command {
        let mut command = Command::new(name);
        command.current_dir(self.root());
        command
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }

    /// The picture that `rastrum render` draws, which must come without a warning.
    #[track_caller]
    pub fn render(&self, arguments: &str) -> RgbaImage {
        decode(self.run(&format!("render {arguments} -o -")).quiet_success())
    }
}
