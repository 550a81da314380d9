//! A 4x4 block of a 16-bit buffer.

use fearless_simd::{i32x16, mask32x16, prelude::*, u16x16};
use rastrum_raster::simd::{LANES, narrow_words, widen_words};
use rastrum_raster::{BLOCK, TILE_BLOCKS};

/// A 16-bit value for each pixel of a block, row by row.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Block([u16; LANES]);

/// The blocks of one tile, row by row.
pub type Blocks = [Block; TILE_BLOCKS];

impl Block {
    /// The low 16 bits of `values`.
    #[inline(always)]
    pub fn new<S: Simd>(values: i32x16<S>) -> Self {
        let mut block = Self::default();
        block.store(values, mask32x16::splat(values.simd, true));
        block
    }

    /// The values, zero-extended.
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> i32x16<S> {
        widen_words(simd, &self.0)
    }

    #[inline(always)]
    pub(crate) fn words<S: Simd>(&self, simd: S) -> u16x16<S> {
        u16x16::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub(crate) fn set_words<S: Simd>(&mut self, words: u16x16<S>) {
        self.0 = *words;
    }

    /// Stores the low 16 bits of `values` in the lanes of `mask`.
    #[inline(always)]
    pub fn store<S: Simd>(&mut self, values: i32x16<S>, mask: mask32x16<S>) {
        narrow_words(values, mask, &mut self.0);
    }

    #[inline]
    pub(super) fn row(&self, y: usize) -> [u16; BLOCK] {
        self.0.as_chunks().0[y]
    }

    #[inline]
    pub(super) fn row_mut(&mut self, y: usize) -> &mut [u16; BLOCK] {
        &mut self.0.as_chunks_mut().0[y]
    }
}
