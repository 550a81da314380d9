//! Between the scene's axes and PLG's, which are left-handed: x right, y up and z away from the viewer.

use glam::{DAffine3, DMat3, DVec3};

/// Converts a point either way. The model looks the same afterwards, and winds the same way on screen.
pub(super) fn flip_z(point: DVec3) -> DVec3 {
    // Subtracting, unlike negating, makes no -0.
    DVec3::new(point.x, point.y, 0.0 - point.z)
}

/// The scene's rotation for a file's Euler angles, which turn about z, then x, then y.
pub(super) fn rotation(degrees: DVec3) -> DMat3 {
    let [x, y, z] = degrees.to_array().map(f64::to_radians);
    DMat3::from_rotation_y(-y) * DMat3::from_rotation_x(-x) * DMat3::from_rotation_z(z)
}

/// The scene's transform for a file's Euler angles and position.
pub(super) fn transform(degrees: DVec3, position: DVec3) -> DAffine3 {
    DAffine3::from_mat3_translation(rotation(degrees), flip_z(position))
}
