//! Tangent space, in which normal maps and anisotropy give their directions.

use fearless_simd::{f32x16, prelude::*};
use glam::{Vec2, Vec3, Vec4};
use rastrum_raster::shade::Corners;

use crate::math::vector::Vec3x16;

/// Sixteen orthonormal frames in view space. u rises along the tangent, and v falls along the bitangent.
#[derive(Clone, Copy)]
pub(crate) struct TangentFrame<S: Simd> {
    tangent: Vec3x16<S>,
    bitangent: Vec3x16<S>,
    normal: Vec3x16<S>,
}

impl<S: Simd> TangentFrame<S> {
    /// From a unit `normal`, and an interpolated tangent with the sign of its bitangent.
    #[inline(always)]
    pub fn new(normal: Vec3x16<S>, [tangent @ .., sign]: [f32x16<S>; 4]) -> Self {
        let tangent = Vec3x16::new(tangent).orthogonal_to(normal).normalized();
        Self { tangent, bitangent: normal.cross(tangent) * sign, normal }
    }

    /// A direction of tangent space in view space.
    #[inline(always)]
    pub fn to_view(self, direction: Vec3x16<S>) -> Vec3x16<S> {
        self.tangent * direction.x + self.bitangent * direction.y + self.normal * direction.z
    }

    /// The unit normal that a normal map's `texel`, from 0 to 1, stands for. `scale` multiplies its x and y.
    #[inline(always)]
    pub fn mapped_normal(self, texel: Vec3x16<S>, scale: f32) -> Vec3x16<S> {
        self.to_view(Vec3x16::new([(texel.x - 0.5) * scale, (texel.y - 0.5) * scale, texel.z - 0.5])).normalized()
    }
}

/// The tangent and the sign of the bitangent for a whole triangle, whose mesh has no tangents. `position_row`,
/// `normal_row` and `uv_row` are the first rows of those varyings.
#[inline(always)]
pub(crate) fn triangle_tangent(corners: Corners<'_>, position_row: usize, normal_row: usize, uv_row: usize) -> Vec4 {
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

    let winding = du.perp_dot(dv).signum();
    let tangent = (edge1 * dv.y - edge2 * dv.x).normalize_or_zero() * winding;
    let bitangent = (edge1 * du.y - edge2 * du.x) * winding;
    let normal = Vec3::from([0, 1, 2].map(|axis| corners.values(normal_row + axis)[0]));
    tangent.extend(normal.cross(tangent).dot(bitangent).signum())
}
