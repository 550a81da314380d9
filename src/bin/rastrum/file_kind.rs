//! What a file is, by its name. The crates that read and write the formats hold the lists of extensions.

use std::path::Path;

use rastrum_formats::{image_writer, is_likely_model_name, is_picture};
use rastrum_sound::Sound;

/// The extension of `path` in lower case, without the dot; empty if it has none.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Whether a file that was found in a folder is likely to be a model. Some extensions are too common to say.
pub fn is_likely_model(path: &Path) -> bool {
    is_likely_model_name(&path.to_string_lossy())
}

pub fn is_readable_picture(path: &Path) -> bool {
    is_picture(&path.to_string_lossy(), &[])
}

pub fn is_writable_picture(path: &Path) -> bool {
    image_writer(&extension(path)).is_some()
}

pub fn is_sound(path: &Path) -> bool {
    Sound::EXTENSIONS.contains(&extension(path).as_str())
}
