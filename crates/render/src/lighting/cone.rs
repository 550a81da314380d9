//! A spot's cone, as `KHR_lights_punctual` has it: the square of a ramp in the cosine of the angle from its axis.

use std::f64::consts::TAU;

use fearless_simd::{f32x16, prelude::*};
use glam::{DVec3, Vec3};
use rastrum_scene::Spot;

use crate::math::vector::{Vec3x16, saturate};

/// In radians. The cosines of narrower cones are too near 1 for `f32`.
const MIN_ANGLE: f64 = 0.004;

/// The least difference between the cosines at the ramp's two ends, which keeps the edge from aliasing.
const MIN_RAMP: f64 = 0.001;
/// A narrow cone's least ramp is this fraction of all of its cosines instead, so that its middle has full strength.
const MIN_RAMP_FRACTION: f64 = 0.1;

/// The beam of a spot with a [`Cookie::Cone`](rastrum_scene::Cookie::Cone).
#[derive(Clone, Copy)]
pub(crate) struct Cone {
    /// The unit direction in which it shines.
    pub axis: Vec3,
    /// From side to side, in radians.
    pub angle: f64,
    cos_outer: f32,
    /// The ramp's slope in the cosine.
    scale: f32,
}

impl Cone {
    pub fn new(axis: DVec3, spot: Spot) -> Self {
        // A file may give any angle, NaN included.
        let angle = if spot.outer_angle > MIN_ANGLE { spot.outer_angle.min(TAU) } else { MIN_ANGLE };
        let cos_outer = libm::cos(angle / 2.0);
        let cos_inner = libm::cos(spot.inner_angle.min(angle) / 2.0);
        let ramp = (cos_inner - cos_outer).max(MIN_RAMP.min((1.0 - cos_outer) * MIN_RAMP_FRACTION));
        Self { axis: axis.as_vec3(), angle, cos_outer: cos_outer as f32, scale: (1.0 / ramp) as f32 }
    }

    /// The strength, from 0 to 1, along rays `from_light` whose squared lengths are `distance_squared`.
    #[inline(always)]
    pub fn strength<S: Simd>(&self, from_light: Vec3x16<S>, distance_squared: f32x16<S>) -> f32x16<S> {
        let cosine = from_light.dot(Vec3x16::splat(from_light.simd(), self.axis)) / distance_squared.sqrt();
        let ramp = saturate((cosine - self.cos_outer) * self.scale);
        ramp * ramp
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};
    use rastrum_scene::Cookie;

    use super::*;

    /// The angles are full angles in degrees, and `off_axis` is from the axis.
    fn strength(inner: f64, outer: f64, off_axis: f64) -> f32 {
        let spot = Spot { outer_angle: outer.to_radians(), inner_angle: inner.to_radians(), cookie: Cookie::Cone };
        let (sin, cos) = off_axis.to_radians().sin_cos();
        let ray = DVec3::new(sin, 0.0, -cos).as_vec3() * 2.0;
        let cone = Cone::new(DVec3::NEG_Z, spot);
        dispatch!(Level::baseline(), simd => cone.strength(Vec3x16::splat(simd, ray), f32x16::splat(simd, 4.0))[0])
    }

    #[test]
    fn the_strength_is_the_square_of_a_ramp_in_the_cosine() {
        // cos 60 degrees is half way from cos 90 to cos 0.
        assert!((strength(0.0, 180.0, 60.0) - 0.25).abs() < 1e-6);
        // ((cos 45 - cos 60) / (cos 30 - cos 60))^2
        assert!((strength(60.0, 120.0, 45.0) - 0.320_16).abs() < 1e-5);
        assert_eq!([29.0, 61.0, 170.0].map(|angle| strength(60.0, 120.0, angle)), [1.0, 0.0, 0.0]);
    }

    #[test]
    fn a_narrow_beam_has_full_strength_in_its_middle() {
        assert_eq!([0.0, 0.6].map(|angle| strength(1.0, 1.0, angle)), [1.0, 0.0]);
    }
}
