//! The 3D library's fixed-point matrices.

use std::f64::consts::PI;

use glam::{DAffine3, DMat3, DVec3};

use super::space::ONE;

/// The fraction bits of an axis's components.
const FRACTION_BITS: u32 = 14;
/// A whole turn, in the demo's unit of angle.
const TURN: i32 = 2048;

/// A rotation and a position, in the Jaguar's axes: x right, y down and z away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Matrix {
    /// Where x, y and z go, with 16,384 for 1.
    pub axes: [[i16; 3]; 3],
    /// The translation, in whole units.
    pub position: [i16; 3],
}

impl Matrix {
    /// No rotation, at the origin.
    pub const IDENTITY: Self = Self { axes: [[0x4000, 0, 0], [0, 0x4000, 0], [0, 0, 0x4000]], position: [0; 3] };

    /// The matrix for the demo's angles about x, y and z, of which 2,048 make a turn.
    pub fn new(angles: [i32; 3], position: [i16; 3]) -> Self {
        let [sin_x, sin_y, sin_z] = angles.map(fixed_sin);
        let [cos_x, cos_y, cos_z] = angles.map(|angle| fixed_sin(angle.wrapping_add(TURN / 4)));
        // Entries have twice the fraction bits until the end. Which product is truncated first shows in the last bit.
        let mul = |a: i32, b: i32| (a * b) >> FRACTION_BITS;
        let axes = [
            [cos_z * cos_y + mul(sin_z, sin_y) * sin_x, sin_z * cos_x, mul(sin_z, sin_x) * cos_y - cos_z * sin_y],
            [mul(cos_z, sin_x) * sin_y - sin_z * cos_y, cos_z * cos_x, mul(cos_z, sin_x) * cos_y + sin_z * sin_y],
            [sin_y * cos_x, -sin_x << FRACTION_BITS, cos_y * cos_x],
        ];
        Self { axes: axes.map(|axis| axis.map(|entry| (entry >> FRACTION_BITS) as i16)), position }
    }

    /// The matrix nearest to a transform in the Jaguar's axes.
    #[doc(hidden)]
    pub fn nearest(transform: DAffine3) -> Self {
        let round = |vector: DVec3| vector.round().as_i16vec3().to_array();
        let axes = std::array::from_fn(|axis| round(transform.matrix3.col(axis) * ONE));
        Self { axes, position: round(transform.translation) }
    }

    /// The matrix as a transform in the Jaguar's axes.
    #[doc(hidden)]
    pub fn transform(&self) -> DAffine3 {
        let [x, y, z] = self.axes.map(|axis| DVec3::from(axis.map(f64::from)) / ONE);
        DAffine3::from_mat3_translation(DMat3::from_cols(x, y, z), self.position.map(f64::from).into())
    }
}

/// The sine of `angle` in fixed point, truncated towards zero.
fn fixed_sin(angle: i32) -> i32 {
    let radians = f64::from(angle.rem_euclid(TURN)) * PI / f64::from(TURN / 2);
    (ONE * libm::sin(radians)) as i32
}
