//! Lane compaction, so that costly shading runs on full vectors.
//!
//! A small triangle covers few of a block's pixels. Moving the values of those pixels together, and their colours
//! back, takes a few instructions a value, and lighting takes hundreds.

use fearless_simd::{f32x16, i32x16, prelude::*};

use crate::shade::batch::Batch;
use crate::shade::scratch::MAX_COMPACTED_VALUES;
use crate::simd::compress::{compress, expand_load, store_compressed};
use crate::simd::lanes::{LANES, Lanes};

impl Batch<'_> {
    /// Compaction pays only if it saves a quarter of the vectors, counting one that is left partly filled.
    #[inline(always)]
    pub(crate) fn gains_from_compaction(&self) -> bool {
        let covered_pixels: u32 = self.stamps.iter().map(|stamp| stamp.pixels().count_ones()).sum();
        covered_pixels as usize + LANES <= self.stamps.len() * LANES * 3 / 4
    }

    /// Shades `colors` in two steps. `prepare` makes `N` values for each pixel from a block's index and its present
    /// colours. `finish` makes colours of those values; it may get lanes from any blocks, and must treat each by
    /// itself.
    ///
    /// `N` must be from 1 to [`MAX_COMPACTED_VALUES`], which is checked when the caller is compiled.
    #[inline(always)]
    pub fn shade_compacted<S: Simd, const N: usize>(
        &self,
        simd: S,
        colors: &mut [Lanes<i32>],
        prepare: impl Fn(usize, i32x16<S>) -> [f32x16<S>; N],
        finish: impl Fn([f32x16<S>; N]) -> i32x16<S>,
    ) {
        const { assert!(N >= 1 && N <= MAX_COMPACTED_VALUES, "a pixel carries 1 to MAX_COMPACTED_VALUES values") };

        if !self.gains_from_compaction() {
            for (index, block) in colors.iter_mut().enumerate() {
                *block = finish(prepare(index, block.load(simd))).into();
            }
            return;
        }

        // Compress the covered pixels' values into rows.
        let rows = &mut self.scratch.compacted.borrow_mut().0[..N];
        let mut count = 0;
        for (index, (stamp, block)) in self.stamps.iter().zip(&*colors).enumerate() {
            let pixels = stamp.pixels();
            for (row, value) in rows.iter_mut().zip(prepare(index, block.load(simd))) {
                store_compressed(compress(value.bitcast(), pixels), pixels, &mut row[count..]);
            }
            count += pixels.count_ones() as usize;
        }

        // Shade them. The colours replace the first row.
        for start in (0..count).step_by(LANES) {
            let mut values = [f32x16::splat(simd, 0.0); N];
            for (value, row) in values.iter_mut().zip(&*rows) {
                *value = i32x16::from_slice(simd, &row[start..start + LANES]).bitcast();
            }
            finish(values).store_slice(&mut rows[0][start..start + LANES]);
        }

        // Expand the colours back into their blocks.
        let mut shaded = &rows[0][..];
        for (stamp, block) in self.stamps.iter().zip(colors) {
            *block = expand_load(simd, shaded, stamp.pixels()).into();
            shaded = &shaded[stamp.pixels().count_ones() as usize..];
        }
    }
}
