//! Costly shading on full vectors.
//!
//! A small triangle wins few of a block's pixels. Moving the values of those that it won together, and their colours
//! back, takes a few instructions a value, and light takes hundreds.

use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*};

use crate::shade::batch::{BATCH, Batch};
use crate::simd::lanes::{LANES, Lanes, store_selected};

const MOST_VALUES: usize = 16;

/// For each value, that of every pixel that was won, and room for a last store to overrun.
pub(crate) struct Packed([[i32; (BATCH + 1) * LANES]; MOST_VALUES]);

impl Default for Packed {
    fn default() -> Self {
        Self([[0; _]; _])
    }
}

impl Batch<'_> {
    /// Replaces each of `colors` by what `finish` makes of the values that `prepare` gives for its index and its
    /// pixels. `finish` may get lanes from any blocks, and must treat each by itself.
    #[inline(always)]
    pub fn shade_compacted<S: Simd, const N: usize>(
        &self,
        simd: S,
        colors: &mut [Lanes<i32>],
        prepare: impl Fn(usize, i32x16<S>) -> [f32x16<S>; N],
        finish: impl Fn([f32x16<S>; N]) -> i32x16<S>,
    ) {
        let won: u32 = self.stamps.iter().map(|stamp| stamp.pixels().count_ones()).sum();
        if won as usize + LANES > colors.len() * LANES * 3 / 4 {
            for (index, pixels) in colors.iter_mut().enumerate() {
                *pixels = finish(prepare(index, pixels.load(simd))).into();
            }
            return;
        }

        let (rows, mut count) = (&mut self.weighed.packed.borrow_mut().0[..N], 0);
        for (index, (stamp, pixels)) in self.stamps.iter().zip(&*colors).enumerate() {
            let won = mask32x16::from_bitmask(simd, stamp.pixels().into());
            for (row, value) in rows.iter_mut().zip(prepare(index, pixels.load(simd))) {
                store_selected(value.bitcast(), won, &mut row[count..]);
            }
            count += stamp.pixels().count_ones() as usize;
        }
        for start in (0..count).step_by(LANES) {
            let mut values = [f32x16::splat(simd, 0.0); N];
            for (value, row) in values.iter_mut().zip(&*rows) {
                *value = i32x16::from_slice(simd, &row[start..start + LANES]).bitcast();
            }
            finish(values).store_slice(&mut rows[0][start..start + LANES]);
        }
        let mut rest = &rows[0][..];
        for (stamp, pixels) in self.stamps.iter().zip(colors) {
            let won = mask32x16::from_bitmask(simd, stamp.pixels().into());
            *pixels = i32x16::from_slice(simd, &rest[..LANES]).expand(won).into();
            rest = &rest[stamp.pixels().count_ones() as usize..];
        }
    }
}
