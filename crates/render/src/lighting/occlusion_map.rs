//! Ambient occlusion look-up: how much of the light from all around reaches the surface that each pixel shows.

use fearless_simd::{f32x16, i32x4, i32x16, prelude::*};
use rastrum_raster::simd::Lanes;
use rastrum_raster::{BLOCK, TILE, Viewport};

/// The byte of a pixel that no ambient light reaches.
const FULLY_OCCLUDED: f32 = 255.0;

/// For each pixel of a block, where its byte lies in the word of its column.
const ROW_SHIFTS: Lanes<i32> = Lanes([0, 0, 0, 0, 8, 8, 8, 8, 16, 16, 16, 16, 24, 24, 24, 24]);

/// The ambient occlusion of each pixel of a picture. By default nothing is occluded.
#[derive(Default)]
pub(crate) struct OcclusionMap {
    /// For each row of blocks, a word for each column of pixels. Its bytes are their occlusion, the top one lowest.
    columns: Vec<i32>,
    /// The picture's width, rounded up to whole tiles.
    stride: usize,
}

impl OcclusionMap {
    /// The fraction of ambient light that arrives at each pixel of the block whose top left pixel is `origin`.
    ///
    /// It is 1 where nothing was drawn, except that a surface's value reaches one pixel beyond its silhouette, where
    /// MSAA may still give it samples.
    #[inline(always)]
    pub fn at_block<S: Simd>(&self, simd: S, origin: [usize; 2]) -> f32x16<S> {
        let [x, y] = origin;
        let first = y / BLOCK * self.stride + x;
        let columns = self.columns.get(first..).and_then(<[i32]>::first_chunk).unwrap_or(&[0; BLOCK]);
        let bytes = i32x16::block_splat(i32x4::load_array_ref(simd, columns)) >> ROW_SHIFTS.load(simd) & 0xFF;
        let occlusion: f32x16<S> = bytes.to_float();
        occlusion * -FULLY_OCCLUDED.recip() + 1.0
    }

    /// Sizes the map for `viewport`, and returns its rows of blocks, to be filled with [`pack`](Self::pack)'s words.
    pub fn block_rows_mut(&mut self, viewport: Viewport) -> std::slice::ChunksMut<'_, i32> {
        self.stride = (viewport.width as usize).next_multiple_of(TILE);
        self.columns.resize(self.stride * (viewport.height as usize).div_ceil(BLOCK), 0);
        self.columns.chunks_mut(self.stride)
    }

    /// The words of sixteen columns, from the occlusion of their rows, which must be from 0 to 1.
    #[inline(always)]
    pub fn pack<S: Simd>(simd: S, rows: [f32x16<S>; BLOCK]) -> i32x16<S> {
        let mut words = i32x16::splat(simd, 0);
        for (row, occlusion) in rows.into_iter().enumerate() {
            let byte: i32x16<S> = (occlusion * FULLY_OCCLUDED + 0.5).to_int();
            words |= byte << (row as u32 * u8::BITS);
        }
        words
    }
}
