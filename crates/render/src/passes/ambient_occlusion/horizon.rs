//! The estimator: horizon-based ambient occlusion (HBAO), after Bavoil, Sainz and Dimitrov, "Image-Space Horizon-Based
//! Ambient Occlusion" (2008).
//!
//! In each direction on the screen, the highest tap gives the horizon's elevation above the tangent plane. A horizon
//! at an angle hides the square of its sine of the cosine-weighted sky, so no root is taken. A tap counts for less the
//! farther away it is in space, which keeps dark halos from what lies well behind a silhouette.
//!
//! Successive rows take different taps, and the blur averages them (interleaved sampling).

use std::f32::consts::{GOLDEN_RATIO, TAU};

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::dispatch;
use rastrum_raster::simd::{LANES, at_least};

use crate::math::vector::clamp_to;
use crate::passes::ambient_occlusion::Workers;
use crate::passes::ambient_occlusion::float_image::{FloatImage, load};
use crate::passes::ambient_occlusion::surface::Surfaces;

/// Each tap leaves a faint copy of an occluder's outline. Sixteen directions of two taps leave half as much of that as
/// eight of four.
const DIRECTIONS: usize = 16;
const TAPS_PER_DIRECTION: usize = 2;
/// After this many rows, the taps repeat.
const PATTERNS: usize = 4;

/// The squared sine of the elevation below which a horizon hides nothing: 10 degrees. It covers rounding, and the
/// facets of a surface that is meant to be smooth.
const BIAS: f32 = 0.03;
/// How many radii above or below a texel a point still occludes it. With 1, a hole that is seen at a slant stays
/// bright, since the rim that shows is the far side of it.
const REACH_IN_HEIGHT: f32 = 1.7;
/// Makes up for what the falloff and the bias take away, and for occluders that the depth buffer does not show.
const INTENSITY: f32 = 3.0;
/// Light that has bounced reaches even the deepest hole.
const MAX_OCCLUSION: f32 = 0.85;

/// A place to look at, in texels from the one that is occluded.
#[derive(Clone, Copy, Default)]
struct Tap {
    x: isize,
    y: isize,
    /// The same, as floats.
    offset: [f32; 2],
    length_squared: f32,
    /// The falloff of a point that is level with the texel.
    level_falloff: f32,
}

/// The taps of one row.
struct Pattern {
    directions: [[Tap; TAPS_PER_DIRECTION]; DIRECTIONS],
    /// In texels.
    radius: f32,
}

/// Sets `estimates` to the occlusion of each texel by what lies within `radius` texels. It is always finite.
pub(super) fn estimate(workers: Workers, surfaces: &Surfaces, radius: f32, estimates: &mut FloatImage) {
    let patterns: [Pattern; PATTERNS] = std::array::from_fn(|row| Pattern::new(row, radius.max(1.0)));
    estimates.resize(surfaces.depths.width(), surfaces.depths.height());
    estimates.for_each_row(workers.pool, &|y, row| {
        let pattern = &patterns[y as usize % PATTERNS];
        dispatch!(workers.instructions, simd => pattern.estimate_row(simd, surfaces, y, row));
    });
}

impl Pattern {
    /// Each row turns the directions a little, and each direction staggers its taps. They crowd towards the middle.
    fn new(row: usize, radius: f32) -> Self {
        /// Neighbouring rows are turned far apart, so that even two of them are spread evenly.
        const TURNS: [usize; PATTERNS] = [0, 2, 1, 3];

        let mut directions = [[Tap::default(); TAPS_PER_DIRECTION]; DIRECTIONS];
        for (direction, taps) in directions.iter_mut().enumerate() {
            let turn = (direction * PATTERNS + TURNS[row]) as f32 + 0.5;
            let (sin, cos) = libm::sincosf(turn * TAU / (DIRECTIONS * PATTERNS) as f32);
            let stagger = (direction as f32 * GOLDEN_RATIO + TURNS[row] as f32 / PATTERNS as f32).fract();
            for (index, tap) in taps.iter_mut().enumerate() {
                let fraction = (index as f32 + stagger) / TAPS_PER_DIRECTION as f32;
                let length = 1.0 + (radius - 1.0) * fraction * fraction;
                let x = (cos * length).round();
                let y = (sin * length).round();
                let length_squared = x * x + y * y;
                let level_falloff = 1.0 - length_squared / (radius * radius);
                *tap = Tap { x: x as isize, y: y as isize, offset: [x, y], length_squared, level_falloff };
            }
        }
        Self { directions, radius }
    }

    #[simd]
    fn estimate_row<S: Simd>(&self, simd: S, surfaces: &Surfaces, y: isize, row: &mut [f32]) {
        let mut tap_rows: [[&[f32]; TAPS_PER_DIRECTION]; DIRECTIONS] = Default::default();
        for (tap_row, tap) in tap_rows.as_flattened_mut().iter_mut().zip(self.directions.as_flattened()) {
            *tap_row = surfaces.depths.row(y + tap.y);
        }
        let reach = self.radius * REACH_IN_HEIGHT;
        let falloff_per_height_squared = -(reach * reach).recip();
        let zero = f32x16::splat(simd, 0.0);

        for (run, estimates) in row.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
            let x = (run * LANES) as isize;
            let Some(planes) = surfaces.planes(simd, x, y) else {
                *estimates = [0.0; LANES];
                continue;
            };
            // Each squared sine below lacks this factor, which is applied once to their sum.
            let cos_squared = planes.cos_squared();
            let bias = f32x16::splat(simd, BIAS) / cos_squared;

            let mut sum = zero;
            for (taps, tap_rows) in self.directions.iter().zip(&tap_rows) {
                let mut horizon = zero;
                for (tap, tap_row) in taps.iter().zip(tap_rows) {
                    let height = planes.height_of(load(simd, tap_row, x + tap.x));
                    let above_plane = height - planes.height_at(tap.offset);
                    let height_squared = height * height;
                    let distance_squared = height_squared + tap.length_squared;
                    let signed_sin_squared = above_plane * above_plane.abs() / distance_squared;
                    let falloff = (height_squared * falloff_per_height_squared + tap.level_falloff).max(0.0);
                    // Wherever the falloff depends on how `max` treats NaN, the other factor is NaN too.
                    let hidden = (signed_sin_squared - bias) * falloff;
                    horizon = at_least(hidden, horizon);
                }
                sum += horizon;
            }
            *estimates = clamp_to(sum * cos_squared * (INTENSITY / DIRECTIONS as f32), MAX_OCCLUSION).to_array();
        }
    }
}
