//! Where a still picture goes.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use rastrum::{Model, Picture};
use rastrum_formats::{check_replaceable, image_writer, writable_image_extensions};

use super::file::write_file;
use crate::console;
use crate::failure::Failure;
use crate::file_kind::extension;

#[derive(Clone)]
pub struct PictureOutput {
    /// `-` is standard output.
    path: PathBuf,
    /// An extension in lower case, which the path need not have.
    format: String,
}

impl From<OsString> for PictureOutput {
    fn from(argument: OsString) -> Self {
        Self::new(argument.into(), None)
    }
}

impl PictureOutput {
    /// Without a `format`, a file has that of its extension and standard output gets PNG.
    pub fn new(path: PathBuf, format: Option<&str>) -> Self {
        let own_format = if path == Path::new("-") { "png".into() } else { extension(&path) };
        Self { path, format: format.map_or(own_format, str::to_owned) }
    }

    pub fn is_stdout(&self) -> bool {
        self.path == Path::new("-")
    }

    pub fn is_png(&self) -> bool {
        self.format == "png"
    }

    /// Finds what would stop [`write`](Self::write), before time is spent on a model.
    pub fn check(&self) -> Result<(), Failure> {
        if image_writer(&self.format).is_none() {
            let known = writable_image_extensions().join(", ");
            let path = self.path.display();
            return Err(Failure::Usage(format!(
                "{path}: a picture's extension must be one of {known}; or give --format"
            )));
        }
        if self.is_stdout() {
            return check_stdout();
        }
        check_replaceable(&self.path).map_err(|error| Failure::unwritable(&self.path, &error))
    }

    /// Refuses a file that `model` was read from, such as its texture.
    pub fn check_not_source(&self, model: &Model) -> Result<(), Failure> {
        if self.is_stdout() { Ok(()) } else { Ok(model.check_not_source(&self.path)?) }
    }

    /// Writes a picture that is already encoded.
    pub fn write_bytes(&self, bytes: &[u8]) -> Result<(), Failure> {
        if self.is_stdout() { console::print(bytes) } else { write_file(&self.path, |out| out.write_all(bytes)) }
    }

    pub fn write(&self, picture: &Picture) -> Result<(), Failure> {
        // Saving needs no room for the whole file in memory.
        if !self.is_stdout() && self.format == extension(&self.path) {
            return Ok(picture.save(&self.path)?);
        }
        self.write_bytes(&picture.encode(&self.format)?)
    }
}

/// Refuses to send a picture or a film to a terminal.
pub(super) fn check_stdout() -> Result<(), Failure> {
    if io::stdout().is_terminal() {
        return Err(Failure::Usage("standard output is a terminal; redirect it, or give -o a file".into()));
    }
    Ok(())
}
