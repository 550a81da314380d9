//! Specular light: an octahedral map for each step of roughness, all in one atlas.
//!
//! A level's texels lie on the corners of its grid, not in the middles. Those on the square's edge therefore stand for
//! the same directions as their twins across the fold, and bilinear filtering is seamless without a border.

use std::borrow::Cow;

use fearless_simd::{f32x16, i32x16, prelude::*};
use rastrum_raster::simd::{Grid, LANES, Lanes, lookup16};

use crate::environment::octahedral;
use crate::environment::rgb9e5::TexelSum;
use crate::math::vector::{Vec3x16, clamp_to, one_minus, saturate};

/// Levels are evenly spaced in perceptual roughness, from a mirror's 0 to 1.
pub(super) const LEVEL_COUNT: usize = 9;

/// The greatest coordinate in a level, as a fraction of its side: short of 1, so that the next texel is in it too.
const MAX_COORDINATE: f32 = 1.0 - f32::EPSILON;

/// The perceptual roughness of a level.
pub(super) fn roughness_of(level: usize) -> f32 {
    level as f32 / (LEVEL_COUNT - 1) as f32
}

/// Where the levels are in their atlas.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// The [`Place`] of each level, as the low three fields of [`Self::FIELD_BITS`], so that one permute finds it.
    places: Lanes<i32>,
    pub width: usize,
    pub height: usize,
}

/// One level's square of the atlas.
pub(super) struct Place {
    pub left: usize,
    pub top: usize,
    /// The steps from one edge to the other, which is one fewer than the texels.
    pub side: usize,
}

impl Layout {
    const FIELD_BITS: u32 = 10;
    const FIELD_MASK: i32 = (1 << Self::FIELD_BITS) - 1;

    /// Puts levels of these `sides` on shelves as wide as the first. Sides must not grow, and must be even, so that
    /// the octahedron's edges run through texels.
    pub const fn new(sides: [usize; LEVEL_COUNT]) -> Self {
        let width = sides[0] + 1;
        let mut places = Lanes([0; LANES]);
        let mut left = width;
        let mut top = 0;
        let mut height = 0;
        let mut level = 0;
        while level < LEVEL_COUNT {
            let side = sides[level];
            if left + side >= width {
                left = 0;
                top = height;
                height += side + 1;
            }
            assert!(side.is_multiple_of(2) && top + side < height && height <= Self::FIELD_MASK as usize);
            places.0[level] = (left | top << Self::FIELD_BITS | side << (2 * Self::FIELD_BITS)) as i32;
            left += side + 1;
            level += 1;
        }
        // Lanes of roughness 1 may look up the level after the last, to give it no weight.
        places.0[LEVEL_COUNT] = places.0[LEVEL_COUNT - 1];
        Self { places, width, height }
    }

    pub fn place(&self, level: usize) -> Place {
        let field = |index: u32| (self.places[level] >> (index * Self::FIELD_BITS) & Self::FIELD_MASK) as usize;
        Place { left: field(0), top: field(1), side: field(2) }
    }
}

/// The prefiltered levels of one environment.
pub(super) struct Radiance {
    pub layout: Layout,
    /// The atlas, in RGB9E5.
    pub texels: Cow<'static, [i32]>,
    /// The radiance that a texel of 1 stands for, which lets a map in any units fit the texels' range.
    pub scale: f32,
}

impl Radiance {
    /// Filters bilinearly in the two levels about each lane's `roughness`, and blends them.
    #[inline(always)]
    pub fn at<S: Simd>(&self, simd: S, direction: Vec3x16<S>, roughness: f32x16<S>) -> Vec3x16<S> {
        let [x, y] = octahedral::point_of(direction);
        let uv = [clamp_to(x * 0.5 + 0.5, MAX_COORDINATE), clamp_to(y * 0.5 + 0.5, MAX_COORDINATE)];
        let (level, fraction) = split(saturate(roughness) * (LEVEL_COUNT - 1) as f32);

        let mut sum = TexelSum::zero(simd);
        self.add_level(&mut sum, level, uv, one_minus(fraction));
        if fraction.simd_gt(0.0).any_true() {
            self.add_level(&mut sum, level + 1, uv, fraction);
        }
        sum.color(self.scale)
    }

    #[inline(always)]
    fn add_level<S: Simd>(&self, sum: &mut TexelSum<S>, level: i32x16<S>, [u, v]: [f32x16<S>; 2], weight: f32x16<S>) {
        let place = lookup16(self.layout.places.load(level.simd), level);
        let left = place & Layout::FIELD_MASK;
        let top = (place >> Layout::FIELD_BITS) & Layout::FIELD_MASK;
        let side: f32x16<S> = (place >> (2 * Layout::FIELD_BITS)).to_float();
        let (column, across) = split(u * side);
        let (row, down) = split(v * side);

        let atlas = Grid { cells: &self.texels, stride: self.layout.width as u32 };
        let [top_left, top_right, bottom_left, bottom_right] = atlas.squares(left + column, top + row);
        let lower = weight * down;
        let upper = weight - lower;
        let upper_right = upper * across;
        let lower_right = lower * across;
        sum.add(top_left, upper - upper_right);
        sum.add(top_right, upper_right);
        sum.add(bottom_left, lower - lower_right);
        sum.add(bottom_right, lower_right);
    }
}

/// The whole part and the fraction of small numbers that are not negative.
#[inline(always)]
fn split<S: Simd>(value: f32x16<S>) -> (i32x16<S>, f32x16<S>) {
    let whole: i32x16<S> = value.to_int();
    (whole, value - whole.to_float::<f32x16<S>>())
}
