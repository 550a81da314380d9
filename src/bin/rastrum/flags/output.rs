//! Where a picture goes.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use rastrum::{Model, Picture};

use crate::console;
use crate::failure::Failure;

#[derive(Clone)]
pub enum Output {
    Standard,
    File(PathBuf),
}

impl From<OsString> for Output {
    fn from(argument: OsString) -> Self {
        if argument == "-" { Self::Standard } else { Self::File(argument.into()) }
    }
}

impl Output {
    /// Finds what would stop [`write`](Self::write), before time is spent on a model.
    pub fn check(&self) -> Result<(), Failure> {
        match self {
            Self::Standard if io::stdout().is_terminal() => {
                Err(Failure::Usage("standard output is a terminal; redirect it, or give -o a file".into()))
            }
            Self::Standard => Ok(()),
            Self::File(path) => Ok(Picture::check_destination(path)?),
        }
    }

    /// Refuses a file that `model` was read from, such as its texture.
    pub fn spare(&self, model: &Model) -> Result<(), Failure> {
        match self {
            Self::Standard => Ok(()),
            Self::File(path) => Ok(model.check_not_source(path)?),
        }
    }

    pub fn write_bytes(&self, bytes: &[u8]) -> Result<(), Failure> {
        match self {
            Self::Standard => console::print(bytes),
            Self::File(path) => rastrum_formats::replace_file(path, |out| out.write_all(bytes))
                .map_err(|error| Failure::unwritable(path, &error)),
        }
    }

    pub fn write(&self, picture: &Picture) -> Result<(), Failure> {
        match self {
            Self::Standard => console::print(&picture.encode("png")?),
            Self::File(path) => Ok(picture.save(path)?),
        }
    }
}
