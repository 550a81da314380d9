//! glTF's metallic-roughness model: a GGX specular term for each light, and an analytic room for surfaces to reflect.
//!
//! Light is linear. Colours are decoded by squaring and encoded by a square root, which is exact on every processor.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::Vec3;

use crate::lighting::brdf::{d_ggx, f_schlick_roughness, v_smith_ggx_fast};
use crate::lighting::lights::{FrameLights, SurfacePoints};
use crate::lighting::studio::KEY_DIRECTION;
use crate::math::vector::{Vec3x16, lerp, one_minus, saturate};

/// The reflectance of a dielectric at normal incidence.
const DIELECTRIC_F0: f32 = 0.04;

/// A punctual light's highlight on anything smoother would fall between pixels.
const MIN_ALPHA: f32 = 0.02;

/// What a physical material's factors and maps come to at sixteen points.
#[derive(Clone, Copy)]
pub(crate) struct PbrInputs<S: Simd> {
    pub metallic: f32x16<S>,
    pub roughness: f32x16<S>,
    /// The fraction of ambient light that arrives.
    pub ambient_occlusion: f32x16<S>,
    /// sRGB-encoded.
    pub emissive: Vec3x16<S>,
}

/// The sRGB-encoded colour that `surface` shows.
#[inline(never)]
#[simd]
pub(crate) fn shade<S: Simd>(
    simd: S,
    lights: &FrameLights,
    surface: &SurfacePoints<S>,
    inputs: &PbrInputs<S>,
) -> Vec3x16<S> {
    let PbrInputs { metallic, roughness, ambient_occlusion, emissive } = *inputs;
    let normal = surface.normal;
    let to_eye = -surface.view_ray.normalized();
    let n_dot_v = saturate(normal.dot(to_eye)).max(1e-3);
    let alpha = (roughness * roughness).max(MIN_ALPHA);

    let mut direct_diffuse = Vec3x16::splat(simd, Vec3::ZERO);
    let mut direct_specular = Vec3x16::splat(simd, Vec3::ZERO);
    for light in &lights.punctual {
        let Some(attenuation) = lights.attenuation(light, surface) else { continue };
        let to_light = light.direction_from(surface.position);
        let n_dot_l = saturate(normal.dot(to_light));
        let n_dot_h = saturate(normal.dot((to_light + to_eye).normalized()));
        let irradiance = Vec3x16::splat(simd, light.color) * (attenuation * n_dot_l);
        let lobe = d_ggx(alpha, n_dot_h) * v_smith_ggx_fast(alpha, n_dot_v, n_dot_l);
        direct_diffuse = direct_diffuse + irradiance;
        direct_specular = direct_specular + irradiance * lobe.value();
    }

    // The studio's lights stand for a whole room, so occlusion takes some of their light too.
    let is_studio = lights.hemisphere != Vec3::ZERO;
    let direct_occlusion = if is_studio { ambient_occlusion * 0.6 + 0.4 } else { f32x16::splat(simd, 1.0) };
    let ambient = Vec3x16::splat(simd, lights.ambient) * ambient_occlusion;
    let hemisphere = Vec3x16::splat(simd, lights.hemisphere) * (normal.y * ambient_occlusion);
    let reflected = normal * (n_dot_v * 2.0) - to_eye;
    let environment = ambient * room_radiance(reflected, normal, roughness);

    let base_color = surface.base_color * surface.base_color;
    let dielectric = one_minus(metallic);
    let f0 = base_color * metallic + Vec3x16::grey(dielectric * DIELECTRIC_F0);
    let diffuse = base_color * (direct_diffuse * direct_occlusion + ambient + hemisphere) * dielectric;
    // Direct light takes its Fresnel term at normal incidence.
    let specular = f0 * direct_specular * direct_occlusion;
    let reflection = f_schlick_roughness(f0, n_dot_v, roughness) * environment;
    (diffuse + specular + reflection + emissive * emissive).saturated().sqrt()
}

/// The radiance of a room with a dim floor, a bright ceiling and a soft box about the key light, in multiples of the
/// ambient light. Roughness blurs it from the reflected ray's towards a gradient along the normal.
#[inline(always)]
fn room_radiance<S: Simd>(reflected: Vec3x16<S>, normal: Vec3x16<S>, roughness: f32x16<S>) -> f32x16<S> {
    const FLOOR: f32 = 0.9;
    const CEILING: f32 = 6.0;
    const SOFT_BOX: f32 = 7.0;
    const MEAN: f32 = 3.6;

    let towards_key = saturate(reflected.dot(Vec3x16::splat(normal.simd(), KEY_DIRECTION)));
    let squared = towards_key * towards_key;
    let sharp = saturate(reflected.y * 1.5 + 0.5) * (CEILING - FLOOR) + FLOOR + squared * squared * SOFT_BOX;
    let blurred = normal.y * (MEAN / 3.0) + MEAN;
    lerp(sharp, blurred, saturate(roughness * 1.3))
}
