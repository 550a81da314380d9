//! JPEG, read by `zune-jpeg` and written by `jpeg-encoder`. EXIF orientation and ICC profiles are ignored.

use std::io::{self, Write};

use jpeg_encoder::{ColorType, Encoder, SamplingFactor};
use rastrum_scene::Image;
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::codec::{Decoder, PictureFile, Rgba, Size, expand_in_place, side_as_u16};
use crate::base::error::Error;

/// On libjpeg's scale of 1 to 100.
const QUALITY: u8 = 92;

pub(super) const DECODER: Decoder = Decoder {
    // A block of 64 pixels takes at least a bit; the rest is room for subsampling.
    max_pixels_per_byte: 64 * 8 * 4,
    size,
    decode,
};

pub(super) fn sniff(head: &[u8]) -> bool {
    head.starts_with(&[0xFF, 0xD8, 0xFF])
}

/// A decoder that has read the headers. It tolerates the faults that other decoders do, and leaves the check on the
/// size to [`PictureFile::check_size`].
pub(super) fn open<'a>(file: &PictureFile<'a>, output: ColorSpace) -> Result<JpegDecoder<ZCursor<&'a [u8]>>, Error> {
    let options = DecoderOptions::default()
        .set_strict_mode(false)
        .set_max_width(usize::MAX)
        .set_max_height(usize::MAX)
        .jpeg_set_out_colorspace(output);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(file.bytes), options);
    decoder.decode_headers().map_err(|error| file.undecodable(error))?;
    Ok(decoder)
}

fn size(file: &PictureFile) -> Result<Size, Error> {
    let (width, height) = open(file, ColorSpace::RGB)?.dimensions().unwrap_or_default();
    Ok(Size { width: width as u32, height: height as u32 })
}

fn decode(file: &PictureFile) -> Result<Vec<Rgba>, Error> {
    let output = match open(file, ColorSpace::RGB)?.input_colorspace() {
        Some(stored @ (ColorSpace::Luma | ColorSpace::LumaA | ColorSpace::RGBA)) => stored,
        Some(ColorSpace::YCbCr) => ColorSpace::RGBA,
        _ => ColorSpace::RGB,
    };
    let Size { width, height } = size(file)?;
    let mut pixels = Image::blank_pixels(width, height);
    let sample_count = pixels.len() * output.num_components();
    let samples = &mut pixels.as_flattened_mut()[..sample_count];
    open(file, output)?.decode_into(samples).map_err(|error| file.undecodable(error))?;
    expand_in_place(&mut pixels, output.num_components());
    Ok(pixels)
}

/// Writes baseline JPEG with no chroma subsampling. The format has no alpha, so the picture is composited over white.
pub(super) fn write(image: &Image, out: &mut dyn Write) -> io::Result<()> {
    let colors: Vec<[u8; 3]> = image.pixels().iter().copied().map(over_white).collect();
    // The encoder makes many small writes, which are cheapest to memory.
    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file, QUALITY);
    encoder.set_sampling_factor(SamplingFactor::R_4_4_4);
    encoder
        .encode(colors.as_flattened(), side_as_u16(image.width())?, side_as_u16(image.height())?, ColorType::Rgb)
        .map_err(io::Error::other)?;
    out.write_all(&file)
}

fn over_white([red, green, blue, alpha]: Rgba) -> [u8; 3] {
    [red, green, blue].map(|channel| {
        let darkness = (u16::from(u8::MAX - channel) * u16::from(alpha) + 127) / 255;
        u8::MAX - darkness as u8
    })
}
