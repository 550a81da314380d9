//! Moving pixels between a tile's 4x4 blocks and the picture's rows.

use bytemuck::cast;
use fearless_simd::{i32x4, i32x16, prelude::*};

use crate::screen::{BLOCK, TILE, TILE_BLOCKS};
use crate::simd::lanes::{LANES, Lanes};
use crate::simd::memory::prefetch;

/// A tile's row of 4-byte pixels, in runs that are the size of a cache line.
type WholeRow = [[[u8; 4]; LANES]; TILE / LANES];

/// Takes a few of `rows` off the front, and prefetches them. A processor would drop most of one burst of requests, so
/// call it between other work.
#[inline(always)]
pub fn fetch_rows<S: Simd, Pixel>(simd: S, rows: &mut &[&mut [Pixel]]) {
    for row in rows.split_off(..rows.len().min(BLOCK)).unwrap_or_default() {
        prefetch(simd, row);
    }
}

/// Copies a tile's `rows` of pixels, which may be fewer or shorter than a whole tile's, to its `blocks`.
pub(crate) fn load_blocks(rows: &[&mut [[u8; 4]]], blocks: &mut [Lanes<i32>; TILE_BLOCKS]) {
    for (y, row) in rows.iter().enumerate() {
        for (block, pixels) in blocks[y / BLOCK * LANES..].iter_mut().zip(row.chunks(BLOCK)) {
            for (lane, pixel) in block[y % BLOCK * BLOCK..].iter_mut().zip(pixels) {
                *lane = i32::from_le_bytes(*pixel);
            }
        }
    }
}

/// Copies a row of blocks to its four `rows` of pixels, which may be fewer or shorter.
#[inline(always)]
pub fn copy_rows<S: Simd>(simd: S, blocks: &[Lanes<i32>; LANES], rows: &mut [&mut [[u8; 4]]]) {
    if let [a, b, c, d] = rows
        && let (Some(a), Some(b), Some(c), Some(d)) = (as_whole(a), as_whole(b), as_whole(c), as_whole(d))
    {
        // A store waits for its line in a short queue, so whole lines let four times as many be on their way.
        let hidden_zero = std::hint::black_box(0);
        for (line, blocks) in blocks.as_chunks::<BLOCK>().0.iter().enumerate() {
            let [first, second, third, fourth] = transpose(simd, blocks, hidden_zero);
            a[line] = cast(*first);
            b[line] = cast(*second);
            c[line] = cast(*third);
            d[line] = cast(*fourth);
        }
        return;
    }

    for (y, row) in rows.iter_mut().enumerate() {
        for (x, pixel) in row.iter_mut().enumerate() {
            *pixel = blocks[x / BLOCK][y * BLOCK + x % BLOCK].to_le_bytes();
        }
    }
}

#[inline(always)]
fn as_whole(row: &mut [[u8; 4]]) -> Option<&mut WholeRow> {
    row.as_chunks_mut().0.as_mut_array()
}

/// The four rows of four blocks that lie side by side.
#[inline(always)]
fn transpose<S: Simd>(simd: S, blocks: &[Lanes<i32>; BLOCK], hidden_zero: i32) -> [i32x16<S>; BLOCK] {
    let mut rows = [i32x16::splat(simd, 0); BLOCK];
    for (y, row) in rows.iter_mut().enumerate() {
        let mut parts = [i32x4::splat(simd, 0); BLOCK];
        for (part, block) in parts.iter_mut().zip(blocks) {
            *part = i32x4::load_array_ref(simd, &block.as_chunks().0[y]);
        }
        // Without the OR, the compiler would store the parts one by one.
        *row = parts[0].combine(parts[1]).combine(parts[2].combine(parts[3])) | hidden_zero;
    }
    rows
}
