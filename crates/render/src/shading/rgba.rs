//! Between packed RGBA8 pixels and floating-point colour.

use fearless_simd::{f32x16, i32x16, prelude::*};
use rastrum_raster::simd::Rgba8x16;

use crate::math::vector::{Vec3x16, saturate};

/// Sixteen colours with straight alpha, from 0 to 1.
#[derive(Clone, Copy)]
pub(crate) struct Rgba<S: Simd> {
    pub rgb: Vec3x16<S>,
    pub alpha: f32x16<S>,
}

impl<S: Simd> Rgba<S> {
    /// From packed RGBA8.
    #[inline(always)]
    pub fn unpack(texels: i32x16<S>) -> Self {
        let [red, green, blue, alpha] = Rgba8x16::unpack_floats(texels);
        let scale = f32x16::splat(texels.simd, 1.0 / 255.0);
        Self { rgb: Vec3x16::new([red, green, blue]) * scale, alpha: alpha * scale }
    }

    /// To packed RGBA8, clamped and rounded.
    #[inline(always)]
    pub fn pack(self) -> i32x16<S> {
        Rgba8x16::pack_floats([to_byte(self.rgb.x), to_byte(self.rgb.y), to_byte(self.rgb.z), to_byte(self.alpha)])
    }
}

/// The number whose whole part is the byte nearest to `value`, which runs from 0 to 1.
#[inline(always)]
pub(crate) fn to_byte<S: Simd>(value: f32x16<S>) -> f32x16<S> {
    saturate(value) * 255.0 + 0.5
}
