//! Where a still picture goes.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use rastrum::{Model, Picture};

use super::file::write_file;
use crate::console;
use crate::failure::Failure;

#[derive(Clone)]
pub enum PictureOutput {
    /// Standard output, as a PNG.
    Stdout,
    /// A file, in the format of its extension.
    File(PathBuf),
}

impl From<OsString> for PictureOutput {
    fn from(argument: OsString) -> Self {
        if argument == "-" { Self::Stdout } else { Self::File(argument.into()) }
    }
}

impl PictureOutput {
    pub fn new(path: PathBuf) -> Self {
        path.into_os_string().into()
    }

    /// Finds what would stop [`write`](Self::write), before time is spent on a model.
    pub fn check(&self) -> Result<(), Failure> {
        match self {
            Self::Stdout if io::stdout().is_terminal() => {
                Err(Failure::Usage("standard output is a terminal; redirect it, or give -o a file".into()))
            }
            Self::Stdout => Ok(()),
            Self::File(path) => Ok(Picture::check_destination(path)?),
        }
    }

    /// Refuses a file that `model` was read from, such as its texture.
    pub fn check_not_source(&self, model: &Model) -> Result<(), Failure> {
        match self {
            Self::Stdout => Ok(()),
            Self::File(path) => Ok(model.check_not_source(path)?),
        }
    }

    /// Writes a picture that is already encoded.
    pub fn write_bytes(&self, bytes: &[u8]) -> Result<(), Failure> {
        match self {
            Self::Stdout => console::print(bytes),
            Self::File(path) => write_file(path, |out| out.write_all(bytes)),
        }
    }

    pub fn write(&self, picture: &Picture) -> Result<(), Failure> {
        match self {
            Self::Stdout => console::print(&picture.encode("png")?),
            Self::File(path) => Ok(picture.save(path)?),
        }
    }
}
