//! Finding the pixels of an N3D texture: in the model itself, or in the file that an external label stands for.

use rastrum_scene::retro::jaguar::Texture;

use super::records::{LoadedFile, read_word};
use crate::base::error::{Error, quoted};
use crate::madmac::symbols::FIRST_EXTERNAL_ADDRESS;
use crate::model::source::Source;
use crate::picture::cry::{RawPicture, read_raw};
use crate::picture::read::read_image;

/// The kinds of file that a label may stand for, in the order in which they are tried.
const EXTENSIONS: [&str; 8] = ["tga", "cry", "rgb", "png", "jpg", "bmp", "pcx", "gif"];

/// Loads the texture whose bitmap record is at `address`. `externals` are the labels that the model leaves undefined.
pub(super) fn load(source: &Source, file: LoadedFile, externals: &[String], address: u32) -> Result<Texture, Error> {
    let bitmap = file.bitmap(address)?;
    if let Some(label) = externals.get(bitmap.pixels.wrapping_sub(FIRST_EXTERNAL_ADDRESS) as usize) {
        return load_external(source, label, bitmap.width);
    }
    let mut cursor = file.at(bitmap.pixels)?;
    source.options.limits.check_image(source.name, bitmap.width, bitmap.height)?;
    let pixels = cursor.list(bitmap.width as usize * bitmap.height as usize, read_word)?;
    Texture::new(bitmap.width, pixels).ok_or_else(|| cursor.fault("it has no pixels"))
}

/// Loads `wood.tga`, say, for the label `_wood`. A raw picture does not hold its size, so it is given `width`.
fn load_external(source: &Source, label: &str, width: u32) -> Result<Texture, Error> {
    let limits = &source.options.limits;
    let bare_label = label.strip_prefix('_').unwrap_or(label);
    for stem in [bare_label, label] {
        for extension in EXTENSIONS {
            let name = format!("{stem}.{extension}");
            let Ok(bytes) = source.files.read(&name) else { continue };
            if matches!(extension, "cry" | "rgb") {
                let raw = RawPicture { width: Some(width), is_relative: source.options.relative_textures };
                return read_raw(&name, &bytes, raw, limits);
            }
            return Ok(Texture::encode(&read_image(&name, &bytes, limits)?));
        }
    }
    Err(Error::new(label, format_args!("there is no {}, .cry or .rgb", quoted(format!("{bare_label}.tga")))))
}
