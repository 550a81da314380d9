//! Each term against a plain `f64` version, written from its paper or from glTF's specification.

use std::f64::consts::{PI, TAU};

use fearless_simd::{Level, dispatch, f32x16, prelude::*};
use glam::{DVec3, Vec3};

use super::albedo::{GgxAlbedo, sheen_albedo};
use super::brdf;
use super::iridescence::f_thin_film;
use super::tone_map::{pbr_neutral, undo_pbr_neutral_offset};
use crate::math::vector::Vec3x16;

const ALPHAS: [f64; 4] = [0.01, 0.1, 0.4, 1.0];
const COSINES: [f64; 5] = [0.05, 0.3, 0.7, 0.96875, 1.0];

/// The first lane of `$term`, in which each of the named `f64`s is sixteen `f32`s.
macro_rules! first_lane {
    ($simd:ident; $($name:ident),* => $term:expr) => {
        f64::from(dispatch!(Level::baseline(), $simd => {
            $(let $name = f32x16::splat($simd, $name as f32);)*
            let lanes = $term;
            lanes[0]
        }))
    };
}

/// The first lanes of the colour `$term`.
macro_rules! first_color {
    ($simd:ident => $term:expr) => {
        DVec3::from(dispatch!(Level::baseline(), $simd => $term.to_array().map(|channel| f64::from(channel[0]))))
    };
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-3 * expected.abs() + 1e-9, "{found} is not {expected}");
}

fn d_ggx(alpha: f64, cos: f64) -> f64 {
    alpha * alpha / (PI * (cos * cos * (alpha * alpha - 1.0) + 1.0).powi(2))
}

/// Smith's Λ for a direction that is given along the tangent, the bitangent and the normal.
fn lambda(alpha_t: f64, alpha_b: f64, direction: DVec3) -> f64 {
    let tan2 = ((alpha_t * direction.x).powi(2) + (alpha_b * direction.y).powi(2)) / direction.z.powi(2);
    ((1.0 + tan2).sqrt() - 1.0) / 2.0
}

fn v_smith(alpha_t: f64, alpha_b: f64, to_eye: DVec3, to_light: DVec3) -> f64 {
    1.0 / (1.0 + lambda(alpha_t, alpha_b, to_eye) + lambda(alpha_t, alpha_b, to_light)) / (4.0 * to_eye.z * to_light.z)
}

fn schlick(f0: f64, cos: f64) -> f64 {
    f0 + (1.0 - f0) * (1.0 - cos).powi(5)
}

fn d_charlie(alpha: f64, cos: f64) -> f64 {
    (2.0 + 1.0 / alpha) * (1.0 - cos * cos).sqrt().powf(1.0 / alpha) / TAU
}

fn v_ashikhmin(n_dot_v: f64, n_dot_l: f64) -> f64 {
    0.25 / (n_dot_l + n_dot_v - n_dot_l * n_dot_v)
}

fn direction(cos: f64, azimuth: f64) -> DVec3 {
    (glam::DVec2::from_angle(azimuth) * (1.0 - cos * cos).sqrt()).extend(cos)
}

/// The integral over the hemisphere of a BRDF of L, times N·L.
fn albedo(brdf: impl Fn(DVec3) -> f64) -> f64 {
    const STEPS: u32 = 200;
    let fractions = || (0..STEPS).map(|step| (f64::from(step) + 0.5) / f64::from(STEPS));
    let directions = fractions().flat_map(|cos| fractions().map(move |turn| direction(cos, turn * PI)));
    directions.map(|to_light| brdf(to_light) * to_light.z).sum::<f64>() * TAU / f64::from(STEPS * STEPS)
}

