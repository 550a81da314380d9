//! Converting between the scene's axes, which have y up, and those of formats that have z up and y ahead.
//!
//! Coordinates are subtracted from zero rather than negated, which would turn 0 into -0.

use glam::{DQuat, DVec3, Vec3Swizzles};

/// Converts a point or a direction from the file's axes to the scene's.
pub(crate) fn point_in(point: DVec3) -> DVec3 {
    DVec3::new(point.x, point.z, 0.0 - point.y)
}

/// Converts a point or a direction from the scene's axes to the file's.
pub(crate) fn point_out(point: DVec3) -> DVec3 {
    DVec3::new(point.x, 0.0 - point.z, point.y)
}

/// Converts scale factors, in either direction.
pub(crate) fn scale(factors: DVec3) -> DVec3 {
    factors.xzy()
}

/// Converts a rotation, by passing its axis through [`point_in`] or [`point_out`].
pub(crate) fn rotation(rotation: DQuat, convert_axis: fn(DVec3) -> DVec3) -> DQuat {
    DQuat::from_vec4(convert_axis(rotation.xyz()).extend(rotation.w))
}
