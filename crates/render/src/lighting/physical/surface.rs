//! The base layer of a physical material: a diffuse lobe under a GGX lobe, which a film may colour and brushing stretch.

use fearless_simd::{f32x16, prelude::*};
use glam::Vec3;

use crate::lighting::physical::albedo::GgxAlbedo;
use crate::lighting::physical::brdf::{
    d_ggx, d_ggx_anisotropic, f_schlick, f_schlick_rgb, v_smith_ggx_anisotropic, v_smith_ggx_correlated,
};
use crate::lighting::physical::image_light::ImageLight;
use crate::lighting::physical::iridescence::f_thin_film;
use crate::math::vector::{Vec3x16, lerp, one_minus, saturate};

/// A punctual light's highlight on anything smoother would fall between pixels.
pub(super) const MIN_ALPHA: f32 = 0.01;

/// Sixteen points as the eye sees them.
#[derive(Clone, Copy)]
pub(crate) struct ShadingPoints<S: Simd> {
    pub position: Vec3x16<S>,
    /// Of unit length and on the side that is seen, before any normal map.
    pub geometric_normal: Vec3x16<S>,
    /// V, of unit length.
    pub to_eye: Vec3x16<S>,
    /// The fraction of the environment's light that arrives.
    pub occlusion: f32x16<S>,
    /// Surfaces that share a group other than 0 cast no shadows on each other.
    pub shadow_group: u8,
}

/// One punctual light as it falls on sixteen points.
pub(super) struct Incidence<S: Simd> {
    /// L.
    pub to_light: Vec3x16<S>,
    /// H.
    pub half: Vec3x16<S>,
    /// On a surface that faces it.
    pub irradiance: Vec3x16<S>,
}

/// What a material's factors and maps come to at sixteen points.
#[derive(Clone, Copy)]
pub(crate) struct BaseLayer<S: Simd> {
    /// Of unit length.
    pub normal: Vec3x16<S>,
    pub roughness: f32x16<S>,
    /// The colour of the light that enters the surface and comes out again, which is black for a metal.
    pub diffuse: Vec3x16<S>,
    /// The reflectances at normal and at grazing incidence.
    pub f0: Vec3x16<S>,
    pub f90: f32x16<S>,
    /// Those of the dielectric part alone, in its strongest channel. What they reflect does not reach the diffuse lobe.
    pub dielectric_f0: f32x16<S>,
    pub dielectric_f90: f32x16<S>,
    pub anisotropy: Option<Anisotropy<S>>,
    pub film: Option<ThinFilm<S>>,
}

/// Roughness that is greater along one direction of the surface.
#[derive(Clone, Copy)]
pub(crate) struct Anisotropy<S: Simd> {
    pub strength: f32x16<S>,
    /// That direction, of unit length and at right angles to the normal.
    pub tangent: Vec3x16<S>,
}

/// An iridescent film.
#[derive(Clone, Copy)]
pub(crate) struct ThinFilm<S: Simd> {
    pub strength: f32x16<S>,
    pub ior: f32,
    /// In nanometres.
    pub thickness: f32x16<S>,
}

/// The light that leaves a base layer towards the eye.
pub(crate) struct BaseRadiance<S: Simd> {
    pub diffuse: Vec3x16<S>,
    pub specular: Vec3x16<S>,
    /// The fraction of light from behind that the GGX lobe lets through.
    pub transmittance: f32x16<S>,
    albedo: GgxAlbedo<S>,
    /// The Fresnel term of a film, which is found once, at N·V, and serves every light. It is zero without a film.
    film_fresnel: Vec3x16<S>,
}

impl<S: Simd> ShadingPoints<S> {
    /// N·V for a unit `normal`, kept above 0: interpolation and normal maps can turn a normal away from the eye.
    #[inline(always)]
    pub(super) fn n_dot_v(&self, normal: Vec3x16<S>) -> f32x16<S> {
        saturate(normal.dot(self.to_eye)).max(1e-4)
    }

    /// The middle of the GGX lobe about a unit `normal`, which leans towards that normal as it widens.
    #[inline(always)]
    pub(super) fn lobe_direction(&self, normal: Vec3x16<S>, roughness: f32x16<S>) -> Vec3x16<S> {
        let mirrored = normal * (normal.dot(self.to_eye) * 2.0) - self.to_eye;
        mirrored.lerp(normal, roughness * roughness)
    }
}

