//! A face's normal, and the angles at its corners.

use std::f32::consts::PI;

use glam::{Vec3, Vec3A, Vec4};

use crate::polygon_normal;

/// Gives the unit normal and writes the angles to the start of `angles`; or for a face without area, gives zero.
#[inline]
pub(super) fn measure(positions: &[Vec3], corners: &[u32], angles: &mut [f32]) -> Vec3A {
    measure_triangle(positions, corners, angles).unwrap_or_else(|| {
        let normal = polygon_normal(positions, corners);
        if normal != Vec3::ZERO {
            corner_angles(positions, corners, angles);
        }
        normal.into()
    })
}

/// The same for a triangle whose size and shape single precision can measure.
#[inline]
fn measure_triangle(positions: &[Vec3], corners: &[u32], angles: &mut [f32]) -> Option<Vec3A> {
    let &[a, b, c] = corners else { return None };
    let at = |vertex: u32| Vec3A::from(positions[vertex as usize]);
    let (ab, bc, ca) = (at(b) - at(a), at(c) - at(b), at(a) - at(c));
    let normal = ab.cross(bc);
    let squares = Vec4::new(ab.dot(ab), bc.dot(bc), ca.dot(ca), normal.dot(normal));
    let is_sliver = squares.w < 1e-4 * squares.x * squares.y;
    if is_sliver || !(squares.cmpgt(Vec4::splat(1e-30)) & squares.cmplt(Vec4::splat(1e30))).all() {
        return None;
    }
    let per_length = squares.sqrt().recip();
    let (leaving, arriving) = (Vec3A::from_vec4(per_length), Vec3A::new(per_length.z, per_length.x, per_length.y));
    arc_cosines(-Vec3A::new(ca.dot(ab), ab.dot(bc), bc.dot(ca)) * leaving * arriving).write_to_slice(angles);
    Some(normal * per_length.w)
}

/// Writes the angle at each corner of a face to the start of `angles`.
fn corner_angles(positions: &[Vec3], corners: &[u32], angles: &mut [f32]) {
    let at = |i: usize| positions[corners[i] as usize].as_dvec3();
    let direction = |from: usize, to: usize| (at(to) - at(from)).normalize_or_zero().as_vec3();
    let last = corners.len() - 1;
    let closing = direction(last, 0);
    let mut arriving = closing;
    for (i, angle) in angles[..=last].iter_mut().enumerate() {
        let leaving = if i == last { closing } else { direction(i, i + 1) };
        *angle = arc_cosines(Vec3A::splat(-arriving.dot(leaving))).x;
        arriving = leaving;
    }
}

/// Within 0.01 radians, which is ample for a weight, and unlike `acos` the same on every platform.
#[inline]
fn arc_cosines(cosines: Vec3A) -> Vec3A {
    let acute = (1.0 - cosines.abs()).max(Vec3A::ZERO).sqrt() * (PI / 2.0 - 0.168 * cosines.abs());
    Vec3A::select(cosines.cmplt(Vec3A::ZERO), PI - acute, acute)
}
