//! From the vectors and matrices of `ufbx` to those of `glam`.

use glam::{DAffine3, DQuat, DVec3, DVec4};

pub(super) fn vector(vector: ufbx::Vec3) -> DVec3 {
    DVec3::new(vector.x, vector.y, vector.z)
}

pub(super) fn color(color: ufbx::Vec4) -> DVec4 {
    DVec4::new(color.x, color.y, color.z, color.w)
}

/// A unit quaternion, whatever the file holds.
pub(super) fn rotation(rotation: ufbx::Quat) -> DQuat {
    DQuat::from_vec4(DVec4::new(rotation.x, rotation.y, rotation.z, rotation.w).normalize_or(DVec4::W))
}

pub(super) fn affine(matrix: &ufbx::Matrix) -> DAffine3 {
    DAffine3::from_cols(
        DVec3::new(matrix.m00, matrix.m10, matrix.m20),
        DVec3::new(matrix.m01, matrix.m11, matrix.m21),
        DVec3::new(matrix.m02, matrix.m12, matrix.m22),
        DVec3::new(matrix.m03, matrix.m13, matrix.m23),
    )
}
