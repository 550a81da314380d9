//! The sRGB transfer function for sixteen values, as polynomials that give the same bits on every processor.

use fearless_simd::{f32x16, prelude::*};

/// Linear light from 0 to 1 as sRGB. It is within a fiftieth of an 8-bit step of the true curve.
#[inline(always)]
pub fn encode_srgb<S: Simd>(linear: f32x16<S>) -> f32x16<S> {
    // A least-squares quartic in the fourth root.
    let root = linear.sqrt().sqrt();
    let curve = (((root * 0.082_089 - 0.336_044) * root + 1.121_889) * root + 0.196_915) * root - 0.064_774;
    linear.simd_le(0.003_130_8).select(linear * 12.92, curve)
}

/// sRGB from 0 to 1 as linear light. It is within a quarter of an 8-bit step of the true curve.
#[inline(always)]
pub fn decode_srgb<S: Simd>(encoded: f32x16<S>) -> f32x16<S> {
    // A least-squares quartic for the square root, which is nearly straight.
    let root = (((encoded * 0.098_969 - 0.310_329) * encoded + 0.495_572) * encoded + 0.689_402) * encoded + 0.026_668;
    encoded.simd_le(0.040_45).select(encoded * (1.0 / 12.92), (root * root).min(1.0))
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    fn exact_linear(encoded: f64) -> f64 {
        if encoded <= 0.040_45 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) }
    }

    #[test]
    fn every_byte_is_encoded_and_decoded_as_the_standard_has_it() {
        for byte in 0..=255_u8 {
            let encoded = f64::from(byte) / 255.0;
            dispatch!(Level::baseline(), simd => {
                let to_steps = |linear: f32x16<_>| encode_srgb(linear)[0] * 255.0 - f32::from(byte);
                assert!(to_steps(f32x16::splat(simd, exact_linear(encoded) as f32)).abs() < 0.02, "{byte}");
                assert!(to_steps(decode_srgb(f32x16::splat(simd, encoded as f32))).abs() < 0.25, "{byte}");
            });
        }
    }
}
