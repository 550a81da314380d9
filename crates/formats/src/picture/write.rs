//! Pixels to picture files.

use std::io::{self, Write};

use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder, ImageError};
use rastrum_scene::Image;
use rastrum_scene::jaguar::Texture;

use crate::jaguar::write_cry;

/// Encodes a picture in one format.
pub type ImageWriter = fn(&Image, &mut dyn Write) -> io::Result<()>;

const WRITERS: [(&str, ImageWriter); 4] = [
    ("png", write_png),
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

fn write_png(image: &Image, out: &mut dyn Write) -> io::Result<()> {
    // The encoder writes its last chunk as it is dropped, where a failure would go unseen.
    let mut file = Vec::new();
    let encoder = PngEncoder::new_with_quality(&mut file, CompressionType::Fast, FilterType::Adaptive);
    if image.pixels().iter().all(|pixel| pixel[3] == u8::MAX) {
        let rgb: Vec<_> = image.pixels().iter().map(|&[r, g, b, _]| [r, g, b]).collect();
        encode(encoder, image, rgb.as_flattened(), ExtendedColorType::Rgb8)?;
    } else {
        encode(encoder, image, image.pixels().as_flattened(), ExtendedColorType::Rgba8)?;
    }
    out.write_all(&file)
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
