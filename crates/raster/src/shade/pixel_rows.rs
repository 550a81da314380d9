//! A batch's pixels as rows of values, for a shader whose stages depend on the material.
//!
//! Each stage is a short loop that reads some rows and writes others, so a material pays only for the stages that it
//! has. Where small triangles leave the blocks mostly empty, the covered pixels are compacted as they are stored.

use std::cell::RefMut;

use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*};

use crate::shade::barycentrics::BATCH;
use crate::shade::batch::Batch;
use crate::shade::scratch::CompactedRows;
use crate::simd::lanes::LANES;
use crate::simd::permute::compress_store;

/// Up to [`MAX_COMPACTED_VALUES`](crate::shade::MAX_COMPACTED_VALUES) rows, each with one value for every pixel of a
/// batch. A *vector* is sixteen of those pixels, from any blocks. Lanes beyond the last pixel hold anything.
pub struct PixelRows<'a> {
    rows: RefMut<'a, CompactedRows>,
    /// For each block, the pixels that are kept.
    kept: [u16; BATCH],
    /// For each block, where its pixels start in a row.
    starts: [u16; BATCH],
    pixel_count: usize,
    is_compacted: bool,
}

impl<'a> Batch<'a> {
    /// Rows for this batch, in memory that [`shade_compacted`](Self::shade_compacted) uses too.
    #[inline(always)]
    pub fn pixel_rows(&self) -> PixelRows<'a> {
        let is_compacted = self.gains_from_compaction();
        let mut kept = [u16::MAX; BATCH];
        let mut starts = [0; BATCH];
        let mut pixel_count = 0;
        for ((stamp, kept), start) in self.stamps.iter().zip(&mut kept).zip(&mut starts) {
            if is_compacted {
                *kept = stamp.pixels();
            }
            *start = pixel_count as u16;
            pixel_count += kept.count_ones() as usize;
        }
        PixelRows { rows: self.scratch.compacted.borrow_mut(), kept, starts, pixel_count, is_compacted }
    }
}

impl PixelRows<'_> {
    /// How many vectors the pixels fill.
    #[inline(always)]
    pub fn vector_count(&self) -> usize {
        self.pixel_count.div_ceil(LANES)
    }

    /// Sets one block's pixels in `N` consecutive rows. A row's blocks must be stored in rising order.
    #[inline(always)]
    pub fn store_block<S: Simd, const N: usize>(&mut self, first_row: usize, block: usize, values: [f32x16<S>; N]) {
        let start = usize::from(self.starts[block % BATCH]);
        let rows = &mut self.rows.0[first_row..first_row + N];
        if self.is_compacted {
            let is_kept = mask32x16::from_bitmask(values[0].simd, self.kept[block % BATCH].into());
            for (row, value) in rows.iter_mut().zip(values) {
                compress_store(value.bitcast(), is_kept, &mut row[start..]);
            }
        } else {
            for (row, value) in rows.iter_mut().zip(values) {
                value.bitcast::<i32x16<S>>().store_slice(&mut row[start..start + LANES]);
            }
        }
    }

    /// One block's pixels in `N` consecutive rows. Those that the primitive does not cover may be anything.
    #[inline(always)]
    pub fn load_block<S: Simd, const N: usize>(&self, simd: S, first_row: usize, block: usize) -> [f32x16<S>; N] {
        let mut values = self.load_from(simd, first_row, self.starts[block % BATCH].into());
        if self.is_compacted {
            let is_kept = mask32x16::from_bitmask(simd, self.kept[block % BATCH].into());
            for value in &mut values {
                *value = value.bitcast::<i32x16<S>>().expand(is_kept).bitcast();
            }
        }
        values
    }

    /// One vector of `N` consecutive rows.
    #[inline(always)]
    pub fn load<S: Simd, const N: usize>(&self, simd: S, first_row: usize, vector: usize) -> [f32x16<S>; N] {
        self.load_from(simd, first_row, vector % BATCH * LANES)
    }

    /// Sets one vector of `N` consecutive rows.
    #[inline(always)]
    pub fn store<S: Simd, const N: usize>(&mut self, first_row: usize, vector: usize, values: [f32x16<S>; N]) {
        for (row, value) in self.rows.0[first_row..first_row + N].iter_mut().zip(values) {
            value.bitcast::<i32x16<S>>().store_slice(&mut row[vector % BATCH * LANES..][..LANES]);
        }
    }

    #[inline(always)]
    fn load_from<S: Simd, const N: usize>(&self, simd: S, first_row: usize, start: usize) -> [f32x16<S>; N] {
        let mut values = [f32x16::splat(simd, 0.0); N];
        for (value, row) in values.iter_mut().zip(&self.rows.0[first_row..first_row + N]) {
            *value = i32x16::from_slice(simd, &row[start..start + LANES]).bitcast();
        }
        values
    }
}
