//! The mathbox's axes and numbers.

use glam::{DAffine3, DVec3};

/// The value of 1 in the fixed-point numbers of normals, matrices and the light.
pub const ONE: f64 = 16_384.0;

/// From the mathbox's axes (y down, z away) to the scene's. It is its own inverse.
pub const FLIP: DAffine3 = DAffine3::from_cols(DVec3::X, DVec3::NEG_Y, DVec3::NEG_Z, DVec3::ZERO);
