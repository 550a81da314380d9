//! Basis Universal's two codecs for glTF, to RGBA.
//!
//! They are called directly. The `basisu` crate's own transcoder would bring in the tables of every GPU's block format,
//! which are a fifth of the WebAssembly module.

use std::io::Read;

use basisu::basislz::etc1s::Etc1sTranscoder;
use basisu::uastc::unpack::unpack_uastc;

use super::header::Header;
use crate::base::cursor::Cursor;
use crate::picture::codec::{Rgba, Size};

const BLOCK_SIDE: usize = 4;
/// The length of an image's entry in ETC1S's global data.
const IMAGE_DESCRIPTION_BYTES: usize = 20;

/// The first image of the largest level; `None` if it is damaged.
pub(super) fn decode_etc1s(header: &Header) -> Option<Vec<Rgba>> {
    let mut global = header.global_data?;
    let [endpoint_count, selector_count] = global.several(Cursor::u16).ok()?;
    let [endpoint_bytes, selector_bytes, table_bytes, _extended_bytes] = global.several(Cursor::u32).ok()?;
    let mut descriptions = global.part(header.image_count.checked_mul(IMAGE_DESCRIPTION_BYTES)?).ok()?;
    let [_flags, rgb_offset, rgb_bytes, alpha_offset, alpha_bytes] = descriptions.several(Cursor::u32).ok()?;
    let endpoints = global.bytes(endpoint_bytes as usize).ok()?;
    let selectors = global.bytes(selector_bytes as usize).ok()?;
    let tables = global.bytes(table_bytes as usize).ok()?;

    let mut codec = Etc1sTranscoder::new();
    if !codec.decode_palettes(endpoint_count.into(), endpoints, selector_count.into(), selectors)
        || !codec.decode_tables(tables)
    {
        return None;
    }

    let slice = |offset: u32, length: u32| header.level.after(offset as usize).ok()?.bytes(length as usize).ok();
    let Size { width, height } = header.size;
    let [columns, rows] = [width, height].map(|side| side.div_ceil(BLOCK_SIDE as u32));
    let rgb = slice(rgb_offset, rgb_bytes)?;
    let mut pixels = vec![Rgba::default(); header.size.pixel_count() as usize];
    let out = pixels.as_flattened_mut();
    match slice(alpha_offset, alpha_bytes)? {
        [] => codec.transcode_slice_rgba32(rgb, columns, rows, width, height, None, out)?,
        alpha => codec.transcode_image_rgba32(rgb, alpha, columns, rows, width, height, None, out)?,
    }
    Some(pixels)
}

/// The first image of a `level` of blocks; `None` if it is damaged or too short.
pub(super) fn decode_uastc(level: &mut dyn Read, size: Size) -> Option<Vec<Rgba>> {
    let (width, height) = (size.width as usize, size.height as usize);
    let mut blocks = vec![[0; 16]; width.div_ceil(BLOCK_SIDE)];
    let mut pixels = Vec::new();
    for _ in 0..height.div_ceil(BLOCK_SIDE) {
        level.read_exact(blocks.as_flattened_mut()).ok()?;
        let unpacked: Vec<_> = blocks.iter().map(|block| unpack_uastc(block, false)).collect::<Option<_>>()?;
        for y in 0..BLOCK_SIDE {
            let texels = unpacked.iter().flat_map(|block| &block[y * BLOCK_SIDE..][..BLOCK_SIDE]);
            pixels.extend(texels.take(width).map(|texel| [texel.r(), texel.g(), texel.b(), texel.a()]));
        }
    }
    pixels.truncate(width * height);
    Some(pixels)
}