impl<S: Simd> BaseLayer<S> {
    #[inline(always)]
    pub fn lit_by(&self, environment: &ImageLight, points: &ShadingPoints<S>) -> BaseRadiance<S> {
        let simd = self.normal.simd();
        let n_dot_v = points.n_dot_v(self.normal);
        let albedo = GgxAlbedo::new(n_dot_v, self.roughness);
        let mut reflectance = albedo.of_rgb(self.f0, self.f90);
        let mut transmittance = one_minus(albedo.of(self.dielectric_f0, self.dielectric_f90));

        let mut film_fresnel = Vec3x16::splat(simd, Vec3::ZERO);
        if let Some(ThinFilm { strength, ior, thickness }) = self.film {
            film_fresnel = f_thin_film(simd, ior, thickness, self.f0, n_dot_v);
            reflectance = reflectance.lerp(film_fresnel, strength);
            transmittance = lerp(transmittance, one_minus(film_fresnel.max_element()), strength);
        }

        // The roughest lobe gathers just what the diffuse one does, so a matt surface needs no second look-up.
        let irradiance = environment.irradiance(self.normal);
        let is_matt = self.roughness.simd_ge(1.0);
        let mut mirrored = irradiance;
        if !is_matt.all_true() {
            let direction = points.lobe_direction(self.bent_normal(points), self.roughness);
            mirrored = Vec3x16::select(is_matt, irradiance, environment.radiance(direction, self.roughness));
        }
        BaseRadiance {
            diffuse: irradiance * self.diffuse * (transmittance * points.occlusion),
            specular: mirrored * reflectance * points.occlusion,
            transmittance,
            albedo,
            film_fresnel,
        }
    }

    /// The normal whose reflection stands in for an anisotropic lobe's (McAuley, 2015).
    #[inline(always)]
    fn bent_normal(&self, points: &ShadingPoints<S>) -> Vec3x16<S> {
        let Some(Anisotropy { strength, tangent }) = self.anisotropy else { return self.normal };
        let bitangent = self.normal.cross(tangent);
        let across_the_grain = bitangent.cross(points.to_eye).cross(bitangent);
        let straightness = one_minus(strength * one_minus(self.roughness));
        let squared = straightness * straightness;
        across_the_grain.lerp(self.normal, squared * squared).normalized()
    }

    /// Adds what it reflects of one punctual light to `radiance`.
    #[inline(always)]
    pub(super) fn add_light(
        &self,
        incidence: &Incidence<S>,
        points: &ShadingPoints<S>,
        radiance: &mut BaseRadiance<S>,
    ) {
        let n_dot_l = saturate(self.normal.dot(incidence.to_light));
        let v_dot_h = points.to_eye.dot(incidence.half);
        let mut fresnel = f_schlick_rgb(self.f0, self.f90, v_dot_h);
        let mut reflected = f_schlick(self.dielectric_f0, self.dielectric_f90, v_dot_h);
        if let Some(film) = &self.film {
            fresnel = fresnel.lerp(radiance.film_fresnel, film.strength);
            reflected = lerp(reflected, radiance.film_fresnel.max_element(), film.strength);
        }
        let albedo = &radiance.albedo;
        let Vec3x16 { x, y, z } = self.f0;
        let gain = [albedo.multiple_scattering(x), albedo.multiple_scattering(y), albedo.multiple_scattering(z)];

        let irradiance = incidence.irradiance * n_dot_l;
        let specular = fresnel * Vec3x16::new(gain) * self.lobe(points, incidence, n_dot_l);
        radiance.diffuse = radiance.diffuse + irradiance * self.diffuse * one_minus(reflected);
        radiance.specular = radiance.specular + irradiance * specular;
    }

    /// D × V.
    #[inline(always)]
    fn lobe(&self, points: &ShadingPoints<S>, incidence: &Incidence<S>, n_dot_l: f32x16<S>) -> f32x16<S> {
        let alpha = (self.roughness * self.roughness).max(MIN_ALPHA);
        let n_dot_v = points.n_dot_v(self.normal);
        let n_dot_h = saturate(self.normal.dot(incidence.half));
        let Some(Anisotropy { strength, tangent }) = self.anisotropy else {
            return d_ggx(alpha, n_dot_h) * v_smith_ggx_correlated(alpha, n_dot_v, n_dot_l);
        };
        let bitangent = self.normal.cross(tangent);
        let alpha_t = alpha + one_minus(alpha) * strength * strength;
        let half = Vec3x16::new([tangent.dot(incidence.half), bitangent.dot(incidence.half), n_dot_h]);
        let to_eye = Vec3x16::new([tangent.dot(points.to_eye), bitangent.dot(points.to_eye), n_dot_v]);
        let to_light = Vec3x16::new([tangent.dot(incidence.to_light), bitangent.dot(incidence.to_light), n_dot_l]);
        d_ggx_anisotropic(alpha_t, alpha, half) * v_smith_ggx_anisotropic(alpha_t, alpha, to_eye, to_light)
    }
}
