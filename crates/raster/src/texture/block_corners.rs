//! The values at the four corner pixels of each block of a batch, transposed to one block a lane.
//!
//! A block's mipmap and the texels under it follow from its corners, so one vector operation serves sixteen blocks.

use fearless_simd::{f32x4, f32x16, prelude::*};

use crate::screen::BLOCK;
use crate::shade::barycentrics::BATCH;
use crate::simd::lanes::Lanes;

/// One of each block's `N` values at its top left, top right, bottom left and bottom right pixel, a block to a lane.
#[inline(always)]
pub fn block_corners<S: Simd, const N: usize>(
    simd: S,
    blocks: &[[Lanes<f32>; N]; BATCH],
    value: usize,
) -> [f32x16<S>; 4] {
    let [top_left, top_right] = row_ends(simd, blocks, value, 0);
    let [bottom_left, bottom_right] = row_ends(simd, blocks, value, BLOCK - 1);
    [top_left, top_right, bottom_left, bottom_right]
}

/// One of each block's values at the first and at the last pixel of a row.
#[inline(always)]
fn row_ends<S: Simd, const N: usize>(
    simd: S,
    blocks: &[[Lanes<f32>; N]; BATCH],
    value: usize,
    row: usize,
) -> [f32x16<S>; 2] {
    // Each vector holds that row of four blocks.
    let mut vectors = [f32x16::splat(simd, 0.0); BATCH / 4];
    for (vector, four_blocks) in vectors.iter_mut().zip(blocks.as_chunks::<4>().0) {
        let mut rows = [f32x4::splat(simd, 0.0); 4];
        for (pixels, block) in rows.iter_mut().zip(four_blocks) {
            *pixels = f32x4::load_array_ref(simd, &block[value].as_chunks().0[row]);
        }
        *vector = rows[0].combine(rows[1]).combine(rows[2].combine(rows[3]));
    }
    let [a, b, c, d] = vectors;
    [a.unzip_low(b).unzip_low(c.unzip_low(d)), a.unzip_high(b).unzip_high(c.unzip_high(d))]
}

/// The texture coordinates at the [`block_corners`] of a batch.
#[derive(Clone, Copy)]
pub(crate) struct CornerUvs<S: Simd> {
    pub u: [f32x16<S>; 4],
    pub v: [f32x16<S>; 4],
}

impl<S: Simd> CornerUvs<S> {
    #[inline(always)]
    pub fn new(simd: S, coordinates: &[[Lanes<f32>; 2]; BATCH]) -> Self {
        Self { u: block_corners(simd, coordinates, 0), v: block_corners(simd, coordinates, 1) }
    }
}
