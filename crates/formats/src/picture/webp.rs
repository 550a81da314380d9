//! Reading WebP, lossy or lossless, through the `image-webp` crate. An animation gives its first frame.

use std::io;

use image_webp::WebPDecoder;

use super::codec::{Decoder, PictureFile, Rgba, Size, UNBOUNDED, expand_to_rgba};
use crate::base::error::Error;

pub(super) const DECODER: Decoder = Decoder {
    // A lossless picture of one colour spends no bits on its pixels.
    max_pixels_per_byte: UNBOUNDED,
    size,
    decode,
};

pub(super) fn sniff(head: &[u8]) -> bool {
    head.starts_with(b"RIFF") && head.get(8..12) == Some(b"WEBP")
}

fn open<'a>(file: &PictureFile<'a>) -> Result<WebPDecoder<io::Cursor<&'a [u8]>>, Error> {
    WebPDecoder::new(io::Cursor::new(file.bytes)).map_err(|error| file.undecodable(error))
}

fn size(file: &PictureFile) -> Result<Size, Error> {
    let (width, height) = open(file)?.dimensions();
    Ok(Size { width, height })
}

fn decode(file: &PictureFile) -> Result<Vec<Rgba>, Error> {
    let mut decoder = open(file)?;
    let length = decoder.output_buffer_size().ok_or_else(|| file.undecodable("it does not fit in memory"))?;
    let mut samples = vec![0; length];
    decoder.read_image(&mut samples).map_err(|error| file.undecodable(error))?;
    Ok(expand_to_rgba(&samples, if decoder.has_alpha() { 4 } else { 3 }))
}
