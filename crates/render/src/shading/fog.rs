//! Linear distance fog: a varying carries each vertex's distance, and finished pixels are blended towards the fog's colour.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::Vec3;
use rastrum_raster::shade::Batch;
use rastrum_raster::simd::Lanes;
use rastrum_scene::{from_rgb, srgb_to_linear};

use crate::frame::snapshot::Frame;
use crate::math::vector::{Vec3x16, saturate};
use crate::settings::options::Fog;
use crate::shading::rgba::Rgba;

/// A frame's fog.
#[derive(Clone, Copy)]
pub(crate) struct LinearFog {
    /// One over the distance in view space at which it hides everything.
    density: f32,
    /// sRGB-encoded.
    color: Vec3,
    linear_color: Vec3,
}

impl LinearFog {
    /// The scene's fog, which the settings may turn off or give another distance.
    pub fn of(frame: &Frame) -> Option<Self> {
        let fog = frame.environment().fog?;
        let distance = match frame.settings.fog {
            Some(Fog::Off) => return None,
            Some(Fog::Until(distance)) => distance,
            Some(Fog::Fitted) | None => fog.distance,
        };
        let color = from_rgb(fog.color);
        Some(Self { density: (frame.view.unit / distance) as f32, color, linear_color: srgb_to_linear(color) })
    }

    /// The varying at view-space positions. It is not clamped, so that it interpolates exactly.
    #[inline(always)]
    pub fn varying<S: Simd>(&self, position: Vec3x16<S>) -> f32x16<S> {
        position.z * -self.density
    }

    /// Fogs a linear `color` at view-space positions. It is premultiplied by `coverage`.
    #[inline(always)]
    pub fn apply_in_linear_light<S: Simd>(
        &self,
        position: Vec3x16<S>,
        color: Vec3x16<S>,
        coverage: f32x16<S>,
    ) -> Vec3x16<S> {
        color.lerp(Vec3x16::splat(coverage.simd, self.linear_color) * coverage, saturate(self.varying(position)))
    }

    /// Fogs a batch's finished `colors`, by the varying in `row`.
    #[inline(never)]
    #[simd]
    pub fn apply<S: Simd>(&self, simd: S, row: usize, batch: &Batch<'_>, colors: &mut [Lanes<i32>]) {
        for (block, pixels) in colors.iter_mut().enumerate() {
            let [thickness] = batch.fragment(simd, block).varyings(row);
            let Rgba { rgb, alpha } = Rgba::unpack(pixels.load(simd));
            let rgb = rgb + (Vec3x16::splat(simd, self.color) - rgb) * saturate(thickness);
            *pixels = Rgba { rgb, alpha }.pack().into();
        }
    }
}
