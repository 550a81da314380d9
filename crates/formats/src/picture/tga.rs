//! Truevision TGA: true-colour, grey or colour-mapped pixels, raw or run-length coded, from any corner.
//!
//! The format has no signature, so a file is known only by its extension.

use std::io::{self, Write};

use rastrum_scene::Image;

use super::codec::{Decoder, OPAQUE, PictureFile, Rgba, Size};
use super::codec::{append_bgr, expand_to_rgba, has_alpha, ignore_unused_alpha, side_as_u16, widen_channel};
use crate::base::cursor::Cursor;
use crate::base::error::Error;

// The image types. Each has a run-length coded twin, with the `RUN_LENGTH_CODED` bit set.
const COLOR_MAPPED: u8 = 1;
const TRUE_COLOR: u8 = 2;
const GREY: u8 = 3;
const RUN_LENGTH_CODED: u8 = 8;

// Bits of the image descriptor. Its low four count the bits of alpha.
const RIGHT_TO_LEFT: u8 = 0x10;
const TOP_TO_BOTTOM: u8 = 0x20;

/// Set in the first byte of a packet that repeats one pixel. The other bits count the packet's pixels, less one.
const RUN_PACKET: u8 = 0x80;

pub(super) const DECODER: Decoder = Decoder {
    // Two bytes make a run of 128.
    max_pixels_per_byte: 64,
    size,
    decode,
};

struct Header {
    id_length: u8,
    has_color_map: bool,
    image_type: u8,
    /// The index that the colour map's first entry has.
    map_start: u16,
    map_length: u16,
    map_entry_bits: u8,
    width: u16,
    height: u16,
    pixel_bits: u8,
    descriptor: u8,
}

impl Header {
    fn read(cursor: &mut Cursor) -> Result<Self, Error> {
        let id_length = cursor.u8()?;
        let has_color_map = cursor.u8()? == 1;
        let image_type = cursor.u8()?;
        let map_start = cursor.u16()?;
        let map_length = cursor.u16()?;
        let map_entry_bits = cursor.u8()?;
        let _position_on_screen = cursor.bytes(4)?;
        Ok(Self {
            id_length,
            has_color_map,
            image_type,
            map_start,
            map_length,
            map_entry_bits,
            width: cursor.u16()?,
            height: cursor.u16()?,
            pixel_bits: cursor.u8()?,
            descriptor: cursor.u8()?,
        })
    }
}

fn size(file: &PictureFile) -> Result<Size, Error> {
    let header = Header::read(&mut file.cursor())?;
    Ok(Size { width: header.width.into(), height: header.height.into() })
}

fn decode(file: &PictureFile) -> Result<Vec<Rgba>, Error> {
    let mut cursor = file.cursor();
    let header = Header::read(&mut cursor)?;
    let _id = cursor.bytes(header.id_length.into())?;
    // Any type of image may carry a colour map.
    let map_length = if header.has_color_map { usize::from(header.map_length) } else { 0 };
    let color_map = cursor.bytes(map_length * whole_bytes(header.map_entry_bits))?;

    let pixel_bytes = whole_bytes(header.pixel_bits);
    let length = usize::from(header.width) * usize::from(header.height) * pixel_bytes;
    let unpacked;
    let stored = if header.image_type & RUN_LENGTH_CODED == 0 {
        cursor.bytes(length)?
    } else if pixel_bytes <= size_of::<Rgba>() {
        unpacked = unpack_runs(cursor, length, pixel_bytes)?;
        &unpacked
    } else {
        return Err(unknown_depth(file, header.pixel_bits));
    };

    let mut pixels = match header.image_type & !RUN_LENGTH_CODED {
        COLOR_MAPPED => look_up_colors(file, &header, stored, color_map)?,
        TRUE_COLOR => true_colors(file, stored, header.pixel_bits)?,
        GREY if matches!(header.pixel_bits, 8 | 16) => expand_to_rgba(stored, pixel_bytes),
        GREY => return Err(unknown_depth(file, header.pixel_bits)),
        _ => return Err(file.undecodable(format_args!("there is no TGA image type {}", header.image_type))),
    };
    put_top_left_first(&mut pixels, &header);
    ignore_unused_alpha(&mut pixels);
    Ok(pixels)
}

