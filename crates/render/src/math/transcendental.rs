//! Exponentials, logarithms and the cosine for sixteen values, as polynomials that give the same bits on every processor.

use std::f32::consts::{LN_2, LOG2_E, TAU};

use fearless_simd::{f32x16, i32x16, prelude::*};

use crate::math::vector::clamp_to;

const MANTISSA_BITS: u32 = f32::MANTISSA_DIGITS - 1;
const EXPONENT_BIAS: i32 = 127;

/// 2^x to a few parts in a million. `x` is clamped to ±100, and NaN counts as the least.
#[inline(always)]
pub(crate) fn exp2<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    let x = clamp_to(x + 100.0, 200.0) - 100.0;
    let whole = (x + 0.5).floor();
    let t = (x - whole) * LN_2;
    let series = ((((t * (1.0 / 120.0) + 1.0 / 24.0) * t + 1.0 / 6.0) * t + 0.5) * t + 1.0) * t + 1.0;
    let exponent: i32x16<S> = whole.to_int();
    series * ((exponent + EXPONENT_BIAS) << MANTISSA_BITS).bitcast::<f32x16<S>>()
}

/// e^x, within the limits of [`exp2`].
#[inline(always)]
pub(crate) fn exp<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    exp2(x * LOG2_E)
}

/// The base-2 logarithm of an `x` that is not negative, within 0.00001. That of 0 is -127.
#[inline(always)]
pub(crate) fn log2<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    // Splits off an exponent that leaves a mantissa between the square roots of a half and of two.
    let root_half = std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32;
    let bits: i32x16<S> = x.bitcast();
    let exponent = (bits - root_half) >> MANTISSA_BITS;
    let mantissa: f32x16<S> = (bits - (exponent << MANTISSA_BITS)).bitcast();
    // The series of 2 atanh(t), which is ln((1 + t) / (1 - t)).
    let t = (mantissa - 1.0) / (mantissa + 1.0);
    let t2 = t * t;
    let whole: f32x16<S> = exponent.to_float();
    whole + ((t2 * 0.2 + 1.0 / 3.0) * t2 + 1.0) * t * (2.0 * LOG2_E)
}

/// `base`, which is not negative, to the power `exponent`.
#[inline(always)]
pub(crate) fn pow<S: Simd>(base: f32x16<S>, exponent: f32x16<S>) -> f32x16<S> {
    exp2(log2(base) * exponent)
}

/// The cosine of an angle in radians, within 0.0002.
#[inline(always)]
pub(crate) fn cos<S: Simd>(angle: f32x16<S>) -> f32x16<S> {
    let turns = angle * (1.0 / TAU);
    let from_whole_turn = (turns - (turns + 0.5).floor()).abs();
    // cos(x) = -sin(x - π/2), whose argument is within a quarter of a turn of 0.
    let t = (from_whole_turn - 0.25) * TAU;
    let t2 = t * t;
    -(((t2 * (-1.0 / 5040.0) + 1.0 / 120.0) * t2 - 1.0 / 6.0) * t2 + 1.0) * t
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn each_function_is_as_near_to_the_true_one_as_it_says() {
        for step in -400..=400_i16 {
            let x = f32::from(step) * 0.0731;
            dispatch!(Level::baseline(), simd => {
                let lanes = f32x16::splat(simd, x);
                assert!((exp2(lanes)[0] / x.exp2() - 1.0).abs() < 1e-5, "{x}");
                assert!((log2(f32x16::splat(simd, x.exp2()))[0] - x).abs() < 1e-5, "{x}");
                assert!((cos(lanes)[0] - x.cos()).abs() < 2e-4, "{x}");
            });
        }
    }
}
