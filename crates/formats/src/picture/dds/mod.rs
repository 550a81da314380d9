//! Reading DDS, Direct3D's textures. The picture is the largest level of the first face, layer or slice.

mod blocks;
mod header;

use half::f16;

use self::header::{Alpha, Format, Header, SIGNATURE};
use super::bit_field::BitField;
use super::codec::{Decoder, OPAQUE, PictureFile, Rgba, Size, to_byte, with_normal_z};
use super::linear::srgb_byte;
use crate::base::cursor::Cursor;
use crate::base::error::Error;

pub(super) const DECODER: Decoder = Decoder {
    // BC1 and BC4 keep sixteen texels in eight bytes.
    max_pixels_per_byte: 2,
    size,
    decode,
};

pub(super) fn sniff(head: &[u8]) -> bool {
    head.starts_with(SIGNATURE)
}

fn size(file: &PictureFile) -> Result<Size, Error> {
    Ok(Header::read(file)?.size)
}

fn decode(file: &PictureFile) -> Result<Vec<Rgba>, Error> {
    let Header { size, format, alpha, mut data } = Header::read(file)?;
    let count = size.pixel_count() as usize;
    let half = |data: &mut Cursor| Ok(f16::from_bits(data.u16()?).to_f32());
    let unorm = |data: &mut Cursor| Ok(to_byte(f32::from(data.u16()?) / f32::from(u16::MAX)));
    let mut pixels = match format {
        Format::Masked { bits, masks } => decode_masked(file, data, count, bits, masks)?,
        Format::Rgba16 => data.list(count, |data| data.several(unorm))?,
        Format::Rgba16Float => data.list(count, |data| data.several(half).map(encode_linear))?,
        Format::Rgba32Float => data.list(count, |data| data.several(Cursor::f32).map(encode_linear))?,
        Format::Blocks(format) => blocks::decode(data, size, format)?,
    };
    match alpha {
        Alpha::Straight => {}
        Alpha::Premultiplied => pixels.iter_mut().for_each(unpremultiply),
        Alpha::Unused => pixels.iter_mut().for_each(|[.., alpha]| *alpha = OPAQUE),
    }
    Ok(pixels)
}

fn decode_masked(
    file: &PictureFile,
    mut data: Cursor,
    count: usize,
    bits: u32,
    masks: [u32; 4],
) -> Result<Vec<Rgba>, Error> {
    let field = |mask, absent| match mask {
        0 => Ok(BitField::constant(absent)),
        _ => BitField::new(mask, bits)
            .ok_or_else(|| file.undecodable(format_args!("the mask {mask:#x} is not one run within {bits} bits"))),
    };
    let fields = [field(masks[0], 0)?, field(masks[1], 0)?, field(masks[2], 0)?, field(masks[3], OPAQUE)?];
    let is_normal_map = masks.map(|mask| mask != 0) == [true, true, false, false];
    data.list(count, |data| {
        let texel = data.bytes(bits as usize / 8)?.iter().rfold(0, |texel, &byte| texel << 8 | u32::from(byte));
        let pixel = fields.each_ref().map(|field| field.extract(texel));
        Ok(if is_normal_map { with_normal_z(pixel[0], pixel[1]) } else { pixel })
    })
}

fn encode_linear([red, green, blue, alpha]: [f32; 4]) -> Rgba {
    [srgb_byte(red), srgb_byte(green), srgb_byte(blue), to_byte(alpha)]
}

fn unpremultiply([color @ .., alpha]: &mut Rgba) {
    if *alpha > 0 {
        *color = color.map(|channel| to_byte(f32::from(channel) / f32::from(*alpha)));
    }
}