fn whole_bytes(bits: u8) -> usize {
    usize::from(bits).div_ceil(8)
}

fn unknown_depth(file: &PictureFile, bits: u8) -> Error {
    file.undecodable(format_args!("its type of TGA cannot have pixels of {bits} bits"))
}

/// The first `length` bytes that the packets at `cursor` stand for. Packets may cross rows.
fn unpack_runs(mut cursor: Cursor, length: usize, pixel_bytes: usize) -> Result<Vec<u8>, Error> {
    let mut stored = Vec::new();
    while stored.len() < length {
        let packet = cursor.u8()?;
        let pixels_left = (length - stored.len()) / pixel_bytes;
        let count = (usize::from(packet & !RUN_PACKET) + 1).min(pixels_left);
        if packet & RUN_PACKET == 0 {
            stored.extend_from_slice(cursor.bytes(count * pixel_bytes)?);
        } else {
            let pixel = cursor.bytes(pixel_bytes)?;
            for _ in 0..count {
                stored.extend_from_slice(pixel);
            }
        }
    }
    Ok(stored)
}

/// Converts pixels, or the entries of a colour map, of `bits` each.
fn true_colors(file: &PictureFile, stored: &[u8], bits: u8) -> Result<Vec<Rgba>, Error> {
    Ok(match bits {
        15 | 16 => stored.as_chunks().0.iter().map(|&pixel| from_rgb555(u16::from_le_bytes(pixel))).collect(),
        24 => stored.as_chunks().0.iter().map(|&[blue, green, red]| [red, green, blue, OPAQUE]).collect(),
        32 => stored.as_chunks().0.iter().map(|&[blue, green, red, alpha]| [red, green, blue, alpha]).collect(),
        _ => return Err(unknown_depth(file, bits)),
    })
}

/// The sixteenth bit is an "attribute" that programs use as they please, so it is not taken for alpha.
fn from_rgb555(pixel: u16) -> Rgba {
    let channel = |shift: u32| widen_channel((u32::from(pixel) >> shift) & 31, 5);
    [channel(10), channel(5), channel(0), OPAQUE]
}

fn look_up_colors(file: &PictureFile, header: &Header, indices: &[u8], color_map: &[u8]) -> Result<Vec<Rgba>, Error> {
    let colors = true_colors(file, color_map, header.map_entry_bits)?;
    let color = |index: u16| {
        let entry = index.checked_sub(header.map_start).and_then(|entry| colors.get(usize::from(entry)));
        entry.copied().ok_or_else(|| file.undecodable(format_args!("its colour map has no entry {index}")))
    };
    match header.pixel_bits {
        8 => indices.iter().map(|&index| color(index.into())).collect(),
        16 => indices.as_chunks().0.iter().map(|&index| color(u16::from_le_bytes(index))).collect(),
        bits => Err(unknown_depth(file, bits)),
    }
}

fn put_top_left_first(pixels: &mut [Rgba], header: &Header) {
    let is_bottom_up = header.descriptor & TOP_TO_BOTTOM == 0;
    let is_right_to_left = header.descriptor & RIGHT_TO_LEFT != 0;
    // Reversing the whole picture flips it both ways; reversing its rows then flips it from side to side.
    if is_bottom_up {
        pixels.reverse();
    }
    if is_bottom_up != is_right_to_left {
        for row in pixels.chunks_exact_mut(header.width.into()) {
            row.reverse();
        }
    }
}

/// Writes raw true colour from the top row down, with alpha only if the picture needs it.
pub(super) fn write(image: &Image, out: &mut dyn Write) -> io::Result<()> {
    let with_alpha = has_alpha(image);
    let alpha_bits = if with_alpha { 8 } else { 0 };
    // No id, no colour map, and at the screen's origin.
    let mut file = vec![0, 0, TRUE_COLOR, 0, 0, 0, 0, 0, 0, 0, 0, 0];
    file.extend(side_as_u16(image.width())?.to_le_bytes());
    file.extend(side_as_u16(image.height())?.to_le_bytes());
    file.push(24 + alpha_bits);
    file.push(TOP_TO_BOTTOM | alpha_bits);
    append_bgr(&mut file, image.pixels(), with_alpha);
    out.write_all(&file)
}
