//! The octahedral mapping between directions and the square from -1 to 1, which needs no trigonometry.
//!
//! The half of the sphere about +z fills the diamond in the middle, and the other half is folded out into the corners.
//! See Cigolle et al., "A Survey of Efficient Representations for Independent Unit Vectors" (2014).

use fearless_simd::{f32x16, prelude::*};
use glam::{Vec2, Vec3};

use crate::math::vector::{Vec3x16, one_minus, reciprocal};

/// The unit direction at a point of the square.
pub(super) fn direction_at(point: Vec2) -> Vec3 {
    let z = 1.0 - point.x.abs() - point.y.abs();
    let folded = (1.0 - Vec2::new(point.y, point.x).abs()).copysign(point);
    if z < 0.0 { folded } else { point }.extend(z).normalize()
}

/// The point of the square for a direction of any length. A zero direction gives NaN.
#[inline(always)]
pub(super) fn point_of<S: Simd>(direction: Vec3x16<S>) -> [f32x16<S>; 2] {
    let scale = reciprocal(direction.x.abs() + direction.y.abs() + direction.z.abs());
    let x = direction.x * scale;
    let y = direction.y * scale;
    let is_folded = direction.z.simd_lt(0.0);
    [is_folded.select(one_minus(y.abs()).copysign(x), x), is_folded.select(one_minus(x.abs()).copysign(y), y)]
}
