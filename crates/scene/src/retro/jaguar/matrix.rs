//! The 3D library's matrices.

use glam::{DAffine3, DMat3, DVec3};

use super::ONE;

/// A rotation and a position, in the Jaguar's axes: x right, y down and z away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Matrix {
    /// Where x, y and z go, with 16,384 for 1.
    pub axes: [[i16; 3]; 3],
    /// In whole units.
    pub position: [i16; 3],
}

impl Matrix {
    /// No turn, at the origin.
    pub const IDENTITY: Self = Self { axes: [[0x4000, 0, 0], [0, 0x4000, 0], [0, 0, 0x4000]], position: [0; 3] };

    /// From the demo's angles about x, y and z, of which 2,048 make a turn.
    pub fn new(angles: [i32; 3], position: [i16; 3]) -> Self {
        let sine = |angle: i32| (ONE * libm::sin(f64::from(angle & 2047) * std::f64::consts::PI / 1024.0)) as i32;
        let [(sa, ca), (sb, cb), (sg, cg)] = angles.map(|angle| (sine(angle), sine(angle.wrapping_add(512))));
        let axes = [
            [cg * cb + ((sg * sb) >> 14) * sa, sg * ca, ((sg * sa) >> 14) * cb - cg * sb],
            [((cg * sa) >> 14) * sb - sg * cb, cg * ca, ((cg * sa) >> 14) * cb + sg * sb],
            [sb * ca, -sa << 14, cb * ca],
        ];
        Self { axes: axes.map(|axis| axis.map(|entry| (entry >> 14) as i16)), position }
    }

    /// The nearest to a transform in the Jaguar's axes.
    #[doc(hidden)]
    pub fn nearest(transform: DAffine3) -> Self {
        let round = |vector: DVec3| vector.round().as_i16vec3().to_array();
        Self {
            axes: [0, 1, 2].map(|axis| round(transform.matrix3.col(axis) * ONE)),
            position: round(transform.translation),
        }
    }

    /// As a transform in the Jaguar's axes.
    #[doc(hidden)]
    pub fn transform(&self) -> DAffine3 {
        let [x, y, z] = self.axes.map(|axis| DVec3::from(axis.map(f64::from)) / ONE);
        DAffine3::from_mat3_translation(DMat3::from_cols(x, y, z), self.position.map(f64::from).into())
    }
}
