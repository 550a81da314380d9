//! One texture unit: its level of detail, its filter and its combiner.

use std::sync::Arc;

use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*, u16x32};
use fearless_simd_macros::simd;
use rastrum_raster::{LANES, Lanes};

use crate::Tmu;
use crate::combine::Combiner;
use crate::pixels::{FOUR_BY_FOUR, join, split, spread};
use crate::planes::field;
use crate::texture::Texture;
use crate::tile::{BATCH, Batch};

/// A unit that a draw uses.
#[derive(Clone)]
pub(crate) struct Unit {
    pub tmu: Tmu,
    pub texture: Arc<Texture>,
    pub combiner: Combiner,
    /// Which of a vertex's two sets of coordinates it reads, and the field that it divides them by.
    pub set: usize,
    pub oow: usize,
    pub dithers_lod: bool,
}

impl Unit {
    /// Replaces `outputs`, which hold those of the unit before it, with its own.
    #[inline(never)]
    #[simd]
    pub fn run<S: Simd>(&self, simd: S, batch: &Batch<'_>, outputs: &mut [Lanes<i32>; BATCH]) {
        // Two short loops overlap their divisions and loads better than one long one.
        let mut places = [[Lanes::default(); 3]; BATCH];
        for (stamp, [s, t, lod]) in batch.stamps.iter().zip(&mut places) {
            let iterators = batch.iterators(simd, stamp);
            let oow = iterators.at(self.oow);
            let w = f32x16::splat(simd, 1.0) / oow.abs().max(1e-30);
            let sixteenths = oow.simd_gt(0.0).select(w * 16.0, f32x16::splat(simd, 0.0));
            for (place, field) in [(s, field::SOW[self.set]), (t, field::SOW[self.set] + 1)] {
                *place = (iterators.at(field) * sixteenths).max(-1e9).min(1e9).floor().to_int::<i32x16<S>>().into();
            }
            *lod = self.level_of_detail(w * iterators.planes.stretch[self.set]).into();
        }

        let is_plain = self.combiner.passes_on(false);
        for ((stamp, [s, t, lod]), output) in batch.stamps.iter().zip(&places).zip(outputs) {
            let texels = self.texels([s.load(simd), t.load(simd)], lod, stamp.mask);
            *output = if is_plain { texels } else { self.combined(texels, output.load(simd), lod.load(simd)) }.into();
        }
    }

    /// With eight fraction bits, from the texels of level 0 to a pixel.
    #[inline(always)]
    fn level_of_detail<S: Simd>(&self, texels: f32x16<S>) -> i32x16<S> {
        // A float's bits are its logarithm at powers of two, and a parabola mends the rest to within 2/256.
        let straight = (texels.bitcast::<i32x16<S>>() >> 15) - (127 << 8);
        let fraction = straight & 0xFF;
        let mut lod = straight + ((fraction * (-fraction + 256) * 89) >> 16) + i32::from(self.tmu.lod_bias) * 64;
        if self.dithers_lod {
            lod += FOUR_BY_FOUR.load(texels.simd) << 4;
        }
        let chain = self.texture.chain();
        lod.max(i32::from(chain.largest) << 8).min(i32::from(chain.smallest) << 8)
    }

    /// The filtered texels at `place`, in sixteenths of level 0's, for the lanes in `wanted`.
    #[inline(always)]
    fn texels<S: Simd>(&self, place: [i32x16<S>; 2], lods: &Lanes<i32>, mut wanted: u64) -> i32x16<S> {
        let simd = place[0].simd;
        let (lod, [minify, magnify]) = (lods.load(simd), self.tmu.bilinear);
        let is_magnified = lod.simd_eq(i32::from(self.texture.chain().largest) << 8);
        // All ones where the filter is bilinear. A point sample is one without its offset or its fractions.
        let smooth =
            is_magnified.select(i32x16::splat(simd, -i32::from(magnify)), i32x16::splat(simd, -i32::from(minify)));
        let mut texels = smooth;
        // Most blocks lie within one level, and the rest within two.
        while wanted != 0 {
            let level = lods[wanted.trailing_zeros() as usize % LANES] >> 8;
            let (mipmap, grid) = self.texture.mipmap(level);
            let mut at = place;
            for axis in 0..2 {
                let (position, side) = ((place[axis] >> mipmap.lod) - (smooth & 8), mipmap.size[axis] << 4);
                at[axis] = if self.tmu.clamps[axis] { position.max(0).min(side - 16) } else { position & (side - 1) };
            }
            let found = match minify || magnify {
                true => bilinear(grid.squares(at[0] >> 4, at[1] >> 4), at[0] & smooth, at[1] & smooth),
                false => grid.at(at[0] >> 4, at[1] >> 4),
            };
            let here: mask32x16<S> = (lod >> 8).simd_eq(level);
            texels = here.select(found, texels);
            wanted &= !here.to_bitmask();
        }
        texels
    }

    #[inline(always)]
    fn combined<S: Simd>(&self, local: i32x16<S>, other: i32x16<S>, lod: i32x16<S>) -> i32x16<S> {
        let Tmu { detail_bias, detail_scale, detail_most, blends_levels, .. } = self.tmu;
        let detail = ((-lod + (i32::from(detail_bias) << 8)).max(0) << u32::from(detail_scale % 8)) >> 8;
        let extras = [spread(detail.min(i32::from(detail_most))), spread(lod & 0xFF)];
        self.combiner.apply(local, other, extras, blends_levels.then_some(-(lod >> 8 & 1)))
    }
}

/// Mixes four texels, row by row, by the low four bits of `x` and `y`. The weighted sum just fits 16 bits.
#[inline(always)]
fn bilinear<S: Simd>(taps: [i32x16<S>; 4], x: i32x16<S>, y: i32x16<S>) -> i32x16<S> {
    let (across, down): (u16x32<S>, u16x32<S>) = (((x & 15) * 0x1_0001).bitcast(), ((y & 15) * 0x1_0001).bitcast());
    let (mut mixed, b, c, d) = (split(taps[0]), split(taps[1]), split(taps[2]), split(taps[3]));
    for half in 0..2 {
        let top = (mixed[half] << 4) + (b[half] - mixed[half]) * across;
        let bottom = (c[half] << 4) + (d[half] - c[half]) * across;
        mixed[half] = ((top << 4) + (bottom - top) * down) >> 8;
    }
    join(mixed)
}
