//! The WebAssembly instructions that portable SIMD does not reach.
//!
//! Each function is one arm of the portable function that it is named after, which documents it and has the fallback.

use std::arch::wasm32::*;

use bytemuck::cast;

#[inline(always)]
pub(crate) fn scale_q15(value: [i16; 32], fraction: [i16; 32]) -> [i16; 32] {
    let mut values: [v128; 4] = cast(value);
    let fractions: [v128; 4] = cast(fraction);
    for chunk in 0..4 {
        values[chunk] = i16x8_q15mulr_sat(values[chunk], fractions[chunk]);
    }
    cast(values)
}

#[inline(always)]
pub(crate) fn at_least(value: [f32; 16], floor: [f32; 16]) -> [f32; 16] {
    let mut values: [v128; 4] = cast(value);
    let floors: [v128; 4] = cast(floor);
    for chunk in 0..4 {
        // This form of the maximum is one instruction on x86, and the one that passes NaN on is about seven.
        values[chunk] = f32x4_pmax(floors[chunk], values[chunk]);
    }
    cast(values)
}