#[test]
fn the_distributions_are_those_of_their_papers() {
    for alpha in ALPHAS {
        for cos in COSINES {
            assert_near(first_lane!(simd; alpha, cos => brdf::d_ggx(alpha, cos)), PI * d_ggx(alpha, cos));
            assert_near(first_lane!(simd; alpha, cos => brdf::d_charlie(alpha, cos)), PI * d_charlie(alpha, cos));

            let alpha_b = 0.25;
            let half = direction(cos, 0.6);
            let stretched = half / DVec3::new(alpha, alpha_b, 1.0);
            let found = first_lane!(simd; alpha, alpha_b => {
                brdf::d_ggx_anisotropic(alpha, alpha_b, Vec3x16::splat(simd, half.as_vec3()))
            });
            assert_near(found, 1.0 / (alpha * alpha_b * stretched.length_squared().powi(2)));
        }
    }
}

#[test]
fn the_visibility_terms_are_those_of_their_papers() {
    for n_dot_v in COSINES {
        for n_dot_l in COSINES {
            let found = first_lane!(simd; n_dot_v, n_dot_l => brdf::v_ashikhmin(n_dot_v, n_dot_l));
            assert_near(found, v_ashikhmin(n_dot_v, n_dot_l));

            let to_eye = direction(n_dot_v, 0.4);
            let to_light = direction(n_dot_l, 2.0);
            for alpha in ALPHAS {
                let found =
                    first_lane!(simd; alpha, n_dot_v, n_dot_l => brdf::v_smith_ggx_correlated(alpha, n_dot_v, n_dot_l));
                assert_near(found, v_smith(alpha, alpha, to_eye, to_light));

                let alpha_b = 0.25;
                let found = first_lane!(simd; alpha, alpha_b => {
                    let [to_eye, to_light] = [to_eye, to_light].map(|vector| Vec3x16::splat(simd, vector.as_vec3()));
                    brdf::v_smith_ggx_anisotropic(alpha, alpha_b, to_eye, to_light)
                });
                assert_near(found, v_smith(alpha, alpha_b, to_eye, to_light));
            }
        }
    }
}

#[test]
fn the_fresnel_term_is_schlicks() {
    let f90 = 1.0;
    for f0 in [0.0, 0.04, 0.9] {
        for cos in COSINES {
            assert_near(first_lane!(simd; f0, f90, cos => brdf::f_schlick(f0, f90, cos)), schlick(f0, cos));
        }
    }
}

#[test]
fn the_fitted_ggx_albedo_is_near_the_integral() {
    let f90 = 1.0;
    for roughness in [0.35, 0.5, 0.75, 1.0] {
        for n_dot_v in [0.3, 0.6, 0.9] {
            let alpha = roughness * roughness;
            let to_eye = direction(n_dot_v, 0.0);
            let integral = |f0: f64| {
                albedo(|to_light| {
                    let half = (to_eye + to_light).normalize();
                    d_ggx(alpha, half.z) * v_smith(alpha, alpha, to_eye, to_light) * schlick(f0, to_eye.dot(half))
                })
            };
            for f0 in [0.04, 0.5, 1.0] {
                let expected = integral(f0) * (1.0 + f0 * (1.0 / integral(1.0) - 1.0));
                let found =
                    first_lane!(simd; n_dot_v, roughness, f0, f90 => GgxAlbedo::new(n_dot_v, roughness).of(f0, f90));
                assert!((found - expected).abs() < 0.02, "{roughness} {n_dot_v} {f0}: {found} is not {expected}");
            }
        }
    }
}

#[test]
fn the_tabulated_sheen_albedo_is_near_the_integral() {
    for roughness in [0.3, 0.6, 1.0] {
        for n_dot_v in [0.1, 0.5, 1.0] {
            let to_eye = direction(n_dot_v, 0.0);
            let expected = albedo(|to_light| {
                d_charlie(roughness * roughness, (to_eye + to_light).normalize().z) * v_ashikhmin(n_dot_v, to_light.z)
            });
            let found = first_lane!(simd; n_dot_v, roughness => sheen_albedo(n_dot_v, roughness));
            assert!((found - expected).abs() < 0.015, "{roughness} {n_dot_v}: {found} is not {expected}");
        }
    }
}

