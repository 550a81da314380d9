//! Normal mapping, with a tangent frame derived from each triangle's positions and texture coordinates.

use fearless_simd::prelude::*;
use glam::{Vec2, Vec3};
use rastrum_raster::shade::Corners;

use crate::math::vector::Vec3x16;

/// The unit directions on a triangle in which u rises and v falls, in view space.
pub(super) struct TangentFrame {
    tangent: Vec3,
    bitangent: Vec3,
}

impl TangentFrame {
    /// `position_row` and `uv_row` are the first rows of those varyings.
    #[inline(always)]
    pub fn of_triangle(corners: Corners<'_>, position_row: usize, uv_row: usize) -> Self {
        // How a varying changes along the edges from the first corner to the second and to the third.
        let along_edges = |row: usize| {
            let [first, second, third] = corners.values(row);
            Vec2::new(second - first, third - first)
        };
        let [x, y, z] = [0, 1, 2].map(|axis| along_edges(position_row + axis));
        let edge1 = Vec3::new(x.x, y.x, z.x);
        let edge2 = Vec3::new(x.y, y.y, z.y);
        let du = along_edges(uv_row);
        let dv = along_edges(uv_row + 1);

        let side = if corners.is_back_facing() { -1.0 } else { 1.0 };
        let sign = du.perp_dot(dv).signum() * side;
        Self {
            tangent: (edge1 * dv.y - edge2 * dv.x).normalize_or_zero() * sign,
            bitangent: (edge1 * du.y - edge2 * du.x).normalize_or_zero() * sign,
        }
    }

    /// The unit `normal` as a normal map's `texel`, from 0 to 1, perturbs it. The result is of any length.
    #[inline(always)]
    pub fn perturb<S: Simd>(&self, normal: Vec3x16<S>, texel: Vec3x16<S>, scale: f32) -> Vec3x16<S> {
        let tangent = orthogonal_to(normal, self.tangent);
        let bitangent = orthogonal_to(normal, self.bitangent);
        normal * (texel.z - 0.5) + tangent * ((texel.x - 0.5) * scale) + bitangent * ((texel.y - 0.5) * scale)
    }
}

/// One step of Gram-Schmidt.
#[inline(always)]
fn orthogonal_to<S: Simd>(normal: Vec3x16<S>, vector: Vec3) -> Vec3x16<S> {
    let vector = Vec3x16::splat(normal.simd(), vector);
    vector - normal * normal.dot(vector)
}
