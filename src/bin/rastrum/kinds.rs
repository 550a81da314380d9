//! What a file is, by its name.

use std::path::Path;

/// In lower case, without the dot.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Whether a file that was found in a folder is likely to be a model. Some extensions are too common to say.
pub fn is_model(path: &Path) -> bool {
    rastrum_formats::is_likely_model_extension(&extension(path))
}

pub fn is_sound(path: &Path) -> bool {
    matches!(&*extension(path), "mid" | "midi" | "xmi" | "voc" | "wav")
}
