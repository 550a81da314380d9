//! The clip volume, its outcodes, and the perspective divide.
//!
//! Primitives are clipped only at the near and far planes and at a guard band far outside the picture. The rasteriser's
//! tiles deal with the picture's own edges at no cost.

use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*};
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
    /// See [`View::oblique_planes`].
    oblique_planes: Option<[Vec4; 2]>,
    is_orthographic: bool,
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
            near: if view.is_orthographic() { view.near as f32 } else { (view.near as f32).max(1e-12) },
            far: view.far as f32,
            oblique_planes: view.oblique_planes.map(|planes| planes.map(|plane| plane.as_vec4())),
            is_orthographic: view.is_orthographic(),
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
        let Vec3x16 { x, y, z } = clip;
        let w = if self.is_orthographic { f32x16::splat(z.simd, 1.0) } else { z };
        let [is_too_near, is_too_far] = match self.oblique_planes {
            Some([near, far]) => [is_behind(near, clip), is_behind(far, clip)],
            None => [z.simd_lt(self.near), z.simd_gt(self.far)],
        };
        let is_outside = [
            is_too_near,
            is_too_far,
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

    /// Whether a point, given in clip space with any fourth value, is certainly inside every [`ClipPlane`].
    #[inline(always)]
    pub fn contains(&self, clip: Vec4) -> bool {
        let [x, y, z, _] = clip.to_array();
        let w = if self.is_orthographic { 1.0 } else { z };
        let min = Vec4::new(w * -self.guard_band, w * -self.guard_band, self.near, x);
        let max = Vec4::new(w * (self.width + self.guard_band), w * (self.height + self.guard_band), self.far, x);
        let point = Vec4::new(x, y, z, x);
        (point.cmpge(min) & point.cmple(max)).all() && self.oblique_planes.is_none()
    }

    /// A linear measure of how far inside `plane` a point is; negative outside.
    #[inline]
    pub fn signed_distance(&self, plane: ClipPlane, clip: DVec3) -> f64 {
        let DVec3 { x, y, z } = clip;
        let w = if self.is_orthographic { 1.0 } else { z };
        let from = |plane: Vec4| plane.as_dvec4().dot(clip.extend(1.0));
        match plane {
            ClipPlane::Near => self.oblique_planes.map_or(z - f64::from(self.near), |[near, _]| from(near)),
            ClipPlane::Far => self.oblique_planes.map_or(f64::from(self.far) - z, |[_, far]| from(far)),
            ClipPlane::Left => x + w * f64::from(self.guard_band),
            ClipPlane::Top => y + w * f64::from(self.guard_band),
            ClipPlane::Right => w * f64::from(self.width + self.guard_band) - x,
            ClipPlane::Bottom => w * f64::from(self.height + self.guard_band) - y,
        }
    }

    /// Divides one chunk of clip-space vertices by w, and stores them in `screen` with their depths.
    #[inline(always)]
    pub fn project<S: Simd>(&self, clip: Vec3x16<S>, screen: &mut ScreenCluster, chunk: usize) {
        let [mut x, mut y, depth] = if self.is_orthographic {
            [clip.x, clip.y, -clip.z]
        } else {
            let depth = reciprocal(clip.z);
            [clip.x * depth, clip.y * depth, depth]
        };
        if let Some(steps) = self.subpixel_steps {
            x = (x * steps).trunc() * steps.recip();
            y = (y * steps).trunc() * steps.recip();
        }
        screen.set_positions(chunk, x, y, depth);
    }

    /// The x and y in pixels and the depth of one point in clip space, which need not have been clipped. One at or behind
    /// the eye is only kept from turning over.
    pub fn project_point(&self, clip: DVec3) -> DVec3 {
        if self.is_orthographic {
            return clip.with_z(-clip.z);
        }
        let depth = clip.z.max(f64::from(self.near) / 100.0).recip();
        (clip.truncate() * depth).extend(depth)
    }
}

#[inline(always)]
fn is_behind<S: Simd>(plane: Vec4, clip: Vec3x16<S>) -> mask32x16<S> {
    (clip.dot(Vec3x16::splat(clip.simd(), plane.truncate())) + plane.w).simd_lt(0.0)
}
