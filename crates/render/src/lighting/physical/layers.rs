//! The layers that may lie over a material's base: the sheen of cloth, and a clear coat over all.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;

use crate::lighting::physical::albedo::{GgxAlbedo, MIN_SHEEN_ROUGHNESS, sheen_albedo};
use crate::lighting::physical::brdf::{d_charlie, d_ggx, f_schlick, v_ashikhmin, v_smith_ggx_correlated};
use crate::lighting::physical::surface::{Illumination, MIN_ALPHA, ShadingPoints};
use crate::math::vector::{Vec3x16, one_minus, saturate};

/// The reflectance at normal incidence of a coat, whose index of refraction is 1.5.
const COAT_F0: f32 = 0.04;

/// Sheen gathers light from nearer the horizon than a diffuse lobe does: its mean N·L is about 0.4, against 2/3. Mixing
/// in this much of the irradiance about the opposite normal gives that mean.
const SHEEN_FROM_BELOW: f32 = 0.2;

/// What a layer does to the light that leaves a surface: it adds its own, and lets some of that from below through.
pub(crate) struct LayerRadiance<S: Simd> {
    pub reflected: Vec3x16<S>,
    pub transmittance: f32x16<S>,
}

/// `KHR_materials_sheen` at sixteen points.
pub(crate) struct Sheen<S: Simd> {
    pub normal: Vec3x16<S>,
    pub color: Vec3x16<S>,
    pub roughness: f32x16<S>,
}

impl<S: Simd> Sheen<S> {
    #[inline(never)]
    #[simd]
    pub fn shade(&self, simd: S, points: &ShadingPoints<S>, illumination: Illumination) -> LayerRadiance<S> {
        let roughness = self.roughness.max(f32x16::splat(simd, MIN_SHEEN_ROUGHNESS));
        let n_dot_v = points.n_dot_v(self.normal);
        let albedo = sheen_albedo(n_dot_v, roughness);
        let above = illumination.environment.irradiance(self.normal);
        let below = illumination.environment.irradiance(-self.normal);
        let mut gathered = above.lerp(below, f32x16::splat(simd, SHEEN_FROM_BELOW)) * (albedo * points.occlusion);
        points.for_each_light(
            illumination.lights,
            #[inline(always)]
            |incidence| {
                let n_dot_l = saturate(self.normal.dot(incidence.to_light));
                let lobe =
                    d_charlie(roughness * roughness, self.normal.dot(incidence.half)) * v_ashikhmin(n_dot_v, n_dot_l);
                gathered = gathered + incidence.irradiance * (lobe * n_dot_l);
            },
        );
        let transmittance = saturate(one_minus(self.color.max_element() * albedo));
        LayerRadiance { reflected: gathered * self.color, transmittance }
    }
}

/// `KHR_materials_clearcoat` at sixteen points.
pub(crate) struct Clearcoat<S: Simd> {
    pub normal: Vec3x16<S>,
    pub strength: f32x16<S>,
    pub roughness: f32x16<S>,
}

impl<S: Simd> Clearcoat<S> {
    #[inline(never)]
    #[simd]
    pub fn shade(&self, simd: S, points: &ShadingPoints<S>, illumination: Illumination) -> LayerRadiance<S> {
        let f0 = f32x16::splat(simd, COAT_F0);
        let f90 = f32x16::splat(simd, 1.0);
        let n_dot_v = points.n_dot_v(self.normal);
        let albedo = GgxAlbedo::new(n_dot_v, self.roughness).of(f0, f90);
        let direction = points.lobe_direction(self.normal, self.roughness);
        let mut gathered = illumination.environment.radiance(direction, self.roughness) * (albedo * points.occlusion);

        let alpha = (self.roughness * self.roughness).max(MIN_ALPHA);
        points.for_each_light(
            illumination.lights,
            #[inline(always)]
            |incidence| {
                let n_dot_l = saturate(self.normal.dot(incidence.to_light));
                let n_dot_h = saturate(self.normal.dot(incidence.half));
                let lobe = d_ggx(alpha, n_dot_h) * v_smith_ggx_correlated(alpha, n_dot_v, n_dot_l);
                let fresnel = f_schlick(f0, f90, points.to_eye.dot(incidence.half));
                gathered = gathered + incidence.irradiance * (lobe * fresnel * n_dot_l);
            },
        );
        LayerRadiance { reflected: gathered * self.strength, transmittance: one_minus(albedo * self.strength) }
    }
}
