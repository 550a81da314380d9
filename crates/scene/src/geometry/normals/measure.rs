//! A face's normal, and the interior angles at its corners.

use std::f32::consts::PI;

use glam::{Vec3, Vec3A, Vec4};

use crate::geometry::triangulate::polygon_normal;

/// A triangle is a sliver, whose `f32` cross product is unreliable, if a corner's squared sine is below this.
const SLIVER_SIN_SQUARED: f32 = 1e-4;
/// The squared lengths that `f32` can work with, without overflow or underflow.
const MIN_SQUARE: f32 = 1e-30;
const MAX_SQUARE: f32 = 1e30;

/// Returns a face's unit normal, and writes its angles to the start of `angles`. A face without area returns zero and
/// writes nothing.
#[inline]
pub(super) fn measure_face(positions: &[Vec3], vertices: &[u32], angles: &mut [f32]) -> Vec3A {
    if let Some(normal) = measure_triangle(positions, vertices, angles) {
        return normal;
    }
    let normal = polygon_normal(positions, vertices);
    if normal != Vec3::ZERO {
        write_polygon_angles(positions, vertices, angles);
    }
    normal.into()
}

/// The fast path of [`measure_face`], for a triangle whose size and shape single precision can measure.
#[inline]
fn measure_triangle(positions: &[Vec3], vertices: &[u32], angles: &mut [f32]) -> Option<Vec3A> {
    let &[a, b, c] = vertices else { return None };
    let position = |vertex: u32| Vec3A::from(positions[vertex as usize]);
    let ab = position(b) - position(a);
    let bc = position(c) - position(b);
    let ca = position(a) - position(c);
    let normal = ab.cross(bc);

    // The three edges and the normal share one vector, so that one square root serves them all.
    let squares = Vec4::new(ab.dot(ab), bc.dot(bc), ca.dot(ca), normal.dot(normal));
    let is_sliver = squares.w < SLIVER_SIN_SQUARED * squares.x * squares.y;
    let is_in_range = (squares.cmpgt(Vec4::splat(MIN_SQUARE)) & squares.cmplt(Vec4::splat(MAX_SQUARE))).all();
    if is_sliver || !is_in_range {
        return None;
    }
    let inverse_lengths = squares.sqrt().recip();

    // One lane for each corner, between the edge that arrives there and the edge that leaves.
    let dots = Vec3A::new(ca.dot(ab), ab.dot(bc), bc.dot(ca));
    let leaving = Vec3A::from_vec4(inverse_lengths);
    let arriving = Vec3A::new(inverse_lengths.z, inverse_lengths.x, inverse_lengths.y);
    fast_acos(-dots * leaving * arriving).write_to_slice(angles);
    Some(normal * inverse_lengths.w)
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
        *angle = fast_acos(Vec3A::splat(-arriving.dot(leaving))).x;
        arriving = leaving;
    }
}

/// The arc cosine of each lane, within 0.01 radians. That is ample for a weight, and the same on every platform.
#[inline]
fn fast_acos(cosines: Vec3A) -> Vec3A {
    let magnitudes = cosines.abs();
    let acute = (1.0 - magnitudes).max(Vec3A::ZERO).sqrt() * (PI / 2.0 - 0.168 * magnitudes);
    Vec3A::select(cosines.cmplt(Vec3A::ZERO), PI - acute, acute)
}
