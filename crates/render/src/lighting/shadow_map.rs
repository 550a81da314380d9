//! Shadow look-up: comparing a point's depth, as a light sees it, with that light's shadow map.
//!
//! A map holds the nearest depth of a mesh's faces whichever way they face, so that a lone sheet casts a shadow too. A
//! point is moved along its normal before it is looked up, by as many texels as the filter reaches. That normal bias keeps
//! a surface from shadowing itself, and moves a shadow's edge no further than those texels.

use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::Affine3A;
use rastrum_raster::cover::DEPTH_TAG;
use rastrum_raster::simd::{Grid, prefetch_at};

use crate::lighting::cookie::CookieSampler;
use crate::math::vector::{Vec3x16, clamp_to, lerp, one_minus, reciprocal};

/// The fraction of its depth by which a point must lie behind the map's. It is well above what the tag's bits take.
const DEPTH_BIAS: f32 = 1.0 / 4096.0;

/// Where the four bilinear PCF taps lie, in texels: 0.75 either way from the point, less the half to a texel's centre.
const PCF_OFFSETS: [[f32; 2]; 4] = [[-1.25, -1.25], [0.25, -1.25], [-1.25, 0.25], [0.25, 0.25]];

/// How a shadow's edge is filtered.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum ShadowFilter {
    /// One comparison with the nearest texel.
    #[default]
    Hard,
    /// Percentage-closer filtering (PCF) with four bilinear taps.
    Pcf,
}

/// A square map of the depths that a light sees, with the light's cookie over the same square.
#[derive(Default)]
pub(crate) struct ShadowMap {
    /// From view space to the light's clip space, whose pixels are the map's texels.
    pub view_to_clip: Affine3A,
    /// Texels along a side.
    pub side: u32,
    /// How far a point is moved along its normal, as a fraction of its distance from the light.
    pub normal_bias: f32,
    pub filter: ShadowFilter,
    pub cookie: CookieSampler,
    /// Whether it has neither a caster nor a cookie, and so lets all light through. Its `depths` then mean nothing.
    pub is_blank: bool,
    /// The bits of each texel's 1/w, with the occluder's shadow group in place of the [`DEPTH_TAG`] bits.
    pub depths: Vec<i32>,
}

/// Sixteen points that have been projected onto a map, but not yet compared with it.
#[derive(Clone, Copy)]
pub(crate) struct ShadowQuery<S: Simd> {
    /// In texels.
    x: f32x16<S>,
    y: f32x16<S>,
    /// 1/w.
    depth: f32x16<S>,
    /// The points that get light if nothing is in the way, which are at most those on the map.
    pub is_in_beam: mask32x16<S>,
}

impl ShadowMap {
    /// The cookie times the shadow test, from 0 to 1, at points of a surface. `None` if none gets any light.
    #[inline(never)]
    #[simd]
    pub fn look_up<S: Simd>(
        &self,
        simd: S,
        position: Vec3x16<S>,
        normal: Vec3x16<S>,
        shadow_group: u8,
    ) -> Option<f32x16<S>> {
        if self.is_blank {
            return Some(f32x16::splat(simd, 1.0));
        }
        let query = self.query(self.to_biased_clip(position, normal));
        let is_unbounded = matches!(self.cookie, CookieSampler::Unbounded);
        // Nothing off the map can be in shadow, so without a cookie it is lit.
        let Some(query) = query else { return is_unbounded.then_some(f32x16::splat(simd, 1.0)) };
        let strength = self.strength(&query);
        let lit = self.resolve(&query, shadow_group) * strength;
        Some(if is_unbounded { lit + one_minus(strength) } else { lit })
    }

    /// Points of a surface in the light's clip space, after the normal bias.
    #[inline(always)]
    pub fn to_biased_clip<S: Simd>(&self, position: Vec3x16<S>, normal: Vec3x16<S>) -> Vec3x16<S> {
        let clip = position.transform_point(&self.view_to_clip);
        clip + normal.transform_vector(&self.view_to_clip.matrix3) * (clip.z * self.normal_bias)
    }

    /// Which triangles lie wholly beyond one side of the map, from their corners' x, y and w in the light's clip space.
    #[inline(always)]
    pub fn excludes<S: Simd>(&self, x: [f32x16<S>; 3], y: [f32x16<S>; 3], w: [f32x16<S>; 3]) -> mask32x16<S> {
        let side = self.side as f32;
        let is_left = x[0].simd_lt(0.0) & x[1].simd_lt(0.0) & x[2].simd_lt(0.0);
        let is_above = y[0].simd_lt(0.0) & y[1].simd_lt(0.0) & y[2].simd_lt(0.0);
        let is_right = x[0].simd_gt(w[0] * side) & x[1].simd_gt(w[1] * side) & x[2].simd_gt(w[2] * side);
        let is_below = y[0].simd_gt(w[0] * side) & y[1].simd_gt(w[1] * side) & y[2].simd_gt(w[2] * side);
        is_left | is_above | is_right | is_below
    }

