//! Between the scene's axes and those of formats that have z up and y ahead.

use glam::{DQuat, DVec3, Vec3Swizzles};

// Subtracting, unlike negating, makes no -0.

pub(crate) fn point_in(at: DVec3) -> DVec3 {
    DVec3::new(at.x, at.z, 0.0 - at.y)
}

pub(crate) fn point_out(at: DVec3) -> DVec3 {
    DVec3::new(at.x, 0.0 - at.z, at.y)
}

/// The same either way.
pub(crate) fn scale(factors: DVec3) -> DVec3 {
    factors.xzy()
}

/// `point` is [`point_in`] or [`point_out`].
pub(crate) fn rotation(rotation: DQuat, point: fn(DVec3) -> DVec3) -> DQuat {
    DQuat::from_vec4(point(rotation.xyz()).extend(rotation.w))
}
