//! A batch's pixels as rows of values, for a shader whose stages depend on the material.
//!
//! Each stage is a short loop that reads some rows and writes others, so a material pays only for the stages that it
//! has. Where small triangles leave the blocks mostly empty, the covered pixels are compacted as they are stored.

use std::cell::RefMut;
use std::ops::Range;

use fearless_simd::{f32x16, i32x16, prelude::*};

use crate::shade::barycentrics::BATCH;
use crate::shade::batch::Batch;
use crate::shade::scratch::CompactedRows;
use crate::shade::varyings::Fragment;
use crate::simd::compress::{compress, expand_load, store_compressed};
use crate::simd::lanes::LANES;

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

    /// Whether only the covered pixels are kept.
    #[inline(always)]
    pub(crate) fn is_compacted(&self) -> bool {
        self.is_compacted
    }

    /// Sets one block's pixels in `N` consecutive rows. A row's blocks must be stored in rising order.
    #[inline(always)]
    pub fn store_block<S: Simd, const N: usize>(&mut self, first_row: usize, block: usize, values: [f32x16<S>; N]) {
        self.store_reordered(first_row, block, self.reorder(block, values));
    }

    /// One of `batch`'s blocks with its pixels in another order, whose varyings
    /// [`store_reordered`](Self::store_reordered) takes. Only the two barycentrics then change lanes.
    #[inline(always)]
    pub fn reordered_fragment<'b, S: Simd>(&self, simd: S, batch: &Batch<'b>, block: usize) -> Fragment<'b, S> {
        let Fragment { weights, corners } = batch.fragment(simd, block);
        Fragment { weights: self.reorder(block, weights), corners }
    }

    /// [`store_block`](Self::store_block) for the values of a [`reordered_fragment`](Self::reordered_fragment).
    #[inline(always)]
    pub fn store_reordered<S: Simd, const N: usize>(&mut self, first_row: usize, block: usize, values: [f32x16<S>; N]) {
        let start = usize::from(self.starts[block % BATCH]);
        let kept = self.kept[block % BATCH];
        for (row, value) in self.rows.0[first_row..first_row + N].iter_mut().zip(values) {
            store_compressed(value.bitcast::<i32x16<S>>(), kept, &mut row[start..]);
        }
    }

    /// One block's pixels in `N` consecutive rows. Those that the primitive does not cover may be anything.
    #[inline(always)]
    pub fn load_block<S: Simd, const N: usize>(&self, simd: S, first_row: usize, block: usize) -> [f32x16<S>; N] {
        let start = usize::from(self.starts[block % BATCH]);
        if !self.is_compacted {
            return self.load_from(simd, first_row, start);
        }
        let mut values = [f32x16::splat(simd, 0.0); N];
        for (value, row) in values.iter_mut().zip(&self.rows.0[first_row..first_row + N]) {
            *value = expand_load(simd, &row[start..], self.kept[block % BATCH]).bitcast();
        }
        values
    }

    /// Sets the lanes beyond the last pixel to zero, in rows whose blocks have all been stored.
    #[inline(always)]
    pub(crate) fn clear_after_last_pixel(&mut self, rows: Range<usize>) {
        for row in &mut self.rows.0[rows] {
            row[self.pixel_count..][..LANES].fill(0);
        }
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
    fn reorder<S: Simd, const N: usize>(&self, block: usize, mut values: [f32x16<S>; N]) -> [f32x16<S>; N] {
        if self.is_compacted {
            for value in &mut values {
                *value = compress(value.bitcast::<i32x16<S>>(), self.kept[block % BATCH]).bitcast();
            }
        }
        values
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
