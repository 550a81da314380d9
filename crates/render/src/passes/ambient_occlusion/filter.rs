//! From each texel's estimate to each pixel's occlusion: a bilateral blur, a joint bilateral upsampling, and a last
//! small filter for MSAA.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::simd::LANES;
use rastrum_raster::{BLOCK, Viewport, dispatch};

use crate::lighting::occlusion_map::OcclusionMap;
use crate::math::vector::{one_minus, saturate};
use crate::passes::ambient_occlusion::Workers;
use crate::passes::ambient_occlusion::float_image::{FloatImage, is_surface, load, load_phases, store_phases};
use crate::passes::ambient_occlusion::surface::Surfaces;

/// The blur's offsets and weights down a column. They give each of the estimator's four patterns an equal share.
const BLUR_ROWS: [(isize, f32); 5] = [(-2, 0.5), (-1, 1.0), (0, 1.0), (1, 1.0), (2, 0.5)];
/// The blur's offsets along a row, which have equal weights.
const BLUR_COLUMNS: [isize; 3] = [-1, 0, 1];
/// The distance in texels from a tangent plane at which the blur takes a texel to be of another surface.
const BLUR_TOLERANCE: f32 = 1.0;

/// How far a pixel is above or below a texel's tangent plane, in texels, when that texel has half its weight in it.
const UPSAMPLE_TOLERANCE: f32 = 0.1;

/// The weight of a pixel against each of its two neighbours, along either axis.
const ANTIALIAS_CENTRE: f32 = 2.0;

/// Sets `blurred` to the mean of the `estimates` that lie near each texel's tangent plane.
pub(super) fn blur(workers: Workers, surfaces: &Surfaces, estimates: &FloatImage, blurred: &mut FloatImage) {
    blurred.resize(estimates.width(), estimates.height());
    blurred.for_each_row(workers.pool, &|y, row| {
        dispatch!(workers.instructions, simd => blur_row(simd, surfaces, estimates, y, row));
    });
}

#[simd]
fn blur_row<S: Simd>(simd: S, surfaces: &Surfaces, estimates: &FloatImage, y: isize, row: &mut [f32]) {
    let depth_rows = BLUR_ROWS.map(|(down, _)| surfaces.depths.row(y + down));
    let estimate_rows = BLUR_ROWS.map(|(down, _)| estimates.row(y + down));
    for (run, blurred) in row.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
        let x = (run * LANES) as isize;
        *blurred = [0.0; LANES];
        let Some(planes) = surfaces.planes(simd, x, y) else { continue };
        if !is_any_occluded(simd, &estimate_rows, x) {
            continue;
        }
        let sharpness = planes.cos_squared() * (BLUR_TOLERANCE * BLUR_TOLERANCE).recip();
        let mut mean = WeightedMean::new(simd);
        for (((down, row_weight), depths), estimates) in BLUR_ROWS.into_iter().zip(depth_rows).zip(estimate_rows) {
            for right in BLUR_COLUMNS {
                let height = planes.height_of(load(simd, depths, x + right));
                let above_plane = height - planes.height_at([right as f32, down as f32]);
                let weight = saturate(one_minus(above_plane * above_plane * sharpness)) * row_weight;
                mean.add(load(simd, estimates, x + right), weight);
            }
        }
        *blurred = is_surface(planes.depth).select(mean.get(), f32x16::splat(simd, 0.0)).to_array();
    }
}

/// Replaces the depth of each of `pixels` that shows a surface with its occlusion: that of the four texels around it,
/// weighted bilinearly and by how near their tangent planes pass to it.
pub(super) fn upsample(workers: Workers, surfaces: &Surfaces, texels: &FloatImage, pixels: &mut FloatImage) {
    pixels.for_each_row(workers.pool, &|y, row| {
        dispatch!(workers.instructions, simd => match surfaces.scale.step {
            1 => upsample_row::<_, 1>(simd, surfaces, texels, y, row),
            2 => upsample_row::<_, 2>(simd, surfaces, texels, y, row),
            _ => upsample_row::<_, 4>(simd, surfaces, texels, y, row),
        });
    });
}

#[simd]
fn upsample_row<S: Simd, const STEP: usize>(
    simd: S,
    surfaces: &Surfaces,
    texels: &FloatImage,
    y: isize,
    row: &mut [f32],
) {
    let top = y / STEP as isize;
    let fraction_y = (y as usize % STEP) as f32 / STEP as f32;
    let zero = f32x16::splat(simd, 0.0);
    let texel_rows = [texels.row(top), texels.row(top + 1)];
    for (run, pixels) in row.chunks_mut(LANES * STEP).enumerate() {
        let mut phases = load_phases(simd, pixels, 0, STEP);
        let nearest = phases[0].max(phases[1]).max(phases[2]).max(phases[3]);
        if !is_surface(nearest).any_true() {
            continue;
        }
        let left = (run * LANES) as isize;
        let is_occluded = is_any_occluded(simd, &texel_rows, left);
        for (phase, values) in phases[..STEP].iter_mut().enumerate() {
            let depth = *values;
            let fractions = [phase as f32 / STEP as f32, fraction_y];
            let occlusion =
                if is_occluded { interpolate(surfaces, texels, [left, top], fractions, depth) } else { zero };
            *values = is_surface(depth).select(occlusion, depth);
        }
        store_phases(phases, STEP, pixels);
    }
}

