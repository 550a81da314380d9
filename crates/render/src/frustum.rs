//! The volume that is drawn, and the way from it to the screen.

use fearless_simd::{f32x16, i32x16, prelude::*};
use glam::Vec4;
use rastrum_raster::GUARD_BAND;
use rastrum_raster::bin::ScreenCluster;

use crate::vector::Vec3x16;
use crate::view::View;

/// Half of the rasteriser's, which leaves room for rounding.
const GUARD: f32 = GUARD_BAND as f32 / 2.0;

/// Outcode bits for the planes that primitives are cut at: near, far, then the guard band's four.
pub(crate) const CUTTING_PLANES: i32 = 0x3F;

/// The volume that is drawn, in screen space before division.
#[derive(Clone, Copy)]
pub(crate) struct Frustum {
    pub near: f32,
    pub far: f32,
    size: [f32; 2],
    /// As [`View::margin`].
    margin: f32,
    /// How many pixels beyond the picture its sides cut.
    guard: f32,
    /// Whether corners drop to sixteenths of a pixel, as the Voodoo's did.
    pub is_coarse: bool,
}

impl Frustum {
    pub fn new(view: &View) -> Self {
        Self {
            near: (view.near as f32).max(1e-12),
            far: view.far as f32,
            size: view.size.as_vec2().to_array(),
            margin: view.margin() as f32,
            guard: GUARD,
            is_coarse: false,
        }
    }

    /// One that cuts just outside the picture. Affine textures bend less on what is left.
    pub fn close(self) -> Self {
        Self { guard: self.margin, ..self }
    }

    /// For each point, a bit for each plane that it lies beyond: [`CUTTING_PLANES`], then the picture's four sides.
    #[inline(always)]
    pub fn outcodes<S: Simd>(&self, Vec3x16([x, y, w]): Vec3x16<S>) -> i32x16<S> {
        let ([width, height], margin) = (self.size, self.margin);
        let beyond = [
            w.simd_lt(self.near),
            w.simd_gt(self.far),
            x.simd_lt(w * -self.guard),
            y.simd_lt(w * -self.guard),
            x.simd_gt(w * (width + self.guard)),
            y.simd_gt(w * (height + self.guard)),
            x.simd_lt(w * -margin),
            y.simd_lt(w * -margin),
            x.simd_gt(w * (width + margin)),
            y.simd_gt(w * (height + margin)),
        ];
        let mut codes = i32x16::splat(w.simd, 0);
        for (plane, beyond) in beyond.into_iter().enumerate() {
            codes = beyond.select(codes | 1 << plane, codes);
        }
        codes
    }

    /// Whether a point is inside all the cutting planes.
    #[inline(always)]
    pub fn spares(&self, point: Vec4) -> bool {
        let ([x, y, w, _], [width, height]) = (point.to_array(), self.size);
        let least = Vec4::new(w * -self.guard, w * -self.guard, self.near, x);
        let most = Vec4::new(w * (width + self.guard), w * (height + self.guard), self.far, x);
        let point = Vec4::new(x, y, w, x);
        (point.cmpge(least) & point.cmple(most)).all()
    }

    /// How far inside one of the cutting planes a vertex is, whose first values are x, y and w.
    #[inline]
    pub fn inside(&self, plane: usize, vertex: &[f64]) -> f64 {
        let w = vertex[2];
        match plane {
            0 => w - f64::from(self.near),
            1 => f64::from(self.far) - w,
            2 | 3 => vertex[plane - 2] + w * f64::from(self.guard),
            _ => w * f64::from(self.size[plane - 4] + self.guard) - vertex[plane - 4],
        }
    }
}

/// Places sixteen vertices, given in screen space before division.
#[inline(always)]
pub(crate) fn project<S: Simd>(
    patch: &mut ScreenCluster,
    quarter: usize,
    Vec3x16([x, y, w]): Vec3x16<S>,
    is_coarse: bool,
) {
    let depth = f32x16::splat(w.simd, 1.0) / w;
    let (mut x, mut y) = (x * depth, y * depth);
    if is_coarse {
        (x, y) = ((x * 16.0).trunc() * (1.0 / 16.0), (y * 16.0).trunc() * (1.0 / 16.0));
    }
    patch.set_positions(quarter, x, y, depth);
}
