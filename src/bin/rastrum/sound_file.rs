//! Reads a sound or a tune from a file, within the limits.

use std::path::Path;

use rastrum_formats::{Limits, read_file};
use rastrum_sound::Sound;

use crate::failure::Failure;

/// The most bytes of samples that a sound may unpack to: by default, 25 minutes of music.
pub fn max_sample_bytes(limits: &Limits) -> u64 {
    limits.file_bytes / 8
}

pub fn read_sound(path: &Path, limits: &Limits) -> Result<Sound, Failure> {
    let bytes = read_file(path, limits)?;
    Sound::read(&bytes, max_sample_bytes(limits)).map_err(|cause| Failure::in_file(path, cause))
}
