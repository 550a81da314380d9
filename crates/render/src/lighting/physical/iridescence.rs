//! The Fresnel term of a thin film over a surface (Belcour and Barla, 2017), as `KHR_materials_iridescence` has it.
//!
//! Light that is reflected from the top and from the bottom of the film interferes. The sum over wavelengths is taken in
//! Fourier space, where the eye's sensitivity curves are Gaussians.

use std::f32::consts::{PI, TAU};

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::{Mat3A, Vec3A};

use crate::lighting::physical::brdf::f_schlick;
use crate::math::transcendental::{cos, exp};
use crate::math::vector::{Vec3x16, clamp_to, lerp, one_minus, saturate};

/// The nanometres over which a film fades in, since one of no thickness is not there.
const FADE_THICKNESS: f32 = 0.03;

/// The orders of interference that are summed.
const ORDERS: [f32; 2] = [1.0, 2.0];

/// One Gaussian of the CIE 1931 observer's curves, over the wave number in reciprocal nanometres.
struct Gaussian {
    /// 0, 1 or 2, for X, Y or Z.
    curve: usize,
    peak: f32,
    centre: f32,
    variance: f32,
}

const OBSERVER: [Gaussian; 4] = [
    Gaussian { curve: 0, peak: 5.4856e-13, centre: 1.6810e-3, variance: 4.3278e-9 },
    Gaussian { curve: 0, peak: 9.7470e-14, centre: 2.2399e-3, variance: 4.5282e-9 },
    Gaussian { curve: 1, peak: 4.4201e-13, centre: 1.7953e-3, variance: 9.3046e-9 },
    Gaussian { curve: 2, peak: 5.2481e-13, centre: 2.2084e-3, variance: 6.6121e-9 },
];

/// The area under Y, in the units of [`OBSERVER`].
const LUMINANCE_AREA: f32 = 1.0685e-16;

const XYZ_TO_LINEAR_SRGB: Mat3A = Mat3A::from_cols(
    Vec3A::new(3.240_454, -0.969_266, 0.055_643_4),
    Vec3A::new(-1.537_138_5, 1.876_010_8, -0.204_025_9),
    Vec3A::new(-0.498_531_4, 0.041_556, 1.057_225_2),
);

/// The reflectance of a film in air, `thickness` nanometres deep, over a surface that has `base_f0` without it.
#[inline(never)]
#[simd]
pub(super) fn f_thin_film<S: Simd>(
    simd: S,
    film_ior: f32,
    thickness: f32x16<S>,
    base_f0: Vec3x16<S>,
    cos_theta: f32x16<S>,
) -> Vec3x16<S> {
    let one = f32x16::splat(simd, 1.0);
    let ior = lerp(one, f32x16::splat(simd, film_ior.max(1.0)), saturate(thickness * (1.0 / FADE_THICKNESS)));
    let cos_in_film = one_minus(one_minus(cos_theta * cos_theta) / (ior * ior)).sqrt();
    let path_difference = ior * thickness * cos_in_film * 2.0;
    let top = f_schlick(f0_between(ior, one), one, cos_theta);
    let transmitted = one_minus(top);

    let mut reflectance = [one; 3];
    let mut amplitudes = [one; 3];
    let mut round_trips = [one; 3];
    let mut shifts = [one; 3];
    for (channel, f0) in base_f0.to_array().into_iter().enumerate() {
        let root = clamp_to(f0, 0.9999).sqrt();
        let base_ior = (root + 1.0) / one_minus(root);
        let bottom = f_schlick(f0_between(base_ior, ior), one, cos_in_film);
        let round_trip = clamp_to(top * bottom, 0.9999);
        let from_below = transmitted * transmitted * bottom / one_minus(round_trip);
        reflectance[channel] = top + from_below;
        amplitudes[channel] = from_below - transmitted;
        round_trips[channel] = round_trip.sqrt();
        // A wave turns over where it is reflected by a thinner medium: always at the top, and perhaps at the bottom.
        shifts[channel] = base_ior.simd_lt(ior).select(one * TAU, one * PI);
    }

    let mut reflectance = Vec3x16::new(reflectance);
    let mut amplitude = Vec3x16::new(amplitudes);
    for order in ORDERS {
        amplitude = amplitude * Vec3x16::new(round_trips);
        let shift = Vec3x16::new(shifts) * (one * order);
        reflectance = reflectance + amplitude * sensitivity(path_difference * order, shift) * (one * 2.0);
    }
    reflectance.saturated()
}

/// The reflectance at normal incidence between two media.
#[inline(always)]
fn f0_between<S: Simd>(ior: f32x16<S>, other_ior: f32x16<S>) -> f32x16<S> {
    let ratio = (ior - other_ior) / (ior + other_ior);
    ratio * ratio
}

/// The colour that the eye makes of the fringes for a `path_difference` in nanometres, and a phase `shift` in radians.
#[inline(always)]
fn sensitivity<S: Simd>(path_difference: f32x16<S>, shift: Vec3x16<S>) -> Vec3x16<S> {
    let phase = path_difference * TAU;
    let mut xyz = [f32x16::splat(phase.simd, 0.0); 3];
    for Gaussian { curve, peak, centre, variance } in OBSERVER {
        let area = peak * (TAU * variance).sqrt() / LUMINANCE_AREA;
        xyz[curve] += cos(phase * centre + shift.to_array()[curve]) * exp(phase * phase * -variance) * area;
    }
    Vec3x16::new(xyz).transform_vector(&XYZ_TO_LINEAR_SRGB)
}
