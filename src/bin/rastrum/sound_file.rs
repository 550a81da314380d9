//! Reads a sound or a tune from a file, within the limits.

use std::path::Path;

use rastrum_formats::{Limits, read_file};
use rastrum_sound::Sound;

use crate::failure::Failure;

pub fn read_sound(path: &Path, limits: &Limits) -> Result<Sound, Failure> {
    let bytes = read_file(path, limits)?;
    Sound::read(&bytes, limits.sample_bytes()).map_err(|cause| Failure::in_file(path, cause))
}
