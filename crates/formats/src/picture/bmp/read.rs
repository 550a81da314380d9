//! Reading a BMP's pixels.

use super::header::{BI_BITFIELDS, BI_RGB, BI_RLE4, BI_RLE8, Header, Masks, SIGNATURE, row_bytes};
use super::rle;
use crate::base::error::Error;
use crate::picture::bit_field::BitField;
use crate::picture::codec::{Decoder, OPAQUE, PictureFile, Rgba, Size};
use crate::picture::codec::{ignore_unused_alpha, packed_sample};

pub(in crate::picture) const DECODER: Decoder = Decoder {
    // Two bytes make a run of 255, or skip the rest of a row.
    max_pixels_per_byte: 8192,
    size,
    decode,
};

/// The layouts of 16-bit and 32-bit pixels in a file that has no masks.
const RGB555: Masks = Masks { red: 0x7C00, green: 0x03E0, blue: 0x001F, alpha: 0 };
const RGB888: Masks = Masks { red: 0xFF_0000, green: 0xFF00, blue: 0xFF, alpha: 0 };

pub(in crate::picture) fn sniff(head: &[u8]) -> bool {
    head.starts_with(SIGNATURE)
}

fn size(file: &PictureFile) -> Result<Size, Error> {
    Ok(Header::read(file)?.size)
}

fn decode(file: &PictureFile) -> Result<Vec<Rgba>, Error> {
    let header = &Header::read(file)?;
    let mut pixels = match (header.compression, header.pixel_bits) {
        (BI_RGB, 1 | 2 | 4 | 8) => read_indexed(file, header)?,
        (BI_RGB, 16) => read_bit_fields(file, header, RGB555)?,
        (BI_RGB, 24) => read_bgr(file, header)?,
        (BI_RGB, 32) => read_bit_fields(file, header, RGB888)?,
        (BI_BITFIELDS, 16 | 32) => read_bit_fields(file, header, header.masks)?,
        (BI_RLE4, 4) | (BI_RLE8, 8) if !header.is_top_down => rle::decode(file, header, &read_palette(file, header)?)?,
        (method, bits) => {
            let rows = if header.is_top_down { "top-down" } else { "bottom-up" };
            let cause = format_args!("a {rows} BMP of {bits} bits with compression method {method} is not read");
            return Err(file.undecodable(cause));
        }
    };
    ignore_unused_alpha(&mut pixels);
    Ok(pixels)
}

/// Entries beyond those that the file has are black.
fn read_palette(file: &PictureFile, header: &Header) -> Result<[Rgba; 256], Error> {
    let capacity = 1 << header.pixel_bits;
    let length = if header.palette_length == 0 { capacity } else { header.palette_length };
    if length > capacity {
        return Err(file.undecodable(format_args!("its palette has {length} colours, and room for {capacity}")));
    }
    let mut cursor = file.cursor().after(header.palette_offset)?;
    let mut palette = [[0, 0, 0, OPAQUE]; 256];
    for color in &mut palette[..length as usize] {
        let [blue, green, red] = cursor.part(header.palette_entry_bytes)?.array()?;
        *color = [red, green, blue, OPAQUE];
    }
    Ok(palette)
}

/// The rows of an uncompressed picture, top row first, without their padding.
fn stored_rows<'a>(file: &PictureFile<'a>, header: &Header) -> Result<Vec<&'a [u8]>, Error> {
    let Size { width, height } = header.size;
    let padded = row_bytes(width, header.pixel_bits);
    let used = (width as usize * usize::from(header.pixel_bits)).div_ceil(8);
    let data = file.cursor().after(header.pixels_offset)?.bytes(padded * height as usize)?;
    let mut rows: Vec<_> = data.chunks_exact(padded).map(|row| &row[..used]).collect();
    if !header.is_top_down {
        rows.reverse();
    }
    Ok(rows)
}

fn read_indexed(file: &PictureFile, header: &Header) -> Result<Vec<Rgba>, Error> {
    let palette = read_palette(file, header)?;
    let rows = stored_rows(file, header)?;
    let mut pixels = Vec::with_capacity(header.size.pixel_count() as usize);
    for row in rows {
        let indices = (0..header.size.width as usize).map(|x| packed_sample(row, x, header.pixel_bits.into()));
        pixels.extend(indices.map(|index| palette[usize::from(index)]));
    }
    Ok(pixels)
}

fn read_bgr(file: &PictureFile, header: &Header) -> Result<Vec<Rgba>, Error> {
    let rows = stored_rows(file, header)?;
    let mut pixels = Vec::with_capacity(header.size.pixel_count() as usize);
    for row in rows {
        pixels.extend(row.as_chunks().0.iter().map(|&[blue, green, red]| [red, green, blue, OPAQUE]));
    }
    Ok(pixels)
}

fn read_bit_fields(file: &PictureFile, header: &Header, masks: Masks) -> Result<Vec<Rgba>, Error> {
    let field = |mask: u32| {
        BitField::new(mask, header.pixel_bits.into())
            .ok_or_else(|| file.undecodable(format_args!("the mask {mask:#x} is not one run of a pixel's bits")))
    };
    let red = field(masks.red)?;
    let green = field(masks.green)?;
    let blue = field(masks.blue)?;
    let alpha = if masks.alpha == 0 { BitField::constant(OPAQUE) } else { field(masks.alpha)? };
    let unpack = |pixel: u32| [red.extract(pixel), green.extract(pixel), blue.extract(pixel), alpha.extract(pixel)];

    let rows = stored_rows(file, header)?;
    let mut pixels = Vec::with_capacity(header.size.pixel_count() as usize);
    for row in rows {
        if header.pixel_bits == 16 {
            pixels.extend(row.as_chunks().0.iter().map(|&pixel| unpack(u16::from_le_bytes(pixel).into())));
        } else {
            pixels.extend(row.as_chunks().0.iter().map(|&pixel| unpack(u32::from_le_bytes(pixel))));
        }
    }
    Ok(pixels)
}
