//! The terms of the Cook-Torrance microfacet BRDF, one function each.
//!
//! N is the normal, V points to the eye, L to the light, and H halfway between V and L. `alpha` is the square of glTF's
//! roughness. A light of strength 1 shows a white diffuse surface as 1, so D lacks its usual 1/π.

use std::ops::Mul;

use fearless_simd::{f32x16, prelude::*};

use crate::math::vector::{Vec3x16, lerp, one_minus};

/// A quotient whose division is put off, so that a product of terms divides once.
#[derive(Clone, Copy)]
pub(super) struct Fraction<S: Simd> {
    numerator: f32x16<S>,
    denominator: f32x16<S>,
}

impl<S: Simd> Fraction<S> {
    #[inline(always)]
    pub fn value(self) -> f32x16<S> {
        self.numerator / self.denominator
    }
}

impl<S: Simd> Mul for Fraction<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self { numerator: self.numerator * other.numerator, denominator: self.denominator * other.denominator }
    }
}

/// The GGX normal distribution (Trowbridge and Reitz, 1975; Walter et al., 2007).
#[inline(always)]
pub(super) fn d_ggx<S: Simd>(alpha: f32x16<S>, n_dot_h: f32x16<S>) -> Fraction<S> {
    let alpha2 = alpha * alpha;
    let root = n_dot_h * n_dot_h * (alpha2 - 1.0) + 1.0;
    Fraction { numerator: alpha2, denominator: root * root }
}

/// The height-correlated Smith visibility term, G / (4 N·L N·V), in Hammon's approximation (2017), which needs no root.
#[inline(always)]
pub(super) fn v_smith_ggx_fast<S: Simd>(alpha: f32x16<S>, n_dot_v: f32x16<S>, n_dot_l: f32x16<S>) -> Fraction<S> {
    let denominator = lerp(n_dot_l * n_dot_v * 2.0, n_dot_l + n_dot_v, alpha) * 2.0;
    Fraction { numerator: f32x16::splat(alpha.simd, 1.0), denominator }
}

/// Schlick's Fresnel approximation (1994) for light from all around: roughness takes away the rise at grazing angles.
#[inline(always)]
pub(super) fn f_schlick_roughness<S: Simd>(f0: Vec3x16<S>, n_dot_v: f32x16<S>, roughness: f32x16<S>) -> Vec3x16<S> {
    let grazing = one_minus(n_dot_v);
    let squared = grazing * grazing;
    let rise = squared * squared * grazing * one_minus(roughness);
    f0 * one_minus(rise) + Vec3x16::grey(rise)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;

    use fearless_simd::{Level, dispatch};

    use super::*;

    fn d(alpha: f32, n_dot_h: f32) -> f64 {
        let lanes = dispatch!(Level::baseline(), simd => {
            d_ggx(f32x16::splat(simd, alpha), f32x16::splat(simd, n_dot_h)).value().to_array()
        });
        lanes[0].into()
    }

    fn v(alpha: f32, n_dot_v: f32, n_dot_l: f32) -> f64 {
        let lanes = dispatch!(Level::baseline(), simd => {
            let [alpha, n_dot_v, n_dot_l] = [alpha, n_dot_v, n_dot_l].map(|value| f32x16::splat(simd, value));
            v_smith_ggx_fast(alpha, n_dot_v, n_dot_l).value().to_array()
        });
        lanes[0].into()
    }

    #[test]
    fn the_microfacets_projected_area_is_that_of_the_surface() {
        const STEPS: u32 = 4000;
        let step = FRAC_PI_2 / f64::from(STEPS);
        for alpha in [0.1, 0.4, 1.0] {
            let ring = |index: u32| {
                let (sin, cos) = libm::sincos((f64::from(index) + 0.5) * step);
                // The ring's 2π, over the π that `d_ggx` leaves out.
                2.0 * d(alpha, cos as f32) * cos * sin * step
            };
            let area: f64 = (0..STEPS).map(ring).sum();
            assert!((area - 1.0).abs() < 1e-3, "alpha {alpha}: {area}");
        }
    }

    #[test]
    fn the_visibility_term_is_smiths_for_a_mirror_and_for_the_roughest_surface() {
        let exact = |alpha: f64, n_dot_v: f64, n_dot_l: f64| {
            let lambda = |cos: f64| (cos * cos * (1.0 - alpha * alpha) + alpha * alpha).sqrt();
            0.5 / (n_dot_l * lambda(n_dot_v) + n_dot_v * lambda(n_dot_l))
        };
        for alpha in [0.0, 1.0] {
            for [n_dot_v, n_dot_l] in [[1.0, 1.0], [0.25, 0.75], [0.5, 0.125]] {
                let expected = exact(alpha.into(), n_dot_v.into(), n_dot_l.into());
                assert!((v(alpha, n_dot_v, n_dot_l) / expected - 1.0).abs() < 1e-6);
            }
        }
    }
}
