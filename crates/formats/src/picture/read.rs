//! A picture in any format to pixels.

use std::io::Cursor;

use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader};
use rastrum_scene::Image;

use super::cry::{RawPicture, read_raw};
use super::pcx;
use crate::base::error::Error;
use crate::base::files::{check_fetched, extension};
use crate::base::limits::Limits;

/// The formats, each with the most pixels that a byte of it can stand for. A header that promises more than its file
/// could hold is refused before anything is allocated.
const FORMATS: [(ImageFormat, u64); 5] = [
    // Twelve bits may stand for 4,096 pixels.
    (ImageFormat::Gif, 4096),
    // Deflate packs 1,032 bytes into one, and a pixel may be a bit.
    (ImageFormat::Png, 1032 * 8),
    // A block of 64 pixels takes at least a bit; the rest is room for subsampling.
    (ImageFormat::Jpeg, 64 * 8 * 4),
    // Two bytes make a run of 255, or skip the rest of a row.
    (ImageFormat::Bmp, 8192),
    // Two bytes make a run of 128.
    (ImageFormat::Tga, 64),
];

/// Whether a file is a picture, by its extension or its first bytes.
pub fn is_picture(name: &str, head: &[u8]) -> bool {
    let is_signed = image::guess_format(head)
        .is_ok_and(|format| format != ImageFormat::Bmp && FORMATS.iter().any(|row| row.0 == format));
    is_signed
        || head.starts_with(b"3df v")
        || ["3df", "png", "jpg", "jpeg", "gif", "tga", "bmp", "pcx", "cry", "rgb"].contains(&&*extension(name))
}

/// Reads a picture known by its content, or a TGA, which has no signature, by `name`'s extension.
pub fn read_image(name: &str, bytes: &[u8], limits: &Limits) -> Result<Image, Error> {
    limits.check_file(name, bytes.len() as u64)?;
    check_fetched(name, bytes)?;
    if matches!(&*extension(name), "cry" | "rgb") {
        return Ok(read_raw(name, bytes, RawPicture::default(), limits)?.decode());
    } else if bytes.starts_with(b"3df v") {
        let file = rastrum_texels::File::parse(bytes).map_err(|cause| Error::new(name, cause))?;
        let ([width, height], pixels) = (file.chain.size(file.chain.largest), file.pixels());
        return Ok(Image::from_fn(width as u32, height as u32, |x, y| pixels[y as usize * width + x as usize]));
    } else if pcx::sniff(bytes) && extension(name) != "tga" {
        return Ok(pcx::read_pcx(name, bytes, limits)?.0);
    }
    let (format, pixels_per_byte) = format_of(name, bytes)
        .ok_or_else(|| Error::new(name, "not a PNG, JPEG, GIF, TGA, BMP, PCX, CRY or 3DF picture"))?;

    let damaged = |error: ImageError| Error::new(name, format_args!("the picture cannot be decoded: {error}"));
    let decoder = ImageReader::with_format(Cursor::new(bytes), format).into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    limits.check_image(name, (width, height))?;
    if u64::from(width) * u64::from(height) > bytes.len() as u64 * pixels_per_byte {
        return Err(Error::new(name, format_args!("the file is too short for its {width}x{height} pixels")));
    }
    limits.check_textures(name, u64::from(width) * u64::from(height))?;
    let mut pixels = match DynamicImage::from_decoder(decoder).map_err(damaged)? {
        DynamicImage::ImageRgb8(rgb) => rgb.as_chunks().0.iter().map(|&[r, g, b]| [r, g, b, u8::MAX]).collect(),
        other => other.into_rgba8().as_chunks().0.to_vec(),
    };
    // Many programs leave the fourth byte of these two formats at zero without meaning it as alpha.
    if matches!(format, ImageFormat::Bmp | ImageFormat::Tga) && pixels.iter().all(|pixel| pixel[3] == 0) {
        pixels.iter_mut().for_each(|pixel| pixel[3] = u8::MAX);
    }
    Image::new(width, height, pixels).ok_or_else(|| Error::new(name, "the picture has no pixels"))
}

fn format_of(name: &str, bytes: &[u8]) -> Option<(ImageFormat, u64)> {
    let signed = FORMATS.into_iter().find(|&(format, _)| image::guess_format(bytes).ok() == Some(format));
    signed.or_else(|| FORMATS.into_iter().find(|&(format, _)| format == ImageFormat::Tga && extension(name) == "tga"))
}

/// The pixels that [`read_image`] would make, told from a header. The formats of our own hardly compress, and count as
/// their length.
pub(crate) fn pixels_promised(name: &str, bytes: &[u8], limits: &Limits) -> u64 {
    let size = format_of(name, bytes)
        .and_then(|(format, _)| ImageReader::with_format(Cursor::new(bytes), format).into_dimensions().ok());
    size.filter(|&size| limits.check_image(name, size).is_ok())
        .map_or(bytes.len() as u64, |(width, height)| u64::from(width) * u64::from(height))
}
