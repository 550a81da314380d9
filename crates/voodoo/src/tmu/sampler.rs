//! Texture sampling in general: each pixel of a block may have its own mipmap and its own filter.

use std::sync::Arc;

use fearless_simd::{i32x16, mask32x16, prelude::*};
use rastrum_raster::simd::{LANES, Lanes};

use crate::state::drawing::State;
use crate::state::modes::Mipmap;
use crate::state::tmu::Tmu;
use crate::tmu::filter::{Bilinear, Filter, ONE_TEXEL, TEXEL_BITS};
use crate::tmu::lod::{LOD_BITS, LodSelector};
use crate::tmu::texture::Texture;

/// A texture, and how it is addressed and filtered.
#[derive(Clone)]
pub(super) struct Sampler {
    pub texture: Arc<Texture>,
    pub lod: LodSelector,
    /// For s and for t: whether the coordinate clamps at the edge, instead of wrapping.
    pub clamps: [bool; 2],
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
            minifies_bilinear,
            magnifies_bilinear,
        }
    }

    /// The filtered texels of one block, right in at least the lanes whose bits are set in `pixels`.
    ///
    /// `coordinates` are s, t and the footprint, as in [`Coordinates`](super::coordinates::Coordinates).
    #[inline(always)]
    pub fn sample_block<S: Simd>(&self, simd: S, coordinates: &[Lanes<f32>; 3], pixels: u64) -> i32x16<S> {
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

        // One mipmap at a time: most blocks lie within one, and the rest within two.
        let mut texels = i32x16::splat(simd, 0);
        let mut remaining = pixels;
        while remaining != 0 {
            let whole_lod = lod_by_lane[remaining.trailing_zeros() as usize % LANES] >> LOD_BITS;
            let (level, grid) = self.texture.level(whole_lod);
            let s = address((s >> level.lod) - offset, level.size[0], self.clamps[0]);
            let t = address((t >> level.lod) - offset, level.size[1], self.clamps[1]);
            let filtered = if self.minifies_bilinear || self.magnifies_bilinear {
                let (window, [x, y]) = grid.window(s >> TEXEL_BITS, t >> TEXEL_BITS, Bilinear::TAPS as u32);
                let fraction = bilinear & (ONE_TEXEL - 1);
                Bilinear::read(window, [x << TEXEL_BITS | s & fraction, y << TEXEL_BITS | t & fraction])
            } else {
                grid.at(s >> TEXEL_BITS, t >> TEXEL_BITS)
            };
            let in_level: mask32x16<S> = (lod >> LOD_BITS).simd_eq(whole_lod);
            texels = in_level.select(filtered, texels);
            remaining &= !in_level.to_bitmask();
        }
        texels
    }
}

/// Clamps or wraps a fixed-point position into a mipmap of `size` texels, which is a power of two.
#[inline(always)]
fn address<S: Simd>(position: i32x16<S>, size: i32, clamps: bool) -> i32x16<S> {
    let end = size << TEXEL_BITS;
    if clamps { position.max(0).min(end - ONE_TEXEL) } else { position & (end - 1) }
}
