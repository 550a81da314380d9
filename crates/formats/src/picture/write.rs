//! Pixels to picture files.

use std::io::{self, Write};

use image::codecs::bmp::BmpEncoder;
use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::codecs::tga::TgaEncoder;
use image::{ExtendedColorType, ImageEncoder, ImageError};
use rastrum_scene::Image;
use rastrum_scene::retro::jaguar::Texture;

use super::cry::write_cry;
use super::film::{Film, FilmFormat};

/// Encodes a picture in one format.
pub type ImageWriter = fn(&Image, &mut dyn Write) -> io::Result<()>;

const WRITERS: [(&str, ImageWriter); 9] = [
    ("png", |image, out| out.write_all(&png(image)?)),
    ("gif", write_gif),
    ("bmp", |image, out| encode_exactly(BmpEncoder::new(&mut &mut *out), image)),
    ("tga", |image, out| encode_exactly(TgaEncoder::new(out).disable_rle(), image)),
    ("pcx", super::pcx::write),
    ("3df", write_3df),
    ("jpg", write_jpeg),
    ("jpeg", write_jpeg),
    ("cry", |image, out| write_cry(&Texture::encode(image), false, out)),
];

const JPEG_QUALITY: u8 = 92;

/// The writer for files with this extension, given in either case and without the dot.
pub fn image_writer(extension: &str) -> Option<ImageWriter> {
    WRITERS.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(extension)).map(|(_, writer)| writer)
}

/// The extensions that [`image_writer`] knows, in lower case.
pub fn writable_image_extensions() -> Vec<&'static str> {
    WRITERS.into_iter().map(|(extension, _)| extension).collect()
}

pub(crate) fn png(image: &Image) -> io::Result<Vec<u8>> {
    // Into memory, since the encoder writes its last chunk as it is dropped, where a failure would go unseen.
    let mut file = Vec::new();
    encode_exactly(PngEncoder::new_with_quality(&mut file, CompressionType::Fast, FilterType::Adaptive), image)?;
    Ok(file)
}

/// With alpha only if it has any use.
fn encode_exactly(encoder: impl ImageEncoder, image: &Image) -> io::Result<()> {
    if image.pixels().iter().all(|pixel| pixel[3] == u8::MAX) {
        encode(encoder, image, image.colors().collect::<Vec<_>>().as_flattened(), ExtendedColorType::Rgb8)
    } else {
        encode(encoder, image, image.pixels().as_flattened(), ExtendedColorType::Rgba8)
    }
}

fn write_gif(image: &Image, out: &mut dyn Write) -> io::Result<()> {
    let mut film = Film::new(FilmFormat::Gif, out, [image.width(), image.height()], 1.0, 1)?;
    film.add(image.pixels()).and_then(|()| film.finish())
}

fn write_3df(image: &Image, out: &mut dyn Write) -> io::Result<()> {
    let mipmap = |width, height| image.resized(width, height).pixels().to_vec();
    out.write_all(&rastrum_texels::File::from_picture(image.width(), image.height(), mipmap).to_bytes())
}

/// A PNG of sixteen-bit greys, row by row.
pub fn grey_png(levels: &[u16], width: u32) -> io::Result<Vec<u8>> {
    let (mut file, bytes) = (Vec::new(), levels.iter().flat_map(|level| level.to_ne_bytes()).collect::<Vec<_>>());
    let encoder = PngEncoder::new_with_quality(&mut file, CompressionType::Fast, FilterType::Adaptive);
    encoder
        .write_image(&bytes, width, levels.len() as u32 / width, ExtendedColorType::L16)
        .map_err(io::Error::other)?;
    Ok(file)
}

fn write_jpeg(image: &Image, out: &mut dyn Write) -> io::Result<()> {
    let over_white = |&[r, g, b, alpha]: &[u8; 4]| {
        [r, g, b].map(|channel| u8::MAX - ((u16::from(u8::MAX - channel) * u16::from(alpha) + 127) / 255) as u8)
    };
    let rgb: Vec<_> = image.pixels().iter().map(over_white).collect();
    // The encoder writes a byte at a time.
    let mut file = Vec::new();
    encode(JpegEncoder::new_with_quality(&mut file, JPEG_QUALITY), image, rgb.as_flattened(), ExtendedColorType::Rgb8)?;
    out.write_all(&file)
}

fn encode(encoder: impl ImageEncoder, image: &Image, bytes: &[u8], layout: ExtendedColorType) -> io::Result<()> {
    encoder.write_image(bytes, image.width(), image.height(), layout).map_err(|error| match error {
        ImageError::IoError(error) => error,
        other => io::Error::other(other),
    })
}
