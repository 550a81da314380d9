//! Reading PNG, through the `png` crate. Colour chunks such as `gAMA` and `iCCP` are ignored, as glTF asks for textures.

use std::io;

use png::BitDepth;
use rastrum_scene::Image;

use super::chunks::SIGNATURE;
use crate::base::error::Error;
use crate::picture::codec::{Decoder, PictureFile, Rgba, Size, expand_in_place};

/// The most that the `png` crate may allocate for itself, for rows and ancillary chunks.
const MAX_WORKING_BYTES: usize = 512 << 20;

pub(in crate::picture) const DECODER: Decoder = Decoder {
    // Deflate packs 1,032 bytes into one, and a pixel may be a bit.
    max_pixels_per_byte: 1032 * 8,
    size,
    decode,
};

pub(in crate::picture) fn sniff(head: &[u8]) -> bool {
    head.starts_with(SIGNATURE)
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
    let (color, depth) = reader.output_color_type();
    let mut pixels = Image::blank_pixels(reader.info().width, reader.info().height);
    let samples = pixels.as_flattened_mut();
    if depth == BitDepth::Sixteen {
        let mut wide_samples = vec![0; length];
        reader.next_frame(&mut wide_samples).map_err(|error| file.undecodable(error))?;
        for (sample, &wide) in samples.iter_mut().zip(wide_samples.as_chunks().0) {
            *sample = round_to_8_bits(u16::from_be_bytes(wide));
        }
    } else {
        reader.next_frame(&mut samples[..length]).map_err(|error| file.undecodable(error))?;
    }
    expand_in_place(&mut pixels, color.samples());
    Ok(pixels)
}

/// The `png` crate's own `STRIP_16` truncates instead.
fn round_to_8_bits(sample: u16) -> u8 {
    ((u32::from(sample) + 128) / 257) as u8
}