/// The occlusion of sixteen pixels at `depth`, which lie these `fractions` of a texel beyond the run at `origin`.
#[inline(always)]
fn interpolate<S: Simd>(
    surfaces: &Surfaces,
    texels: &FloatImage,
    origin: [isize; 2],
    fractions: [f32; 2],
    depth: f32x16<S>,
) -> f32x16<S> {
    let simd = depth.simd;
    let [left, top] = origin;
    if fractions == [0.0; 2] {
        return load(simd, texels.row(top), left);
    }
    let [fraction_x, fraction_y] = fractions;
    let height_per_depth = surfaces.scale.height_per_depth(depth);
    let mut mean = WeightedMean::new(simd);
    for (y, offset_y) in [(top, fraction_y), (top + 1, fraction_y - 1.0)] {
        for (x, offset_x) in [(left, fraction_x), (left + 1, fraction_x - 1.0)] {
            let bilinear = (1.0 - offset_x.abs()) * (1.0 - offset_y.abs());
            if bilinear == 0.0 {
                continue;
            }
            let texel_depth = load(simd, surfaces.depths.row(y), x);
            let [rightwards, downwards] = surfaces.gradients(simd, x, y);
            let above_plane = (depth - texel_depth - rightwards * offset_x - downwards * offset_y) * height_per_depth;
            let mismatch = above_plane * above_plane + UPSAMPLE_TOLERANCE * UPSAMPLE_TOLERANCE;
            let weight = f32x16::splat(simd, bilinear) / mismatch;
            mean.add(load(simd, texels.row(y), x), is_surface(texel_depth).select(weight, f32x16::splat(simd, 0.0)));
        }
    }
    mean.get()
}

/// Fills `map` with the mean occlusion of the surfaces in the 3x3 `pixels` around each.
///
/// Under MSAA a pixel on a silhouette is shared by surfaces of which only one has its centre, and may have none there.
/// This gives it a value between theirs, so that edges stay smooth and get no fringe.
pub(super) fn antialias(workers: Workers, pixels: &FloatImage, viewport: Viewport, map: &mut OcclusionMap) {
    workers.pool.for_each(map.block_rows_mut(viewport).enumerate(), |_, (block_row, columns)| {
        let top = (block_row * BLOCK) as isize;
        dispatch!(workers.instructions, simd => antialias_block_row(simd, pixels, top, columns));
    });
}

#[simd]
fn antialias_block_row<S: Simd>(simd: S, pixels: &FloatImage, top: isize, columns: &mut [i32]) {
    let rows: [&[f32]; BLOCK + 2] = std::array::from_fn(|row| pixels.row(top - 1 + row as isize));
    let zero = f32x16::splat(simd, 0.0);
    for (run, words) in columns.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
        let x = (run * LANES) as isize;
        if !is_any_occluded(simd, &rows, x) {
            *words = [0; LANES];
            continue;
        }

        let mut row_means = [WeightedMean::new(simd); BLOCK + 2];
        for (mean, row) in row_means.iter_mut().zip(rows) {
            for (right, weight) in [(-1, 1.0), (0, ANTIALIAS_CENTRE), (1, 1.0)] {
                let occlusion = load(simd, row, x + right);
                mean.add(occlusion, is_surface(occlusion).select(f32x16::splat(simd, weight), zero));
            }
        }
        let mut means = [zero; BLOCK];
        for (mean, [above, middle, below]) in means.iter_mut().zip(row_means.array_windows()) {
            let sum = above.sum + middle.sum * ANTIALIAS_CENTRE + below.sum;
            let weight = above.weight + middle.weight * ANTIALIAS_CENTRE + below.weight;
            *mean = WeightedMean { sum, weight }.get();
        }
        *words = OcclusionMap::pack(simd, means).to_array();
    }
}

/// Whether any of `rows` has occlusion in the run at `x`, or next to either end of it. Most of a picture has none.
#[inline(always)]
fn is_any_occluded<S: Simd, const ROWS: usize>(simd: S, rows: &[&[f32]; ROWS], x: isize) -> bool {
    let mut greatest = f32x16::splat(simd, 0.0);
    for row in rows {
        greatest = greatest.max(load(simd, row, x - 1)).max(load(simd, row, x + 1));
    }
    greatest.simd_gt(0.0).any_true()
}

/// Sixteen weighted means of occlusions.
#[derive(Clone, Copy)]
struct WeightedMean<S: Simd> {
    sum: f32x16<S>,
    weight: f32x16<S>,
}

impl<S: Simd> WeightedMean<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        Self { sum: f32x16::splat(simd, 0.0), weight: f32x16::splat(simd, 0.0) }
    }

    #[inline(always)]
    fn add(&mut self, occlusion: f32x16<S>, weight: f32x16<S>) {
        self.sum += occlusion * weight;
        self.weight += weight;
    }

    /// From 0 to 1, and 0 where nothing had any weight.
    #[inline(always)]
    fn get(self) -> f32x16<S> {
        saturate(self.sum / self.weight)
    }
}
