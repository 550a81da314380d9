//! The interface of a shading model.

use fearless_simd::prelude::*;
use rastrum_scene::Material;

use crate::lighting::lights::{FrameLights, SurfacePoints};
use crate::math::vector::Vec3x16;

/// How light and a material combine. The same model serves vertices and pixels.
pub(crate) trait ShadingModel {
    /// Whether it works in linear light, and so has soft-edged shadows.
    const IS_LINEAR: bool = false;

    /// Whether [`shade`](Self::shade) reads a surface's position or view ray under `lights`.
    fn needs_position(_lights: &FrameLights) -> bool {
        true
    }

    /// The sRGB-encoded colour that `surface` shows, which may exceed 1.
    fn shade<S: Simd>(simd: S, lights: &FrameLights, material: &Material, surface: &SurfacePoints<S>) -> Vec3x16<S>;
}
