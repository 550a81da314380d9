//! The Jaguar's axes and fixed-point unit.

use glam::{DAffine3, DVec3};

use crate::bounds::Bounds;

/// The value of 1 in the Q1.14 fixed-point numbers of normals and matrices.
pub const ONE: f64 = 16_384.0;

/// From the Jaguar's axes (y down, z away) to the scene's. It is its own inverse.
pub const FLIP: DAffine3 = DAffine3::from_cols(DVec3::X, DVec3::NEG_Y, DVec3::NEG_Z, DVec3::ZERO);

/// The transform that takes a shape of `radius` about its origin, in the Jaguar's axes, to `bounds`, in the scene's.
pub fn fitting(bounds: Option<Bounds>, radius: f64) -> DAffine3 {
    let centre = bounds.map_or(DVec3::ZERO, |bounds| bounds.centre());
    let scale = bounds.map(|bounds| bounds.radius() / radius).filter(|scale| scale.is_normal()).unwrap_or(1.0);
    DAffine3::from_translation(centre) * DAffine3::from_scale(DVec3::splat(scale)) * FLIP
}
