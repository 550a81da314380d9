//! Reading a picture in any format.

use rastrum_scene::{Encoding, Image};

use super::codec::{Decoder, PictureFile};
use super::cry::{RawPicture, read_raw};
use super::{bmp, gif, jpeg, pcx, png, texture_3df, tga, webp};
use crate::base::error::Error;
use crate::base::files::{check_fetched, extension};
use crate::base::limits::Limits;

const EXTENSIONS: &[&str] = &["3df", "png", "jpg", "jpeg", "gif", "tga", "bmp", "pcx", "cry", "rgb", "webp"];

/// Whether a file is a picture, by its extension or its first bytes.
pub fn is_picture(name: &str, head: &[u8]) -> bool {
    // The signatures of BMP and PCX are so short that a model might begin with one.
    let has_signature =
        png::sniff(head) || jpeg::sniff(head) || gif::sniff(head) || texture_3df::sniff(head) || webp::sniff(head);
    has_signature || EXTENSIONS.contains(&extension(name).as_str())
}

/// Reads a picture. Its content decides the format, except that TGA and the Jaguar's raw pictures have no signature
/// and are known by `name`'s extension.
pub fn read_image(name: &str, bytes: &[u8], limits: &Limits) -> Result<Image, Error> {
    limits.check_file(name, bytes.len() as u64)?;
    check_fetched(name, bytes)?;
    let extension = extension(name);
    if RawPicture::EXTENSIONS.contains(&extension.as_str()) {
        return Ok(read_raw(name, bytes, RawPicture::default(), limits)?.decode());
    }
    if texture_3df::sniff(bytes) {
        return texture_3df::read(name, bytes);
    }
    if pcx::sniff(bytes) && extension != "tga" {
        let (image, _indexed) = pcx::read_pcx(name, bytes, limits)?;
        return Ok(image);
    }
    let file = PictureFile { name, bytes, limits };
    match decoder_for(&file) {
        Some(decoder) => decode(decoder, &file),
        None => Err(Error::new(name, "not a PNG, JPEG, GIF, WebP, TGA, BMP, PCX, CRY or 3DF picture")),
    }
}

/// The number of pixels that [`read_image`] would make, from the header alone. PCX, CRY and 3DF hardly compress, so
/// they count as their length, as does a file that will be refused.
pub(crate) fn expected_pixel_count(name: &str, bytes: &[u8], limits: &Limits) -> u64 {
    let file = PictureFile { name, bytes, limits };
    match decoder_for(&file).map(|decoder| file.guarded(decoder.size)) {
        Some(Ok(size)) if limits.check_image(name, size.width, size.height).is_ok() => size.pixel_count(),
        _ => bytes.len() as u64,
    }
}

/// The format of a texture's file, if it is one whose bytes are kept with the image.
pub(crate) fn kept_encoding(bytes: &[u8]) -> Option<Encoding> {
    match bytes {
        _ if png::sniff(bytes) => Some(Encoding::Png),
        _ if jpeg::sniff(bytes) => Some(Encoding::Jpeg),
        _ if webp::sniff(bytes) => Some(Encoding::WebP),
        _ => None,
    }
}

fn decoder_for(file: &PictureFile) -> Option<&'static Decoder> {
    match file.bytes {
        bytes if png::sniff(bytes) => Some(&png::DECODER),
        bytes if jpeg::sniff(bytes) => Some(&jpeg::DECODER),
        bytes if gif::sniff(bytes) => Some(&gif::DECODER),
        bytes if webp::sniff(bytes) => Some(&webp::DECODER),
        bytes if bmp::sniff(bytes) => Some(&bmp::DECODER),
        _ if extension(file.name) == "tga" => Some(&tga::DECODER),
        _ => None,
    }
}

fn decode(decoder: &Decoder, file: &PictureFile) -> Result<Image, Error> {
    let size = file.guarded(decoder.size)?;
    file.check_size(size, decoder.max_pixels_per_byte)?;
    if size.pixel_count() == 0 {
        return Err(Error::new(file.name, "the picture has no pixels"));
    }
    let pixels = file.guarded(decoder.decode)?;
    Image::new(size.width, size.height, pixels).ok_or_else(|| file.undecodable("its pixels do not match its size"))
}