/// The linear sRGB of light of one wavelength in nanometres, by the fit of Wyman, Sloan and Shirley (2013).
fn color_of_wavelength(wavelength: f64) -> DVec3 {
    let lobe = |centre: f64, below: f64, above: f64| {
        let width = if wavelength < centre { below } else { above };
        (-0.5 * ((wavelength - centre) / width).powi(2)).exp()
    };
    let x = 1.056 * lobe(599.8, 37.9, 31.0) + 0.362 * lobe(442.0, 16.0, 26.7) - 0.065 * lobe(501.1, 20.4, 26.2);
    let y = 0.821 * lobe(568.8, 46.9, 40.5) + 0.286 * lobe(530.9, 16.3, 31.1);
    let z = 1.217 * lobe(437.0, 11.8, 36.0) + 0.681 * lobe(459.0, 26.0, 13.8);
    DVec3::new(3.2405, -0.9693, 0.0556) * x
        + DVec3::new(-1.5371, 1.876, -0.204) * y
        + DVec3::new(-0.4985, 0.0416, 1.0572) * z
}

/// Airy's reflectance of a film of index 1.3 over a base of 2, seen head-on, over the whole spectrum. As in the paper,
/// its mean is grey, and only the fringes have colour.
fn airy_reflectance(thickness: f64) -> DVec3 {
    let top: f64 = 0.3 / 2.3;
    let bottom: f64 = 0.7 / 3.3;
    let round_trip = (top * bottom).powi(2);
    let mean = (top * top + bottom * bottom - 2.0 * round_trip) / (1.0 - round_trip);
    let mut fringes = DVec3::ZERO;
    let mut luminance = 0.0;
    for wavelength in (380..780).map(f64::from) {
        let interference = 2.0 * top * bottom * (TAU * 2.0 * 1.3 * thickness / wavelength).cos();
        let reflectance = (top * top + bottom * bottom + interference) / (1.0 + round_trip + interference);
        fringes += color_of_wavelength(wavelength) * (reflectance - mean);
        luminance += color_of_wavelength(wavelength).dot(DVec3::new(0.2126, 0.7152, 0.0722));
    }
    mean + fringes / luminance
}

#[test]
fn a_thin_film_reflects_the_colours_that_airys_sum_gives() {
    for thickness in [0.0, 50.0, 105.0, 160.0, 210.0, 260.0] {
        let found = first_color!(simd => {
            let base_f0 = Vec3x16::splat(simd, Vec3::splat(1.0 / 9.0));
            f_thin_film(simd, 1.3, f32x16::splat(simd, thickness as f32), base_f0, f32x16::splat(simd, 1.0))
        });
        let expected = airy_reflectance(thickness);
        assert!(found.abs_diff_eq(expected, 0.012), "{thickness} nm: {found} is not {expected}");
    }
}

fn neutral(color: DVec3) -> DVec3 {
    let least = color.min_element();
    let color = color - if least < 0.08 { least - 6.25 * least * least } else { 0.04 };
    let peak = color.max_element();
    if peak <= 0.76 {
        return color;
    }
    let new_peak = 1.0 - 0.24 * 0.24 / (peak + 0.24 - 0.76);
    (color * new_peak / peak).lerp(DVec3::splat(new_peak), 1.0 - 1.0 / (0.15 * (peak - new_peak) + 1.0))
}

#[test]
fn tone_mapping_is_khronoss_and_its_offset_can_be_undone() {
    for scale in [0.0, 0.05, 0.3, 0.7, 1.0, 3.0, 500.0] {
        let color = Vec3::new(1.0, 0.6, 0.2) * scale;
        let found = first_color!(simd => pbr_neutral(Vec3x16::splat(simd, color)));
        assert!(found.abs_diff_eq(neutral(color.as_dvec3()), 1e-5), "{color}");
        if scale < 0.8 {
            let again = first_color!(simd => undo_pbr_neutral_offset(Vec3x16::splat(simd, found.as_vec3())));
            assert!(again.abs_diff_eq(color.as_dvec3(), 1e-5), "{color}");
        }
    }
}
