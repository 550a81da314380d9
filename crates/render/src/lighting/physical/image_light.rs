//! An environment map as one frame is lit by it.

use fearless_simd::{f32x16, prelude::*};
use glam::Mat3A;

use crate::environment::map::EnvironmentMap;
use crate::frame::snapshot::Frame;
use crate::math::vector::Vec3x16;

/// How much of the studio's light is left for a scene that has lights of its own and gives no ambient level. Files
/// with a lamp or two are made for viewers that have an environment, and without one their metals would be black.
const STUDIO_BESIDE_LIGHTS: f32 = 0.9;

/// The light from all around: `scale` times a map's, and `uniform` besides.
pub(crate) struct ImageLight {
    map: EnvironmentMap,
    /// `None` for a map that follows the camera.
    view_to_map: Option<Mat3A>,
    scale: f32,
    uniform: f32,
}

impl ImageLight {
    /// The settings' environment, else the studio. An ambient level flattens it, or dims it beside the scene's lights.
    pub fn of(frame: &Frame) -> Self {
        let chosen = frame.settings.environment.clone();
        let ambient = frame.ambient().map(|level| level * level);
        let yields_to_lights = chosen.is_none() && frame.has_scene_lights();
        let uniform = if yields_to_lights { 0.0 } else { ambient.unwrap_or(0.0) };
        let scale = if yields_to_lights { ambient.unwrap_or(STUDIO_BESIDE_LIGHTS) } else { 1.0 - uniform };

        let map = chosen.unwrap_or_else(EnvironmentMap::studio);
        let view_to_map = (!map.follows_camera()).then(|| frame.view.studio_to_view.transpose().as_mat3().into());
        Self { map, view_to_map, scale, uniform }
    }

    /// The cosine-weighted mean radiance about a unit `normal` of view space.
    #[inline(always)]
    pub(super) fn irradiance<S: Simd>(&self, normal: Vec3x16<S>) -> Vec3x16<S> {
        self.adjust(self.map.irradiance(self.in_map(normal)))
    }

    /// The radiance that a GGX lobe gathers about a `direction` of view space, of any length.
    #[inline(always)]
    pub(super) fn radiance<S: Simd>(&self, direction: Vec3x16<S>, roughness: f32x16<S>) -> Vec3x16<S> {
        self.adjust(self.map.radiance(direction.simd(), self.in_map(direction), roughness))
    }

    #[inline(always)]
    fn in_map<S: Simd>(&self, direction: Vec3x16<S>) -> Vec3x16<S> {
        match &self.view_to_map {
            Some(matrix) => direction.transform_vector(matrix),
            None => direction,
        }
    }

    #[inline(always)]
    fn adjust<S: Simd>(&self, light: Vec3x16<S>) -> Vec3x16<S> {
        let simd = light.simd();
        light * f32x16::splat(simd, self.scale) + Vec3x16::grey(f32x16::splat(simd, self.uniform))
    }
}
