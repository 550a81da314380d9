//! The layers that may lie over a material's base, the sheen of cloth and a clear coat, and the lights that fall on all.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;

use crate::lighting::lights::{FrameLights, SurfacePoints};
use crate::lighting::physical::albedo::{GgxAlbedo, MIN_SHEEN_ROUGHNESS, sheen_albedo};
use crate::lighting::physical::brdf::{d_charlie, d_ggx, f_schlick, v_ashikhmin, v_smith_ggx_correlated};
use crate::lighting::physical::image_light::ImageLight;
use crate::lighting::physical::surface::{BaseLayer, BaseRadiance, Incidence, MIN_ALPHA, ShadingPoints};
use crate::math::vector::{Vec3x16, one_minus, saturate};

/// The reflectance at normal incidence of a coat, whose index of refraction is 1.5.
const COAT_F0: f32 = 0.04;

/// Sheen gathers light from nearer the horizon than a diffuse lobe does: its mean N·L is about 0.4, against 2/3. Mixing
/// in this much of the irradiance about the opposite normal gives that mean.
const SHEEN_FROM_BELOW: f32 = 0.2;

/// A layer, and what it does to the light that leaves a surface: it adds its own, and lets some from below through.
pub(crate) struct Lit<Layer, S: Simd> {
    layer: Layer,
    pub reflected: Vec3x16<S>,
    pub transmittance: f32x16<S>,
}

/// `KHR_materials_sheen` at sixteen points.
#[derive(Clone, Copy)]
pub(crate) struct Sheen<S: Simd> {
    pub normal: Vec3x16<S>,
    pub color: Vec3x16<S>,
    pub roughness: f32x16<S>,
}

impl<S: Simd> Sheen<S> {
    #[inline(never)]
    #[simd]
    pub fn lit_by(&self, simd: S, environment: &ImageLight, points: &ShadingPoints<S>) -> Lit<Self, S> {
        let layer = Self { roughness: self.roughness.max(MIN_SHEEN_ROUGHNESS), ..*self };
        let albedo = sheen_albedo(points.n_dot_v(self.normal), layer.roughness);
        let above = environment.irradiance(self.normal);
        let below = environment.irradiance(-self.normal);
        let gathered = above.lerp(below, f32x16::splat(simd, SHEEN_FROM_BELOW));
        Lit {
            layer,
            reflected: gathered * self.color * (albedo * points.occlusion),
            transmittance: saturate(one_minus(self.color.max_element() * albedo)),
        }
    }

    #[inline(always)]
    fn reflect(&self, incidence: &Incidence<S>, points: &ShadingPoints<S>) -> Vec3x16<S> {
        let n_dot_l = saturate(self.normal.dot(incidence.to_light));
        let distribution = d_charlie(self.roughness * self.roughness, self.normal.dot(incidence.half));
        let visibility = v_ashikhmin(points.n_dot_v(self.normal), n_dot_l);
        incidence.irradiance * self.color * (distribution * visibility * n_dot_l)
    }
}

/// `KHR_materials_clearcoat` at sixteen points.
#[derive(Clone, Copy)]
pub(crate) struct Clearcoat<S: Simd> {
    pub normal: Vec3x16<S>,
    pub strength: f32x16<S>,
    pub roughness: f32x16<S>,
}

impl<S: Simd> Clearcoat<S> {
    #[inline(never)]
    #[simd]
    pub fn lit_by(&self, simd: S, environment: &ImageLight, points: &ShadingPoints<S>) -> Lit<Self, S> {
        let albedo = GgxAlbedo::new(points.n_dot_v(self.normal), self.roughness);
        let reflectance = albedo.of(f32x16::splat(simd, COAT_F0), f32x16::splat(simd, 1.0)) * self.strength;
        let gathered = environment.radiance(points.lobe_direction(self.normal, self.roughness), self.roughness);
        Lit {
            layer: *self,
            reflected: gathered * (reflectance * points.occlusion),
            transmittance: one_minus(reflectance),
        }
    }

    #[inline(always)]
    fn reflect(&self, incidence: &Incidence<S>, points: &ShadingPoints<S>) -> Vec3x16<S> {
        let simd = self.normal.simd();
        let alpha = (self.roughness * self.roughness).max(MIN_ALPHA);
        let n_dot_l = saturate(self.normal.dot(incidence.to_light));
        let distribution = d_ggx(alpha, saturate(self.normal.dot(incidence.half)));
        let visibility = v_smith_ggx_correlated(alpha, points.n_dot_v(self.normal), n_dot_l);
        let v_dot_h = points.to_eye.dot(incidence.half);
        let fresnel = f_schlick(f32x16::splat(simd, COAT_F0), f32x16::splat(simd, 1.0), v_dot_h);
        incidence.irradiance * (distribution * visibility * fresnel * n_dot_l * self.strength)
    }
}

/// All of a material's layers, with the light that each has gathered so far.
pub(crate) struct LayerStack<'a, S: Simd> {
    pub base: &'a BaseLayer<S>,
    pub base_radiance: &'a mut BaseRadiance<S>,
    pub sheen: Option<&'a mut Lit<Sheen<S>, S>>,
    pub clearcoat: Option<&'a mut Lit<Clearcoat<S>, S>>,
}

impl<S: Simd> LayerStack<'_, S> {
    /// Adds each punctual light to every layer, so that its shadow map is looked up once.
    #[inline(never)]
    #[simd]
    pub fn add_punctual_lights(&mut self, simd: S, lights: &FrameLights, points: &ShadingPoints<S>) {
        let receivers = SurfacePoints {
            position: points.position,
            normal: points.geometric_normal,
            view_ray: -points.to_eye,
            base_color: self.base.diffuse,
            shadow_group: points.shadow_group,
        };
        for light in &lights.punctual {
            let Some(attenuation) = lights.attenuation(light, &receivers) else { continue };
            let to_light = light.direction_from(points.position);
            let incidence = &Incidence {
                to_light,
                half: (to_light + points.to_eye).normalized(),
                irradiance: Vec3x16::splat(simd, light.color) * attenuation,
            };
            self.base.add_light(incidence, points, self.base_radiance);
            if let Some(sheen) = &mut self.sheen {
                sheen.reflected = sheen.reflected + sheen.layer.reflect(incidence, points);
            }
            if let Some(coat) = &mut self.clearcoat {
                coat.reflected = coat.reflected + coat.layer.reflect(incidence, points);
            }
        }
    }
}
