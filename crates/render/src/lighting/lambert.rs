//! Lambertian shading as the period engines did it: light multiplies sRGB-encoded colour, and there is no specular term.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use rastrum_scene::Material;

use crate::lighting::emitter::Emitter;
use crate::lighting::lights::{FrameLights, PunctualLight, SurfacePoints};
use crate::lighting::model::ShadingModel;
use crate::math::vector::{Vec3x16, saturate};

/// base colour × (ambient + Σ light × N·L).
pub(crate) struct Lambert;

impl ShadingModel for Lambert {
    fn needs_position(lights: &FrameLights) -> bool {
        lights.punctual.iter().any(|light| light.emitter.has_position() || !light.is_uniform())
    }

    #[inline(always)]
    fn shade<S: Simd>(simd: S, lights: &FrameLights, _: &Material, surface: &SurfacePoints<S>) -> Vec3x16<S> {
        // One directional light without shadows is less work than a call.
        if let [ref light @ PunctualLight { emitter: Emitter::Direction(to_light), color, .. }] = lights.punctual[..]
            && light.is_uniform()
        {
            let n_dot_l = saturate(surface.normal.dot(Vec3x16::splat(simd, to_light)));
            return surface.base_color * (Vec3x16::splat(simd, lights.ambient) + Vec3x16::splat(simd, color) * n_dot_l);
        }
        // Passing a copy lets the path above keep `surface` in registers.
        shade_any_lights(simd, lights, &{ *surface })
    }
}

#[inline(never)]
#[simd]
fn shade_any_lights<S: Simd>(simd: S, lights: &FrameLights, surface: &SurfacePoints<S>) -> Vec3x16<S> {
    let mut irradiance = Vec3x16::splat(simd, lights.ambient);
    for light in &lights.punctual {
        let Some(attenuation) = lights.attenuation(light, surface) else { continue };
        let n_dot_l = saturate(surface.normal.dot(light.direction_from(surface.position)));
        irradiance = irradiance + Vec3x16::splat(simd, light.color) * attenuation * n_dot_l;
    }
    surface.base_color * irradiance
}