    /// Projects points in the light's clip space onto the map. `None` if all are off the map.
    #[inline(always)]
    pub fn query<S: Simd>(&self, clip: Vec3x16<S>) -> Option<ShadowQuery<S>> {
        let Vec3x16 { x, y, z: w } = clip;
        let side = self.side as f32;
        let is_on_map = x.simd_gt(0.0) & y.simd_gt(0.0) & x.simd_lt(w * side) & y.simd_lt(w * side);
        if !is_on_map.any_true() {
            return None;
        }
        let depth = reciprocal(w);
        let x = clamp_to(x * depth, side);
        let y = clamp_to(y * depth, side);
        Some(ShadowQuery { x, y, depth, is_in_beam: is_on_map })
    }

    /// What arrives if nothing is in the way: the cookie, and 0 outside the beam.
    #[inline(always)]
    pub fn strength<S: Simd>(&self, query: &ShadowQuery<S>) -> f32x16<S> {
        let side = self.side as f32;
        let cookie = self.cookie.sample(query.x * (2.0 / side) - 1.0, query.y * (2.0 / side) - 1.0);
        query.is_in_beam.select(cookie, f32x16::splat(cookie.simd, 0.0))
    }

    /// Asks for the texels around a query's first point to be brought into the cache.
    #[inline(always)]
    pub fn prefetch<S: Simd>(&self, query: &ShadowQuery<S>) {
        let column: i32x16<S> = query.x.to_int();
        let row: i32x16<S> = query.y.to_int();
        let texel = self.depths.as_ptr().wrapping_add(column[0] as usize + row[0] as usize * self.side as usize);
        for rows_down in -1..3 {
            prefetch_at(query.x.simd, texel.wrapping_offset(rows_down * self.side as isize));
        }
    }

    /// The shadow test: the fraction of each point that no occluder hides.
    #[inline(always)]
    pub fn resolve<S: Simd>(&self, query: &ShadowQuery<S>, shadow_group: u8) -> f32x16<S> {
        let ShadowQuery { x, y, depth, .. } = *query;
        let side = self.side as f32;
        let test = ShadowTest {
            texels: Grid { cells: &self.depths, stride: self.side },
            reference: (depth * (1.0 + DEPTH_BIAS)).bitcast(),
            exempt_tag: if shadow_group == 0 { -1 } else { shadow_group.into() },
        };
        match self.filter {
            ShadowFilter::Hard => test.nearest(x.min(side - 1.0), y.min(side - 1.0)),
            ShadowFilter::Pcf => {
                // Leaves room for the second texel of a bilinear tap.
                let max = side - 1.01;
                let mut lit = f32x16::splat(x.simd, 0.0);
                for [right, down] in PCF_OFFSETS {
                    lit += test.bilinear(clamp_to(x + right, max), clamp_to(y + down, max));
                }
                lit * 0.25
            }
        }
    }
}

/// The depth comparison for sixteen points. Positive floats are ordered as their bits are, so it works on integers.
struct ShadowTest<'a, S: Simd> {
    texels: Grid<'a>,
    /// The bits of the 1/w above which an occluder is nearer to the light than the point is.
    reference: i32x16<S>,
    /// Occluders with this tag cast no shadow on these points.
    exempt_tag: i32,
}

impl<S: Simd> ShadowTest<'_, S> {
    /// 1 where the point is lit, and 0 where `texel` occludes it.
    #[inline(always)]
    fn compare(&self, texel: i32x16<S>) -> f32x16<S> {
        let is_lit = texel.simd_le(self.reference) | (texel & DEPTH_TAG).simd_eq(self.exempt_tag);
        is_lit.select(f32x16::splat(texel.simd, 1.0), f32x16::splat(texel.simd, 0.0))
    }

    #[inline(always)]
    fn nearest(&self, x: f32x16<S>, y: f32x16<S>) -> f32x16<S> {
        self.compare(self.texels.at(x.to_int(), y.to_int()))
    }

    /// Four comparisons, blended. `x` and `y` are measured from the first texel's centre.
    #[inline(always)]
    fn bilinear(&self, x: f32x16<S>, y: f32x16<S>) -> f32x16<S> {
        let [top_left, top_right, bottom_left, bottom_right] = self.texels.squares(x.to_int(), y.to_int());
        let top = lerp(self.compare(top_left), self.compare(top_right), x - x.floor());
        let bottom = lerp(self.compare(bottom_left), self.compare(bottom_right), x - x.floor());
        lerp(top, bottom, y - y.floor())
    }
}
