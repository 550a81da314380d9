//! Screen-space ambient occlusion, from the depths of what the forward pass has binned.
//!
//! 1. A depth prepass finds the nearest occluder at each pixel's centre.
//! 2. [`surface`] keeps one pixel in every few as a *texel*, with its tangent plane.
//! 3. [`horizon`] estimates each texel's occlusion from the horizon around it.
//! 4. [`filter`] blurs that along surfaces, and brings it back to the pixels.
//!
//! *Occlusion* is the fraction of ambient light that is kept out, so an open surface has exactly 0 at every step. The
//! kernels work on *runs* of sixteen texels of a row. All of a run's lanes take the same offsets, so nothing is gathered.

mod filter;
mod float_image;
mod horizon;
mod surface;
#[cfg(test)]
mod tests;

use rastrum_pool::ThreadPool;
use rastrum_raster::Viewport;
use rastrum_raster::simd::InstructionSet;
use rastrum_raster::tile::DepthPrepass;

use crate::frame::snapshot::Frame;
use crate::frame::target::RenderTarget;
use crate::lighting::occlusion_map::OcclusionMap;
use crate::passes::ambient_occlusion::float_image::{FloatImage, NO_SURFACE};
use crate::passes::ambient_occlusion::surface::{Scale, Surfaces};

/// How far away a surface still occludes, as a fraction of the radius of the model's bounds.
const RADIUS_PER_MODEL: f64 = 0.22;
/// The most that this may be, as a fraction of the picture's shorter side. It holds in a world, and from close by.
const RADIUS_PER_PICTURE: f64 = 0.14;

/// Up to this many pixels, each is a texel.
const MAX_FULL_RESOLUTION: u32 = 300 * 300;
/// Up to this many pixels, a texel is two of them across. Beyond, it is four.
const MAX_HALF_RESOLUTION: u32 = 1200 * 1200;

/// The pass's working memory.
#[derive(Default)]
pub(crate) struct OcclusionPass {
    /// Each pixel's depth, until upsampling replaces it with its occlusion.
    pixels: FloatImage,
    surfaces: Surfaces,
    /// Each texel's occlusion, before the blur.
    estimates: FloatImage,
    blurred: FloatImage,
}

/// What runs the kernels.
#[derive(Clone, Copy)]
struct Workers<'a> {
    pool: &'a ThreadPool,
    instructions: InstructionSet,
}

impl OcclusionPass {
    /// Fills `map` from what `target` last binned, for `viewport`. `occludes` says which draws count, by the ids that
    /// the rasteriser knows them by. The bins are left as they are.
    pub fn draw(
        &mut self,
        frame: &Frame,
        target: &mut RenderTarget,
        viewport: Viewport,
        occludes: &(dyn Fn(u32) -> bool + Sync),
        map: &mut OcclusionMap,
    ) {
        self.pixels.resize(viewport.width as usize, viewport.height as usize);
        let prepass = DepthPrepass { includes: occludes, clear_depth: NO_SURFACE };
        target.rasterizer.draw_depth_prepass(viewport, target.binner.bins(), prepass, self.pixels.values_mut());

        let scale = Scale {
            step: texel_step(viewport),
            focal_length: frame.view.focal_length() as f32,
            is_orthographic: frame.view.is_orthographic(),
        };
        let workers = Workers { pool: frame.pool, instructions: target.rasterizer.instructions() };
        self.occlude(workers, viewport, scale, radius_in_pixels(frame) as f32, map);
    }

    /// Fills `map` from the depths in [`pixels`](Self::pixels). `radius` is in pixels.
    fn occlude(&mut self, workers: Workers, viewport: Viewport, scale: Scale, radius: f32, map: &mut OcclusionMap) {
        self.surfaces.downsample(workers, &self.pixels, scale);
        horizon::estimate(workers, &self.surfaces, radius / scale.step as f32, &mut self.estimates);
        filter::blur(workers, &self.surfaces, &self.estimates, &mut self.blurred);
        filter::upsample(workers, &self.surfaces, &self.blurred, &mut self.pixels);
        filter::antialias(workers, &self.pixels, viewport, map);
    }
}

/// Pixels along a side of a texel.
fn texel_step(viewport: Viewport) -> usize {
    match viewport.width * viewport.height {
        pixels if pixels <= MAX_FULL_RESOLUTION => 1,
        pixels if pixels <= MAX_HALF_RESOLUTION => 2,
        _ => 4,
    }
}

/// How far away a surface still occludes. One radius on the screen serves the whole picture.
fn radius_in_pixels(frame: &Frame) -> f64 {
    let view = frame.view;
    let limit = RADIUS_PER_PICTURE * view.size.min_element();
    if frame.environment().is_world {
        return limit;
    }
    let Some(bounds) = frame.scene.current_bounds() else { return limit };
    let centre = view.world_to_view.transform_point3(bounds.centre());
    let distance = if view.is_orthographic() { 1.0 } else { centre.length() };
    let model_radius = bounds.radius() / view.unit / distance * view.focal_length();
    (RADIUS_PER_MODEL * model_radius).min(limit)
}
