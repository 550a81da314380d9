//! The gather windows of a whole batch of blocks: reading them in classes by size, and prefetching them.

use std::ops::Range;

use fearless_simd::{i32x16, prelude::*};

use crate::simd::gather::{Grid, Window, WindowSize};
use crate::simd::lanes::{LANES, Lanes, is_one_register, set_bits};
use crate::simd::memory::prefetch_at;

/// A grid of this many cells stays in the first-level cache.
const CACHED_CELLS: usize = 8192;
/// How many blocks early a large window is prefetched.
const PREFETCH_DISTANCE: usize = 3;
/// A bit for every fifth block of a batch.
const SPARSE_BLOCKS: u64 = 0x8421;

/// A [`Window`] for each block of a batch, one to a lane.
#[derive(Default)]
pub struct Windows {
    origins: Lanes<i32>,
    strides: Lanes<i32>,
    /// A bit for each block that fits [`WindowSize::Four`].
    fit_four: u64,
    /// A bit for each other block that is best read as [`WindowSize::Eight`].
    fit_eight: u64,
}

impl Windows {
    /// From each window's first cell, its grid's stride, and how many cells its longer side needs. At least eight rows
    /// of eight cells must follow each origin.
    #[inline(always)]
    pub fn new<S: Simd>(origins: i32x16<S>, strides: i32x16<S>, sides: i32x16<S>) -> Self {
        let fit_four = sides.simd_le(4).to_bitmask();
        let fit_eight = if is_one_register(sides.simd) { sides.simd_le(8).to_bitmask() & !fit_four } else { 0 };
        Self { origins: origins.into(), strides: strides.into(), fit_four, fit_eight }
    }

    /// A bit for each block whose window is small enough to be read through registers.
    #[inline(always)]
    pub fn small(&self) -> u64 {
        self.fit_four | self.fit_eight
    }

    /// Prefetches the first rows of the window of each block that has a bit in `blocks`.
    #[inline(always)]
    pub fn prefetch<S: Simd>(&self, simd: S, cells: &[i32], blocks: u64) {
        if cells.len() > CACHED_CELLS {
            for block in set_bits(blocks) {
                self.prefetch_rows(simd, cells, block % LANES, 0..6);
            }
        }
    }

    /// Calls `read` with the index and the window of each block that has a bit in `wanted`. The blocks go in classes
    /// by size, so that no branch is in doubt.
    #[inline(always)]
    pub fn for_each<S: Simd>(&self, simd: S, cells: &[i32], wanted: u64, mut read: impl FnMut(usize, Window<'_>)) {
        let mut to_prefetch = 0;
        if cells.len() > CACHED_CELLS {
            // Where a texture is magnified, a few blocks find the lines that all need, and that the next batch will.
            for block in set_bits(wanted & self.fit_four & SPARSE_BLOCKS) {
                self.prefetch_rows(simd, cells, block % LANES, -2..6);
            }
            // Where it is not, most of each block's rows are new to the cache.
            to_prefetch = wanted & !self.fit_four;
        }
        for _ in 0..PREFETCH_DISTANCE {
            self.prefetch_next(simd, cells, &mut to_prefetch);
        }

        let scattered = wanted & !self.fit_four & !self.fit_eight;
        self.read_class(simd, cells, wanted & self.fit_four, WindowSize::Four, &mut to_prefetch, &mut read);
        self.read_class(simd, cells, wanted & self.fit_eight, WindowSize::Eight, &mut to_prefetch, &mut read);
        self.read_class(simd, cells, scattered, WindowSize::Unbounded, &mut to_prefetch, &mut read);
    }

    /// A block's window, as one that reaches any of `cells` from its origin on.
    #[inline(always)]
    pub(crate) fn unbounded<'a>(&self, cells: &'a [i32], block: usize) -> Window<'a> {
        Grid { cells, stride: self.strides[block] as u32 }.unbounded_window(self.origins[block] as u32)
    }

    #[inline(always)]
    fn read_class<S: Simd>(
        &self,
        simd: S,
        cells: &[i32],
        blocks: u64,
        size: WindowSize,
        to_prefetch: &mut u64,
        read: &mut impl FnMut(usize, Window<'_>),
    ) {
        for block in set_bits(blocks) {
            let block = block % LANES;
            self.prefetch_next(simd, cells, to_prefetch);
            let grid = Grid { cells, stride: self.strides[block] as u32 };
            read(block, Window { grid, origin: self.origins[block] as u32, size });
        }
    }

    /// Removes the first of `blocks`, and prefetches its window.
    #[inline(always)]
    fn prefetch_next<S: Simd>(&self, simd: S, cells: &[i32], blocks: &mut u64) {
        if *blocks != 0 {
            self.prefetch_rows(simd, cells, blocks.trailing_zeros() as usize % LANES, 0..8);
            *blocks &= *blocks - 1;
        }
    }

    /// Prefetches the middle of eight cells in each of these rows, counted from a window's origin.
    #[inline(always)]
    fn prefetch_rows<S: Simd>(&self, simd: S, cells: &[i32], block: usize, rows: Range<isize>) {
        let middle = cells.as_ptr().wrapping_add(self.origins[block] as usize + 4);
        for row in rows {
            prefetch_at(simd, middle.wrapping_offset(row * self.strides[block] as isize));
        }
    }
}
