//! Texture sampling in general: each pixel of a block may have its own mipmap and its own filter.

use std::sync::Arc;

use fearless_simd::{i32x16, mask32x16, prelude::*};
use rastrum_raster::simd::{LANES, Lanes, filter_sixteenths};

use crate::state::drawing::State;
use crate::state::modes::Mipmap;
use crate::state::tmu::Tmu;
use crate::tmu::filter::{Bilinear, Filter, ONE_TEXEL, TEXEL_BITS};
use crate::tmu::layout::Level;
use crate::tmu::lod::{LOD_BITS, LodSelector};
use crate::tmu::texture::{Texels, Texture};

/// A texture, and how it is addressed and filtered.
#[derive(Clone)]
pub(super) struct Sampler {
    pub texture: Arc<Texture>,
    pub lod: LodSelector,
    /// For s and for t: whether the coordinate clamps at the edge, instead of wrapping.
    pub clamps: [bool; 2],
    /// For s and for t: whether every second repeat is reflected, where the coordinate does not clamp.
    mirrors: [bool; 2],
    pub minifies_bilinear: bool,
    pub magnifies_bilinear: bool,
}

impl Sampler {
    pub fn new(state: &State, tmu: &Tmu, texture: Arc<Texture>) -> Self {
        let dithers_lod = tmu.mipmap == Mipmap::NearestDithered && state.allows_mipmap_dither;
        let [minifies_bilinear, magnifies_bilinear] = tmu.bilinear;
        Self {
            lod: LodSelector::new(texture.chain(), tmu.lod_bias, dithers_lod),
            texture,
            clamps: tmu.clamps,
            mirrors: [0, 1].map(|axis| tmu.mirrors[axis] && !tmu.clamps[axis]),
            minifies_bilinear,
            magnifies_bilinear,
        }
    }

    /// Whether all pixels have one filter, and a block's texels mostly are a rectangle of one mipmap.
    pub fn suits_windows(&self) -> bool {
        self.minifies_bilinear == self.magnifies_bilinear && !self.lod.dithers && self.mirrors == [false; 2]
    }

    /// The filtered texels of one block, right in at least the lanes whose bits are set in `pixels`.
    ///
    /// `coordinates` are s, t and the footprint, as in [`Coordinates`](super::coordinates::Coordinates).
    #[inline(always)]
    pub fn sample_block<S: Simd>(
        &self,
        simd: S,
        source: Texels<'_>,
        coordinates: &[Lanes<f32>; 3],
        pixels: u64,
    ) -> i32x16<S> {
        let [s, t, footprint] = coordinates;
        let s: i32x16<S> = s.load(simd).to_int();
        let t: i32x16<S> = t.load(simd).to_int();
        let lod = self.lod.select(footprint.load(simd));
        let lod_by_lane = Lanes::from(lod);

        // All ones where the filter is bilinear. A point sample is a bilinear one without its offset and fractions.
        let bilinear = lod.simd_eq(self.lod.min).select(
            i32x16::splat(simd, -i32::from(self.magnifies_bilinear)),
            i32x16::splat(simd, -i32::from(self.minifies_bilinear)),
        );
        let offset = bilinear & Bilinear::OFFSET;
        let fraction = bilinear & (ONE_TEXEL - 1);

        // One mipmap at a time: most blocks lie within one, and the rest within two.
        let mut texels = i32x16::splat(simd, 0);
        let mut remaining = pixels;
        while remaining != 0 {
            let whole_lod = lod_by_lane[remaining.trailing_zeros() as usize % LANES] >> LOD_BITS;
            let in_level: mask32x16<S> = (lod >> LOD_BITS).simd_eq(whole_lod);
            let level = &self.texture.layout.levels[whole_lod as usize];
            let s = self.address(0, (s >> level.lod) - offset, level, fraction);
            let t = self.address(1, (t >> level.lod) - offset, level, fraction);
            let filtered = self.filter(source, level, [s, t], remaining & in_level.to_bitmask());
            texels = in_level.select(filtered, texels);
            remaining &= !in_level.to_bitmask();
        }
        texels
    }

    /// Clamps, mirrors or wraps a fixed-point position along an axis of `level`. Of the fraction bits, those are kept
    /// that are set in `fraction`.
    #[inline(always)]
    fn address<S: Simd>(&self, axis: usize, position: i32x16<S>, level: &Level, fraction: i32x16<S>) -> i32x16<S> {
        let end = level.size[axis] << TEXEL_BITS;
        let mut position = position & (fraction | -ONE_TEXEL);
        if self.mirrors[axis] {
            // Reflecting a position exchanges its two taps together with their weights.
            let in_period = position & (2 * end - 1);
            position = in_period.min(-in_period + (2 * end - ONE_TEXEL));
        }
        if self.clamps[axis] || self.mirrors[axis] {
            position.max(0).min(end - ONE_TEXEL)
        } else {
            position & (end - 1)
        }
    }

    /// The filtered texels at positions within `level`, right in at least the lanes whose bits are set in `pixels`.
    #[inline(always)]
    fn filter<S: Simd>(&self, source: Texels<'_>, level: &Level, [s, t]: [i32x16<S>; 2], pixels: u64) -> i32x16<S> {
        let is_bilinear = self.minifies_bilinear || self.magnifies_bilinear;
        let x = s >> TEXEL_BITS;
        let y = t >> TEXEL_BITS;
        match source {
            Texels::Decoded(texels) if is_bilinear => {
                let (window, [x, y]) = level.grid(texels).window(x, y, Bilinear::TAPS as u32);
                Bilinear::read(window, [x << TEXEL_BITS | s & (ONE_TEXEL - 1), y << TEXEL_BITS | t & (ONE_TEXEL - 1)])
            }
            Texels::Decoded(texels) => level.grid(texels).at(x, y),
            Texels::Encoded(encoded) if is_bilinear => filter_sixteenths(encoded.squares(level, x, y, pixels), [s, t]),
            Texels::Encoded(encoded) => encoded.at(level, x, y, pixels),
        }
    }
}
