//! The terms of glTF's microfacet BRDFs, one function each.

use fearless_simd::{f32x16, prelude::*};

use crate::math::transcendental::pow;
use crate::math::vector::{Vec3x16, one_minus, reciprocal, saturate};

/// The GGX normal distribution (Trowbridge and Reitz, 1975; Walter et al., 2007).
#[inline(always)]
pub(crate) fn d_ggx<S: Simd>(alpha: f32x16<S>, n_dot_h: f32x16<S>) -> f32x16<S> {
    let alpha2 = alpha * alpha;
    let cos2 = n_dot_h * n_dot_h;
    // The usual cos² (alpha² - 1) + 1 would round a small alpha away.
    let root = one_minus(cos2) + cos2 * alpha2;
    alpha2 / (root * root)
}

/// The height-correlated Smith visibility term, G / (4 N·L N·V) (Heitz, 2014).
#[inline(always)]
pub(super) fn v_smith_ggx_correlated<S: Simd>(alpha: f32x16<S>, n_dot_v: f32x16<S>, n_dot_l: f32x16<S>) -> f32x16<S> {
    let alpha2 = alpha * alpha;
    let masking = n_dot_l * (n_dot_v * n_dot_v * one_minus(alpha2) + alpha2).sqrt();
    let shadowing = n_dot_v * (n_dot_l * n_dot_l * one_minus(alpha2) + alpha2).sqrt();
    reciprocal((masking + shadowing) * 2.0)
}

/// The anisotropic GGX distribution (Burley, 2012). `half` is H along the tangent, the bitangent and the normal.
#[inline(always)]
pub(super) fn d_ggx_anisotropic<S: Simd>(alpha_t: f32x16<S>, alpha_b: f32x16<S>, half: Vec3x16<S>) -> f32x16<S> {
    let alpha2 = alpha_t * alpha_b;
    let stretched = half * Vec3x16::new([alpha_b, alpha_t, alpha2]);
    let ratio = alpha2 / stretched.dot(stretched);
    alpha2 * ratio * ratio
}

/// The anisotropic form of [`v_smith_ggx_correlated`]. V and L are along the tangent, the bitangent and the normal.
#[inline(always)]
pub(super) fn v_smith_ggx_anisotropic<S: Simd>(
    alpha_t: f32x16<S>,
    alpha_b: f32x16<S>,
    to_eye: Vec3x16<S>,
    to_light: Vec3x16<S>,
) -> f32x16<S> {
    let stretch = Vec3x16::new([alpha_t, alpha_b, f32x16::splat(alpha_t.simd, 1.0)]);
    let masking = to_light.z * (to_eye * stretch).length();
    let shadowing = to_eye.z * (to_light * stretch).length();
    reciprocal((masking + shadowing) * 2.0)
}

/// Schlick's Fresnel approximation (1994), between the reflectances at normal and at grazing incidence.
#[inline(always)]
pub(super) fn f_schlick<S: Simd>(f0: f32x16<S>, f90: f32x16<S>, cos_theta: f32x16<S>) -> f32x16<S> {
    let grazing = saturate(one_minus(cos_theta));
    let squared = grazing * grazing;
    f0 + (f90 - f0) * (squared * squared * grazing)
}

/// [`f_schlick`] for red, green and blue.
#[inline(always)]
pub(crate) fn f_schlick_rgb<S: Simd>(f0: Vec3x16<S>, f90: f32x16<S>, cos_theta: f32x16<S>) -> Vec3x16<S> {
    Vec3x16::new([f_schlick(f0.x, f90, cos_theta), f_schlick(f0.y, f90, cos_theta), f_schlick(f0.z, f90, cos_theta)])
}

/// The "Charlie" distribution of the fibres of cloth (Estevez and Kulla, 2017).
#[inline(always)]
pub(super) fn d_charlie<S: Simd>(alpha: f32x16<S>, n_dot_h: f32x16<S>) -> f32x16<S> {
    let sharpness = reciprocal(alpha);
    let sin2 = saturate(one_minus(n_dot_h * n_dot_h));
    (sharpness + 2.0) * pow(sin2, sharpness * 0.5) * 0.5
}

/// The visibility term of cloth (Ashikhmin and Premože, 2007; Neubelt and Pettineo, 2013).
#[inline(always)]
pub(super) fn v_ashikhmin<S: Simd>(n_dot_v: f32x16<S>, n_dot_l: f32x16<S>) -> f32x16<S> {
    reciprocal((n_dot_l + n_dot_v - n_dot_l * n_dot_v) * 4.0)
}
