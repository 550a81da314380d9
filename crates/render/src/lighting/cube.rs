//! The six faces of a cube about a point light, which carry its shadow maps and its picture.

use fearless_simd::{f32x16, mask32x16, prelude::*};
use glam::{DMat3, DVec3};
use rastrum_scene::camera_basis;

use crate::math::vector::{Vec3x16, reciprocal};

pub(crate) const CUBE_FACES: usize = 6;

/// The direction from the light to the middle of each face.
const FACE_AXES: [DVec3; CUBE_FACES] = [DVec3::X, DVec3::NEG_X, DVec3::Y, DVec3::NEG_Y, DVec3::Z, DVec3::NEG_Z];

/// For each face, the axes of a camera at the light that looks at it.
pub(crate) fn face_bases() -> [DMat3; CUBE_FACES] {
    FACE_AXES.map(|axis| camera_basis(-axis, DVec3::Y))
}

/// For each of [`face_bases`], the lanes whose `direction` from the light passes through that face.
#[inline(always)]
pub(crate) fn face_masks<S: Simd>(direction: Vec3x16<S>) -> [mask32x16<S>; CUBE_FACES] {
    let Vec3x16 { x, y, z } = direction;
    let along_x = x.abs().simd_ge(y.abs()) & x.abs().simd_ge(z.abs());
    let along_y = !along_x & y.abs().simd_ge(z.abs());
    let along_z = !along_x & !along_y;
    [
        along_x & x.simd_ge(0.0),
        along_x & x.simd_lt(0.0),
        along_y & y.simd_ge(0.0),
        along_y & y.simd_lt(0.0),
        along_z & z.simd_ge(0.0),
        along_z & z.simd_lt(0.0),
    ]
}

/// Where each `direction` meets its face, from -1 to 1 across and down that face as the light sees it.
#[inline(always)]
pub(crate) fn face_coordinates<S: Simd>(direction: Vec3x16<S>) -> [f32x16<S>; 2] {
    let Vec3x16 { x, y, z } = direction;
    let [right, left, top, bottom, back, _] = face_masks(direction);
    let across = right.select(z, left.select(-z, back.select(-x, x)));
    let down = top.select(-z, bottom.select(z, -y));
    let distance = (right | left).select(x, (top | bottom).select(y, z)).abs();
    let scale = reciprocal(distance + f32::MIN_POSITIVE);
    [across * scale, down * scale]
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn masks_and_coordinates_agree_with_each_faces_camera() {
        for (face, basis) in face_bases().into_iter().enumerate() {
            let direction = (basis * DVec3::new(0.5, -0.25, -1.0) * 4.0).as_vec3();
            dispatch!(Level::baseline(), simd => {
                let direction = Vec3x16::splat(simd, direction);
                assert_eq!(face_masks(direction).iter().position(|mask| mask.all_true()), Some(face));
                assert_eq!(face_coordinates(direction).map(|lanes| lanes[0]), [0.5, 0.25]);
            });
        }
    }
}
