//! RGB9E5, OpenGL's shared-exponent texel: from the lowest bit, nine bits each of red, green and blue, and five of
//! exponent. A channel is its mantissa times 2^(exponent - 24).

use fearless_simd::{f32x16, i32x16, prelude::*};
use glam::Vec3;

use crate::math::vector::Vec3x16;

const MANTISSA_BITS: u32 = 9;
const MANTISSA_MASK: i32 = (1 << MANTISSA_BITS) - 1;
const EXPONENT_SHIFT: u32 = 3 * MANTISSA_BITS;
/// What a mantissa of 1 is worth at an exponent of 0.
const LEAST_STEP: f32 = 1.0 / (1 << 24) as f32;
const MAX_VALUE: f32 = 65408.0;

const F32_EXPONENT_SHIFT: u32 = 23;
const F32_EXPONENT_BIAS: i32 = 127;

/// The nearest texel to a colour that is not negative. Channels are clamped to 65,408.
pub(super) fn encode(color: Vec3) -> i32 {
    let steps = color.min(Vec3::splat(MAX_VALUE)) / LEAST_STEP;
    // The half allows for the greatest channel's being rounded up.
    let overflow = steps.max_element() / (MANTISSA_MASK as f32 + 0.5);
    let exponent = u32::BITS - (overflow as u32).leading_zeros();
    let mantissas = (steps / (1u32 << exponent) as f32 + 0.5).as_ivec3().min(glam::IVec3::splat(MANTISSA_MASK));
    mantissas.x
        | mantissas.y << MANTISSA_BITS
        | mantissas.z << (2 * MANTISSA_BITS)
        | (exponent << EXPONENT_SHIFT) as i32
}

/// A weighted sum of texels. Mantissas are added where they lie in the word, which saves shifting each one down.
#[derive(Clone, Copy)]
pub(super) struct TexelSum<S: Simd>(Vec3x16<S>);

impl<S: Simd> TexelSum<S> {
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self(Vec3x16::splat(simd, Vec3::ZERO))
    }

    #[inline(always)]
    pub fn add(&mut self, texels: i32x16<S>, weight: f32x16<S>) {
        let exponent = (texels >> (EXPONENT_SHIFT - F32_EXPONENT_SHIFT)) & (31 << F32_EXPONENT_SHIFT);
        let power_of_two: f32x16<S> = (exponent + (F32_EXPONENT_BIAS << F32_EXPONENT_SHIFT)).bitcast();
        let mantissas = Vec3x16 {
            x: (texels & MANTISSA_MASK).to_float(),
            y: (texels & (MANTISSA_MASK << MANTISSA_BITS)).to_float(),
            z: (texels & (MANTISSA_MASK << (2 * MANTISSA_BITS))).to_float(),
        };
        self.0 = self.0 + mantissas * (power_of_two * weight);
    }

    /// The sum as a colour, times `scale`.
    #[inline(always)]
    pub fn color(self, scale: f32) -> Vec3x16<S> {
        const PLACE: f32 = (1 << MANTISSA_BITS) as f32;
        const STEPS: Vec3 = Vec3::new(LEAST_STEP, LEAST_STEP / PLACE, LEAST_STEP / (PLACE * PLACE));
        self.0 * Vec3x16::splat(self.0.simd(), STEPS * scale)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fields(color: [f32; 3]) -> [u32; 4] {
        let texel = encode(color.into()) as u32;
        [texel & 511, texel >> 9 & 511, texel >> 18 & 511, texel >> 27]
    }

    #[test]
    fn the_greatest_channel_sets_the_exponent() {
        assert_eq!(fields([0.0; 3]), [0; 4]);
        assert_eq!(fields([1.0, 0.5, 0.25]), [256, 128, 64, 16]);
        assert_eq!(fields([0.0, 0.9999, 0.0]), [0, 256, 0, 16]);
        assert_eq!(fields([0.0, 128.0, 1e12]), [0, 1, 511, 31]);
    }
}
