//! Reads sound files within the default limits, for music and effects alike.

use std::path::Path;

use rastrum_formats::{Limits, read_file};
use rastrum_sound::Sound;

use crate::error::{Error, ErrorKind, Result};

/// The sound in a file's contents, whatever its format.
pub(super) fn parse(bytes: &[u8]) -> Result<Sound> {
    Sound::read(bytes, Limits::default().sample_bytes()).map_err(|cause| Error::new(ErrorKind::Input, cause))
}

/// Gives the contents of a file to `from_bytes`, and puts its name before any error.
pub(super) fn open<T>(path: &Path, from_bytes: fn(&[u8]) -> Result<T>) -> Result<T> {
    let bytes = read_file(path, &Limits::default()).map_err(Error::input)?;
    from_bytes(&bytes).map_err(|error| Error::new(error.kind(), format_args!("{}: {error}", path.display())))
}
