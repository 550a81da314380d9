//! A face's normal, and the interior angles at its corners.

use std::f32::consts::PI;

use glam::{Mat4, Vec3, Vec4};

use crate::geometry::triangulate::polygon_normal;

/// A triangle is a sliver, whose `f32` cross product is unreliable, if a corner's squared sine is below this.
const SLIVER_SIN_SQUARED: f32 = 1e-4;
/// The squared lengths that `f32` can work with, without overflow or underflow.
const MIN_SQUARE: f32 = 1e-30;
const MAX_SQUARE: f32 = 1e30;

/// Four faces that were measured together, a lane each, as far as they are triangles that `f32` can measure.
pub(super) struct FourTriangles {
    /// A bit for each lane that was measured.
    measured: u32,
    /// The unit normal of each.
    normals: [[f32; 4]; 4],
    /// The angles at the three corners of each.
    angles: [[f32; 4]; 4],
}

impl FourTriangles {
    /// `faces` are the vertices of each; any may be empty.
    #[inline]
    pub fn measure(positions: &[Vec3], faces: &[&[u32]; 4]) -> Self {
        let mut corners = [[Vec4::ZERO; 4]; 3];
        for (lane, face) in faces.iter().enumerate() {
            let Ok(triangle) = <&[u32; 3]>::try_from(*face) else { continue };
            for (corner, &vertex) in corners.iter_mut().zip(triangle) {
                corner[lane] = positions[vertex as usize].extend(0.0);
            }
        }
        let [a, b, c] = &corners;
        let (a, b, c) = (Vec3x4::of(a), Vec3x4::of(b), Vec3x4::of(c));
        let (ab, bc, ca) = (b.minus(a), c.minus(b), a.minus(c));
        let normal = ab.cross(bc);

        let squares = [ab.dot(ab), bc.dot(bc), ca.dot(ca), normal.dot(normal)];
        let mut is_measured = !squares[3].cmplt(SLIVER_SIN_SQUARED * squares[0] * squares[1]);
        let mut inverse_lengths = [Vec4::ZERO; 4];
        for (inverse_length, square) in inverse_lengths.iter_mut().zip(squares) {
            is_measured &= square.cmpgt(Vec4::splat(MIN_SQUARE)) & square.cmplt(Vec4::splat(MAX_SQUARE));
            *inverse_length = sqrt(square).recip();
        }
        let [per_ab, per_bc, per_ca, per_normal] = inverse_lengths;

        // Each angle is between the edge that arrives at a corner and the edge that leaves.
        let at_a = fast_acos(-ca.dot(ab) * per_ab * per_ca);
        let at_b = fast_acos(-ab.dot(bc) * per_bc * per_ab);
        let at_c = fast_acos(-bc.dot(ca) * per_ca * per_bc);
        let by_lane = |x, y, z| Mat4::from_cols(x, y, z, Vec4::ZERO).transpose().to_cols_array_2d();
        Self {
            measured: is_measured.bitmask(),
            normals: by_lane(normal.x * per_normal, normal.y * per_normal, normal.z * per_normal),
            angles: by_lane(at_a, at_b, at_c),
        }
    }

    /// The unit normal and the angles of one face, if it was measured.
    #[inline]
    pub fn get(&self, lane: usize) -> Option<(Vec3, &[f32])> {
        (self.measured >> lane & 1 == 1).then(|| (Vec3::from_slice(&self.normals[lane]), &self.angles[lane][..3]))
    }
}

/// Four vectors, a lane each.
#[derive(Clone, Copy)]
struct Vec3x4 {
    x: Vec4,
    y: Vec4,
    z: Vec4,
}

impl Vec3x4 {
    #[inline]
    fn of(&[a, b, c, d]: &[Vec4; 4]) -> Self {
        let components = Mat4::from_cols(a, b, c, d).transpose();
        Self { x: components.x_axis, y: components.y_axis, z: components.z_axis }
    }

    #[inline]
    fn minus(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y, z: self.z - other.z }
    }

    #[inline]
    fn dot(self, other: Self) -> Vec4 {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    #[inline]
    fn cross(self, other: Self) -> Self {
        Self {
            x: self.y * other.z - self.z * other.y,
            y: self.z * other.x - self.x * other.z,
            z: self.x * other.y - self.y * other.x,
        }
    }
}

/// Returns any face's unit normal, and writes the angle at each of its corners. A face without area returns zero, and
/// writes nothing.
pub(super) fn measure_polygon(positions: &[Vec3], vertices: &[u32], angles: &mut [f32]) -> Vec3 {
    let normal = polygon_normal(positions, vertices);
    if normal != Vec3::ZERO {
        write_polygon_angles(positions, vertices, angles);
    }
    normal
}

/// Writes the angle at each corner of any face to the start of `angles`.
fn write_polygon_angles(positions: &[Vec3], vertices: &[u32], angles: &mut [f32]) {
    let position = |corner: usize| positions[vertices[corner] as usize].as_dvec3();
    let direction = |from: usize, to: usize| (position(to) - position(from)).normalize_or_zero().as_vec3();
    let last = vertices.len() - 1;
    let closing = direction(last, 0);
    let mut arriving = closing;
    for (corner, angle) in angles[..=last].iter_mut().enumerate() {
        let leaving = if corner == last { closing } else { direction(corner, corner + 1) };
        *angle = fast_acos(Vec4::splat(-arriving.dot(leaving))).x;
        arriving = leaving;
    }
}

/// The arc cosine of each lane, within 0.01 radians. That is ample for a weight, and the same on every platform.
#[inline]
fn fast_acos(cosines: Vec4) -> Vec4 {
    let magnitudes = cosines.abs();
    let acute = sqrt((1.0 - magnitudes).max(Vec4::ZERO)) * (PI / 2.0 - 0.168 * magnitudes);
    Vec4::select(cosines.cmplt(Vec4::ZERO), PI - acute, acute)
}

/// This compiles to one instruction, where `Vec4::sqrt` calls `libm` for each lane.
#[inline]
fn sqrt(squares: Vec4) -> Vec4 {
    Vec4::new(squares.x.sqrt(), squares.y.sqrt(), squares.z.sqrt(), squares.w.sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn triangles_measure_alike_in_lanes_and_alone() {
        let positions = [Vec3::ZERO, Vec3::new(2.0, 0.5, 0.0), Vec3::new(-1.0, 3.0, 1.0), Vec3::new(4.0, 1.0, 1e-4)];
        let faces: [&[u32]; 4] = [&[0, 1, 2], &[0, 1, 3], &[0, 1, 3, 2], &[3, 0, 2]];
        let four = FourTriangles::measure(&positions, &faces);
        assert!(four.get(1).is_none(), "a sliver");
        assert!(four.get(2).is_none(), "a quadrilateral");
        for lane in [0, 3] {
            let (normal, angles) = four.get(lane).unwrap();
            let mut expected = [0.0; 3];
            assert!(normal.abs_diff_eq(measure_polygon(&positions, faces[lane], &mut expected), 1e-6));
            assert!(Vec3::from_slice(angles).abs_diff_eq(expected.into(), 1e-5));
        }
    }
}
