//! The depth buffer at reduced resolution, with a tangent plane for each texel.
//!
//! Around a texel, the depth buffer is read as a height field: x and y are those of the screen, and *height* is depth
//! above the texel's own, all in texels. Depth is linear on the screen, so that space is a projective image of the
//! scene's. Planes stay planes in it and convex shapes stay convex, under any projection, and nothing is unprojected.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::dispatch;
use rastrum_raster::simd::{LANES, Lanes};

use crate::math::vector::reciprocal;
use crate::passes::ambient_occlusion::Workers;
use crate::passes::ambient_occlusion::float_image::{FloatImage, ROWS_PER_JOB, is_surface, load, load_phases};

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
    /// For each run that shows anything, the rise in depth from one pixel to the next, rightwards and downwards.
    gradients: Vec<[Lanes<f32>; 2]>,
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
        let runs = pixels.width().div_ceil(scale.step * LANES);
        let height = pixels.height().div_ceil(scale.step);
        self.scale = scale;
        self.depths.resize(runs * LANES, height);
        self.gradients.resize(runs * height, Default::default());

        let depths = self.depths.values_mut().as_chunks_mut().0.chunks_mut(runs * ROWS_PER_JOB);
        let jobs = depths.zip(self.gradients.chunks_mut(runs * ROWS_PER_JOB));
        workers.pool.for_each(jobs.enumerate(), |_, (job, (depths, gradients))| {
            let rows = depths.chunks_mut(runs).zip(gradients.chunks_mut(runs));
            for (y, (depths, gradients)) in (job * ROWS_PER_JOB..).zip(rows) {
                dispatch!(workers.instructions, simd => downsample_row(simd, pixels, scale.step, y, depths, gradients));
            }
        });
    }

    /// The planes of the run that starts at (`x`, `y`); `None` if it shows nothing.
    #[inline(always)]
    pub fn planes<S: Simd>(&self, simd: S, x: isize, y: isize) -> Option<TangentPlanes<S>> {
        let depth = load(simd, self.depths.row(y), x);
        if !is_surface(depth).any_true() {
            return None;
        }
        let [rightwards, downwards] = &self.gradients[(y as usize * self.depths.width() + x as usize) / LANES];
        let height_per_depth = self.scale.height_per_depth(depth);
        let slope_per_gradient = height_per_depth * self.scale.step as f32;
        Some(TangentPlanes {
            depth,
            height_per_depth,
            slope_x: rightwards.load(simd) * slope_per_gradient,
            slope_y: downwards.load(simd) * slope_per_gradient,
        })
    }
}

/// Fills one row of texels.
#[simd]
fn downsample_row<S: Simd>(
    simd: S,
    pixels: &FloatImage,
    step: usize,
    row: usize,
    depths: &mut [[f32; LANES]],
    gradients: &mut [[Lanes<f32>; 2]],
) {
    let y = (row * step) as isize;
    for (run, (stored, gradient)) in depths.iter_mut().zip(gradients).enumerate() {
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
        *gradient = [derivative(across).into(), derivative(down).into()];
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

    // A face under three pixels wide has no straight side. It gets the gentler slope, or none on a ridge (minmod).
    let minmod = backward.min(forward).max(backward.max(forward).min(0.0));
    (bend * 2.0).simd_lt(straighter.abs()).select(straighter, minmod)
}
