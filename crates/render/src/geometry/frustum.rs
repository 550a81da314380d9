//! The clip volume, its outcodes, and the perspective divide.
//!
//! Primitives are clipped only at the near and far planes and at a guard band far outside the picture. The rasteriser's
//! tiles deal with the picture's own edges at no cost.

use fearless_simd::{f32x16, i32x16, prelude::*};
use glam::{DVec3, Vec4};
use rastrum_raster::GUARD_BAND;
use rastrum_raster::bin::ScreenCluster;

use crate::camera::view::View;
use crate::math::vector::{Vec3x16, reciprocal};

/// A plane at which primitives are clipped.
#[derive(Clone, Copy)]
pub(crate) enum ClipPlane {
    Near,
    Far,
    Left,
    Top,
    Right,
    Bottom,
}

impl ClipPlane {
    pub const ALL: [Self; 6] = [Self::Near, Self::Far, Self::Left, Self::Top, Self::Right, Self::Bottom];

    /// The bits of an outcode that stand for these planes.
    pub const OUTCODE_BITS: i32 = (1 << Self::ALL.len()) - 1;
}

/// The volume that is drawn, in clip space.
#[derive(Clone, Copy)]
pub(crate) struct Frustum {
    pub near: f32,
    pub far: f32,
    width: f32,
    height: f32,
    /// How many pixels beyond the picture a vertex may still show.
    margin: f32,
    /// How many pixels beyond the picture primitives are clipped.
    guard_band: f32,
    /// If set, vertices are truncated to a grid of this many steps a pixel.
    subpixel_steps: Option<f32>,
}

impl Frustum {
    pub fn new(view: &View) -> Self {
        Self {
            near: (view.near as f32).max(1e-12),
            far: view.far as f32,
            width: view.size.x as f32,
            height: view.size.y as f32,
            margin: view.margin() as f32,
            // Half of what the rasteriser allows, which leaves room for rounding.
            guard_band: GUARD_BAND as f32 / 2.0,
            subpixel_steps: None,
        }
    }

    /// Clips just outside the picture. Affine textures bend less on what is left.
    pub fn without_guard_band(self) -> Self {
        Self { guard_band: self.margin, ..self }
    }

    /// Truncates vertices to a grid coarser than the rasteriser's. `steps` must be a power of two.
    pub fn with_subpixel_steps(self, steps: f32) -> Self {
        Self { subpixel_steps: Some(steps), ..self }
    }

    /// For each point, a bit for each plane that it lies outside: [`ClipPlane::ALL`], then the picture's four sides.
    #[inline(always)]
    pub fn outcodes<S: Simd>(&self, clip: Vec3x16<S>) -> i32x16<S> {
        let Vec3x16 { x, y, z: w } = clip;
        let is_outside = [
            w.simd_lt(self.near),
            w.simd_gt(self.far),
            x.simd_lt(w * -self.guard_band),
            y.simd_lt(w * -self.guard_band),
            x.simd_gt(w * (self.width + self.guard_band)),
            y.simd_gt(w * (self.height + self.guard_band)),
            x.simd_lt(w * -self.margin),
            y.simd_lt(w * -self.margin),
            x.simd_gt(w * (self.width + self.margin)),
            y.simd_gt(w * (self.height + self.margin)),
        ];
        let mut outcodes = i32x16::splat(w.simd, 0);
        for (plane, is_outside) in is_outside.into_iter().enumerate() {
            outcodes = is_outside.select(outcodes | 1 << plane, outcodes);
        }
        outcodes
    }

    /// Whether a point, given as x, y, w and anything, is inside every [`ClipPlane`].
    #[inline(always)]
    pub fn contains(&self, clip: Vec4) -> bool {
        let [x, y, w, _] = clip.to_array();
        let min = Vec4::new(w * -self.guard_band, w * -self.guard_band, self.near, x);
        let max = Vec4::new(w * (self.width + self.guard_band), w * (self.height + self.guard_band), self.far, x);
        let point = Vec4::new(x, y, w, x);
        (point.cmpge(min) & point.cmple(max)).all()
    }

    /// A linear measure of how far inside `plane` a point is; negative outside.
    #[inline]
    pub fn signed_distance(&self, plane: ClipPlane, clip: DVec3) -> f64 {
        let DVec3 { x, y, z: w } = clip;
        match plane {
            ClipPlane::Near => w - f64::from(self.near),
            ClipPlane::Far => f64::from(self.far) - w,
            ClipPlane::Left => x + w * f64::from(self.guard_band),
            ClipPlane::Top => y + w * f64::from(self.guard_band),
            ClipPlane::Right => w * f64::from(self.width + self.guard_band) - x,
            ClipPlane::Bottom => w * f64::from(self.height + self.guard_band) - y,
        }
    }

    /// Divides one chunk of clip-space vertices by w, and stores them in `screen` with 1/w as their depth.
    #[inline(always)]
    pub fn project<S: Simd>(&self, clip: Vec3x16<S>, screen: &mut ScreenCluster, chunk: usize) {
        let depth: f32x16<S> = reciprocal(clip.z);
        let mut x = clip.x * depth;
        let mut y = clip.y * depth;
        if let Some(steps) = self.subpixel_steps {
            x = (x * steps).trunc() * steps.recip();
            y = (y * steps).trunc() * steps.recip();
        }
        screen.set_positions(chunk, x, y, depth);
    }
}
