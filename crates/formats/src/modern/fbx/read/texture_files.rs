//! Finding the files of a document's textures: inside it, or where exporters and model sites put them.

use crate::base::files::{file_name, file_stem};
use crate::base::text;
use crate::model::gallery::TextureFile;
use crate::model::source::Source;

/// The bytes of a `texture` that names a file.
pub(super) fn fetch(source: &Source, document: &ufbx::Scene, texture: &ufbx::Texture) -> TextureFile {
    let relative = text::name(&texture.raw_relative_filename);
    let absolute = text::name(&texture.raw_absolute_filename);
    let name = if relative.is_empty() { absolute.clone() } else { relative };

    // Of several textures that name one file, only one need hold it.
    let shared = document.texture_files.get(texture.file_index as usize).map(|file| &file.content);
    if let Some(content) = [Some(&texture.content), shared].into_iter().flatten().find(|content| !content.is_empty()) {
        return TextureFile { name, bytes: Ok(content.to_vec()) };
    }

    // If every other place fails too, the error about the file's own name is the one to report.
    let bytes = source.files.read(&name).or_else(|error| {
        let bare_name = file_name(&name);
        let elsewhere = [
            absolute,
            format!("{}.fbm/{bare_name}", file_stem(source.name)),
            format!("textures/{bare_name}"),
            format!("../textures/{bare_name}"),
        ];
        elsewhere.iter().find_map(|path| source.files.read(path).ok()).ok_or(error)
    });
    TextureFile { name, bytes }
}
