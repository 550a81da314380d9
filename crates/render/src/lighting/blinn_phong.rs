//! Diffuse and specular shading for materials that give a specular colour and a Blinn-Phong exponent.
//!
//! Light is linear. Colours are decoded by squaring and encoded by a square root: a gamma of 2 is close to sRGB's curve,
//! and is exact on every processor.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::Vec3;
use rastrum_scene::Material;

use crate::lighting::lights::{FrameLights, SurfacePoints};
use crate::lighting::model::ShadingModel;
use crate::math::vector::{Vec3x16, saturate};

/// albedo × diffuse light + specular colour × specular light + emission.
pub(crate) struct BlinnPhong;

impl ShadingModel for BlinnPhong {
    const IS_LINEAR: bool = true;

    #[inline(never)]
    #[simd]
    fn shade<S: Simd>(simd: S, lights: &FrameLights, material: &Material, surface: &SurfacePoints<S>) -> Vec3x16<S> {
        let normal = surface.normal;
        let incident = surface.view_ray.normalized();
        let reflected = incident - normal * (normal.dot(incident) * 2.0);

        let mut diffuse = Vec3x16::splat(simd, lights.ambient) + Vec3x16::splat(simd, lights.hemisphere) * normal.y;
        let mut specular = Vec3x16::splat(simd, Vec3::ZERO);
        for light in &lights.punctual {
            let Some(attenuation) = lights.attenuation(light, surface) else { continue };
            let to_light = light.direction_from(surface.position);
            let radiance = Vec3x16::splat(simd, light.color) * attenuation;
            let n_dot_l = saturate(normal.dot(to_light));
            // Fades a highlight out towards the terminator, where it would otherwise end in a hard edge.
            let terminator_fade = (n_dot_l * 4.0).min(1.0);
            diffuse = diffuse + radiance * n_dot_l;
            specular =
                specular + radiance * (specular_lobe(reflected.dot(to_light), material.shininess) * terminator_fade);
        }

        let albedo = surface.base_color * surface.base_color;
        let specular_color = Vec3x16::splat(simd, material.specular * material.specular);
        let emission = Vec3x16::splat(simd, material.emissive * material.emissive);
        // A light may be negative, to take light away, so the sum needs clamping at both ends.
        (albedo * diffuse + specular_color * specular + emission).saturated().sqrt()
    }
}

/// The specular term: about (R·L)^(shininess / 4), which matches Blinn's (N·H)^shininess without a half vector.
///
/// (1 - x/8)^8 stands in for exp(-x). A wide lobe is dimmed, since it spreads the same light further.
#[inline(always)]
fn specular_lobe<S: Simd>(r_dot_l: f32x16<S>, shininess: f32) -> f32x16<S> {
    let base = saturate((r_dot_l - 1.0) * (shininess.max(4.0) / 32.0) + 1.0);
    let squared = base * base;
    let fourth = squared * squared;
    fourth * fourth * (shininess / 48.0).clamp(0.1, 1.0)
}
