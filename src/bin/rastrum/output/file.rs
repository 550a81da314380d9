//! Writing a file safely.

use std::io::{self, Write};
use std::path::Path;

use rastrum_formats::replace_file;

use crate::failure::Failure;

/// Replaces the file at `path` with what `write` produces. A failure leaves an older file whole, and no half file.
pub fn write_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    replace_file(path, write).map_err(|error| Failure::unwritable(path, &error))
}
