//! The depth buffer at reduced resolution, with a tangent plane for each texel.
//!
//! Around a texel, the depth buffer is read as a height field: x and y are those of the screen, and *height* is depth
//! above the texel's own, all in texels. Depth is linear on the screen, so that space is a projective image of the
//! scene's. Planes stay planes in it and convex shapes stay convex, under any projection, and nothing is unprojected.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::dispatch;
use rastrum_raster::simd::LANES;

use crate::math::vector::reciprocal;
use crate::passes::ambient_occlusion::Workers;
use crate::passes::ambient_occlusion::float_image::{FloatImage, ROWS_PER_JOB, is_surface, load, load_phases};

/// A side is straight if its slope changes by less than this fraction from one pixel to the next.
const MAX_BEND: f32 = 0.5;
/// A side is the straighter if it bends less than the other by this fraction of the bend between the two.
const MIN_BEND_DIFFERENCE: f32 = 0.01;

/// How pixels and depths become texels and heights.
#[derive(Clone, Copy, Default)]
pub(super) struct Scale {
    /// Pixels along a side of a texel: 1, 2 or 4. A texel is the top left one of them.
    pub step: usize,
    /// See [`View::focal_length`](crate::camera::view::View::focal_length).
    pub focal_length: f32,
    pub is_orthographic: bool,
}

impl Scale {
    /// The height in texels of one unit of depth, around points at `depth`.
    #[inline(always)]
    pub fn height_per_depth<S: Simd>(self, depth: f32x16<S>) -> f32x16<S> {
        let at_target = f32x16::splat(depth.simd, self.focal_length / self.step as f32);
        if self.is_orthographic { at_target } else { at_target / depth }
    }
}

/// The surface that each texel shows.
#[derive(Default)]
pub(super) struct Surfaces {
    pub scale: Scale,
    /// Its rows are whole runs.
    pub depths: FloatImage,
    /// The rise in depth from one texel to the next, rightwards and downwards. It means nothing where no surface is.
    gradients: [FloatImage; 2],
}

/// The tangent planes of a run of texels. Lanes that show nothing hold no meaning, and may be NaN.
#[derive(Clone, Copy)]
pub(super) struct TangentPlanes<S: Simd> {
    pub depth: f32x16<S>,
    height_per_depth: f32x16<S>,
    slope_x: f32x16<S>,
    slope_y: f32x16<S>,
}

impl<S: Simd> TangentPlanes<S> {
    /// The height of points at `depth`.
    #[inline(always)]
    pub fn height_of(&self, depth: f32x16<S>) -> f32x16<S> {
        (depth - self.depth) * self.height_per_depth
    }

    /// The planes' own height at an offset in texels.
    #[inline(always)]
    pub fn height_at(&self, [x, y]: [f32; 2]) -> f32x16<S> {
        self.slope_x * x + self.slope_y * y
    }

    /// The squared cosine of the planes' slant. It turns a squared height above one into a squared distance from it.
    #[inline(always)]
    pub fn cos_squared(&self) -> f32x16<S> {
        reciprocal(self.slope_x * self.slope_x + self.slope_y * self.slope_y + 1.0)
    }
}

impl Surfaces {
    /// Takes the texels from the depths of `pixels`.
    pub fn downsample(&mut self, workers: Workers, pixels: &FloatImage, scale: Scale) {
        let width = pixels.width().div_ceil(scale.step).next_multiple_of(LANES);
        let height = pixels.height().div_ceil(scale.step);
        self.scale = scale;
        let [rightwards, downwards] = &mut self.gradients;
        let [depths, rightwards, downwards] = [&mut self.depths, rightwards, downwards].map(|image| {
            image.resize(width, height);
            image.values_mut().chunks_mut(width * ROWS_PER_JOB)
        });
        workers.pool.for_each(depths.zip(rightwards).zip(downwards).enumerate(), |_, (job, rows)| {
            let ((depths, rightwards), downwards) = rows;
            for (y, start) in (job * ROWS_PER_JOB..).zip((0..depths.len()).step_by(width)) {
                let row = [&mut *depths, rightwards, downwards].map(|rows| rows[start..][..width].as_chunks_mut().0);
                dispatch!(workers.instructions, simd => downsample_row(simd, pixels, scale.step, y, row));
            }
        });
    }

    /// The rise in depth from each texel of the run at (`x`, `y`) to the next, rightwards and downwards.
    #[inline(always)]
    pub fn gradients<S: Simd>(&self, simd: S, x: isize, y: isize) -> [f32x16<S>; 2] {
        let [rightwards, downwards] = &self.gradients;
        [load(simd, rightwards.row(y), x), load(simd, downwards.row(y), x)]
    }

    /// The planes of the run that starts at (`x`, `y`); `None` if it shows nothing.
    #[inline(always)]
    pub fn planes<S: Simd>(&self, simd: S, x: isize, y: isize) -> Option<TangentPlanes<S>> {
        let depth = load(simd, self.depths.row(y), x);
        if !is_surface(depth).any_true() {
            return None;
        }
        let [rightwards, downwards] = self.gradients(simd, x, y);
        let height_per_depth = self.scale.height_per_depth(depth);
        let slope_x = rightwards * height_per_depth;
        let slope_y = downwards * height_per_depth;
        Some(TangentPlanes { depth, height_per_depth, slope_x, slope_y })
    }
}

/// Fills one row of texels with their depths and their two gradients.
#[simd]
fn downsample_row<S: Simd>(simd: S, pixels: &FloatImage, step: usize, row: usize, texels: [&mut [[f32; LANES]]; 3]) {
    let [depths, rightwards, downwards] = texels;
    let y = (row * step) as isize;
    for (run, stored) in depths.iter_mut().enumerate() {
        let x = (run * LANES * step) as isize;
        let [depth, ..] = load_phases(simd, pixels.row(y), x, step);
        *stored = depth.to_array();
        if !is_surface(depth).any_true() {
            continue;
        }
        let mut across = [depth; 5];
        let mut down = [depth; 5];
        for offset in [-2, -1, 1, 2] {
            let index = (offset + 2) as usize;
            [across[index], ..] = load_phases(simd, pixels.row(y), x + offset, step);
            [down[index], ..] = load_phases(simd, pixels.row(y + offset), x, step);
        }
        rightwards[run] = (derivative(across) * step as f32).to_array();
        downwards[run] = (derivative(down) * step as f32).to_array();
    }
}

/// The derivative at the middle one of five depths in a line. It is taken on the side that runs straighter, so that it
/// does not reach across a silhouette or a crease.
#[inline(always)]
fn derivative<S: Simd>([first, before, middle, after, last]: [f32x16<S>; 5]) -> f32x16<S> {
    let backward = middle - before;
    let forward = after - middle;
    let backward_bend = (backward - (before - first)).abs();
    let forward_bend = (forward - (last - after)).abs();
    let is_backward = backward_bend.simd_lt(forward_bend);
    let straighter = is_backward.select(backward, forward);
    let bend = is_backward.select(backward_bend, forward_bend);

    // A face under three pixels wide has no straight side, and a point on a crease has two, between which rounding must
    // not choose. Both get the gentler slope, or none on a ridge (minmod).
    let is_straight = bend.simd_lt(straighter.abs() * MAX_BEND);
    let is_clear = (backward_bend - forward_bend).abs().simd_gt((forward - backward).abs() * MIN_BEND_DIFFERENCE);
    let minmod = backward.min(forward).max(backward.max(forward).min(0.0));
    (is_straight & is_clear).select(straighter, minmod)
}
