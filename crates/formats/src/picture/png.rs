//! PNG, through the `png` crate. Colour chunks such as `gAMA` and `iCCP` are ignored, as glTF asks for textures.

use std::io::{self, Write};

use png::{BitDepth, ColorType};
use rastrum_scene::Image;

use super::codec::{Decoder, PictureFile, Rgba, Size, expand_to_rgba, has_alpha};
use crate::base::error::Error;

/// The most that the `png` crate may allocate for itself, for rows and ancillary chunks.
const MAX_WORKING_BYTES: usize = 512 << 20;

pub(super) const DECODER: Decoder = Decoder {
    // Deflate packs 1,032 bytes into one, and a pixel may be a bit.
    max_pixels_per_byte: 1032 * 8,
    size,
    decode,
};

pub(super) fn sniff(head: &[u8]) -> bool {
    head.starts_with(b"\x89PNG\r\n\x1a\n")
}

fn open(bytes: &[u8]) -> png::Decoder<io::Cursor<&[u8]>> {
    let mut decoder = png::Decoder::new_with_limits(io::Cursor::new(bytes), png::Limits { bytes: MAX_WORKING_BYTES });
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    // Palettes become RGB, `tRNS` becomes alpha, and samples get at least 8 bits.
    decoder.set_transformations(png::Transformations::EXPAND);
    decoder
}

fn size(file: &PictureFile) -> Result<Size, Error> {
    let mut decoder = open(file.bytes);
    let header = decoder.read_header_info().map_err(|error| file.undecodable(error))?;
    Ok(Size { width: header.width, height: header.height })
}

fn decode(file: &PictureFile) -> Result<Vec<Rgba>, Error> {
    let mut reader = open(file.bytes).read_info().map_err(|error| file.undecodable(error))?;
    let length = reader.output_buffer_size().ok_or_else(|| file.undecodable("it does not fit in memory"))?;
    let mut samples = vec![0; length];
    let frame = reader.next_frame(&mut samples).map_err(|error| file.undecodable(error))?;
    if frame.bit_depth == BitDepth::Sixteen {
        samples = samples.as_chunks().0.iter().map(|&sample| round_to_8_bits(u16::from_be_bytes(sample))).collect();
    }
    Ok(expand_to_rgba(&samples, frame.color_type.samples()))
}

/// The `png` crate's own `STRIP_16` truncates instead.
fn round_to_8_bits(sample: u16) -> u8 {
    ((u32::from(sample) + 128) / 257) as u8
}

/// Whether a file says what its samples mean.
#[derive(Clone, Copy, PartialEq)]
enum ColorSpace {
    Srgb,
    /// For data such as normals, which no viewer must correct, and for textures, whose material says what they are.
    Unstated,
}

/// Writes a picture of sRGB colours.
pub(super) fn write(image: &Image, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(&encode_as(image, has_alpha(image), ColorSpace::Srgb)?)
}

/// A PNG file of a texture or of other data, with an alpha channel only if it needs one. It states no colour space.
pub fn encode(image: &Image) -> io::Result<Vec<u8>> {
    encode_as(image, has_alpha(image), ColorSpace::Unstated)
}

/// Like [`encode`], with only red, green and blue.
pub(crate) fn encode_without_alpha(image: &Image) -> io::Result<Vec<u8>> {
    encode_as(image, false, ColorSpace::Unstated)
}

/// A PNG file of 16-bit grey `levels`, given row by row.
pub fn grey_png(levels: &[u16], width: u32) -> io::Result<Vec<u8>> {
    let samples: Vec<u8> = levels.iter().flat_map(|level| level.to_be_bytes()).collect();
    let size = Size { width, height: levels.len() as u32 / width };
    encode_samples(&samples, size, ColorType::Grayscale, BitDepth::Sixteen, ColorSpace::Unstated)
}

fn encode_as(image: &Image, keeps_alpha: bool, space: ColorSpace) -> io::Result<Vec<u8>> {
    if keeps_alpha {
        return encode_samples(image.pixels().as_flattened(), Size::of(image), ColorType::Rgba, BitDepth::Eight, space);
    }
    let colors: Vec<[u8; 3]> = image.colors().collect();
    encode_samples(colors.as_flattened(), Size::of(image), ColorType::Rgb, BitDepth::Eight, space)
}

fn encode_samples(
    samples: &[u8],
    size: Size,
    color: ColorType,
    depth: BitDepth,
    space: ColorSpace,
) -> io::Result<Vec<u8>> {
    let mut file = Vec::new();
    // The same type of writer as a film's, so that the encoder is compiled once.
    let out: &mut dyn Write = &mut file;
    let mut encoder = png::Encoder::new(out, size.width, size.height);
    encoder.set_color(color);
    encoder.set_depth(depth);
    if space == ColorSpace::Srgb {
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    }
    encoder.set_compression(png::Compression::Fast);
    encoder.set_filter(png::Filter::Adaptive);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(samples)?;
    writer.finish()?;
    Ok(file)
}
