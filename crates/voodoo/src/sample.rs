//! One texture unit: its level of detail, its filter and its combiner.

use std::sync::Arc;

use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::simd::{LANES, Lanes, Window, Windows, lookup16, set_bits};
use rastrum_raster::texture::block_corners;

use crate::Tmu;
use crate::combine::Combiner;
use crate::pixels::{FOUR_BY_FOUR, spread};
use crate::planes::field;
use crate::texture::{MARGIN, Texture};
use crate::tile::{BATCH, Batch};

/// At each pixel of a batch: s and t in whole sixteenths of level 0's texels, and how many of those texels it spans.
pub(crate) type Places = [[Lanes<f32>; 3]; BATCH];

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
    pub fn run<S: Simd>(&self, simd: S, batch: &Batch<'_>, places: &mut Places, outputs: &mut [Lanes<i32>; BATCH]) {
        let set = self.set % 2;
        for (stamp, [s, t, lod]) in batch.stamps.iter().zip(&mut *places) {
            let iterators = batch.iterators(simd, stamp);
            let oow = iterators.at(self.oow);
            let w = f32x16::splat(simd, 1.0) / oow.abs().max(1e-30);
            let sixteenths = oow.simd_gt(0.0).select(w * 16.0, f32x16::splat(simd, 0.0));
            for (place, field) in [(s, field::SOW[set]), (t, field::SOW[set] + 1)] {
                *place = (iterators.at(field) * sixteenths).max(-1e9).min(1e9).floor().into();
            }
            *lod = (w * iterators.planes.stretch[set]).into();
        }

        let others = if self.combiner.passes_on(false) { None } else { Some(*outputs) };
        let wanted = (1 << batch.stamps.len()) - 1;
        let left = match self.tmu.bilinear {
            [true, true] if !self.dithers_lod => self.read_windows::<S, 2>(simd, places, wanted, outputs),
            [false, false] if !self.dithers_lod => self.read_windows::<S, 1>(simd, places, wanted, outputs),
            _ => wanted,
        };
        for block in set_bits(left).map(|block| block % BATCH) {
            let [s, t, stretch] = &places[block];
            let (place, lod) =
                ([s.load(simd).to_int(), t.load(simd).to_int()], self.level_of_detail(stretch.load(simd)));
            outputs[block] = self.texels(place, &lod.into(), batch.stamps[block].mask).into();
        }
        if let Some(others) = &others {
            for ((output, other), [.., stretch]) in outputs.iter_mut().zip(others).zip(&places[..batch.stamps.len()]) {
                *output =
                    self.combined(output.load(simd), other.load(simd), self.level_of_detail(stretch.load(simd))).into();
            }
        }
    }

    /// Reads `TAPS` by `TAPS` texels a pixel for the blocks that lie in one window of one level, and gives the rest.
    /// The windows are guessed from the blocks' corners, sixteen at once, and each guess is then checked.
    #[inline(never)]
    #[simd]
    fn read_windows<S: Simd, const TAPS: usize>(
        &self,
        simd: S,
        places: &Places,
        wanted: u64,
        outputs: &mut [Lanes<i32>; BATCH],
    ) -> u64 {
        let [least, most] = extremes(block_corners(simd, places, 2));
        let (level, table) = (self.level_of_detail(least) >> 8, &self.texture.table);
        let (shift, width) = (lookup16(table[1].load(simd), level), lookup16(table[2].load(simd), level));
        let (half, stride) = (8 * (TAPS as i32 - 1), width + MARGIN as i32);
        let (mut corner, mut span) = (lookup16(table[0].load(simd), level), i32x16::splat(simd, 0));
        // For each axis, in sixteenths: where the window starts, and the last position that clamping allows.
        let mut limits = [[Lanes::default(); 2]; 2];
        for axis in 0..2 {
            let ([least, most], side) =
                (extremes(block_corners(simd, places, axis)), lookup16(table[2 + axis].load(simd), level));
            let mut ends: [i32x16<S>; 2] = [least.to_int(), most.to_int()];
            for end in &mut ends {
                *end = ((*end >> shift) - half) >> 4;
                *end = if self.tmu.clamps[axis] { (*end).max(0).min(side - 1) } else { *end };
            }
            corner += if axis == 0 { ends[0] & (side - 1) } else { (ends[0] & (side - 1)) * stride };
            (span, limits[axis]) = (span.max(ends[1] - ends[0]), [(ends[0] << 4).into(), ((side - 1) << 4).into()]);
        }
        let has_window = (self.level_of_detail(most) >> 8).simd_eq(level) & span.simd_le((MARGIN - TAPS) as i32);
        let (has_window, windows) =
            (has_window.to_bitmask() & wanted, Windows::new(corner, stride, span + TAPS as i32));

        let (mut left, shift, reach, most) =
            (wanted & !has_window, Lanes::from(shift), Lanes::from((span + 1) << 4), Lanes::from(most));
        windows.for_each(
            simd,
            &self.texture.texels,
            has_window,
            #[inline(always)]
            |block, window| {
                let mut at = [i32x16::splat(simd, 0); 2];
                for (axis, [start, last]) in limits.iter().enumerate() {
                    let position = (places[block][axis].load(simd).to_int::<i32x16<S>>() >> shift[block] as u32) - half;
                    at[axis] =
                        if self.tmu.clamps[axis] { position.max(0).min(last[block]) } else { position } - start[block];
                }
                let is_inside = at[0].cast_unsigned().max(at[1].cast_unsigned()).simd_lt(reach[block] as u32);
                if (is_inside & places[block][2].load(simd).simd_le(most[block])).all_true() {
                    outputs[block] =
                        if TAPS == 1 { window.at([at[0] >> 4, at[1] >> 4]) } else { bilinear(window, at) }.into();
                } else {
                    left |= 1 << block;
                }
            },
        );
        left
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
                true => {
                    let (window, [x, y]) = grid.window(at[0] >> 4, at[1] >> 4, 2);
                    bilinear(window, [x << 4 | at[0] & smooth & 15, y << 4 | at[1] & smooth & 15])
                }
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

#[inline(always)]
fn extremes<S: Simd>([a, b, c, d]: [f32x16<S>; 4]) -> [f32x16<S>; 2] {
    [a.min(b).min(c.min(d)), a.max(b).max(c.max(d))]
}

/// The filtered texels at positions in sixteenths. The weighted sum just fits 16 bits.
#[inline(always)]
fn bilinear<S: Simd>(window: Window<'_>, at: [i32x16<S>; 2]) -> i32x16<S> {
    window.filter::<S, 4, 1>(
        at,
        #[inline(always)]
        |[a, b, c, d], [across, down]| {
            let (top, bottom) = ((a << 4) + (b - a) * across, (c << 4) + (d - c) * across);
            ((top << 4) + (bottom - top) * down) >> 8
        },
    )
}
