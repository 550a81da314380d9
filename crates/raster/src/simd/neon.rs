//! The NEON instructions that portable SIMD does not reach.
//!
//! Each function is one arm of the portable function that it is named after, which documents it and has the fallback.

use std::arch::aarch64::*;

use bytemuck::cast;
use fearless_simd::kernel;

kernel!(
    #[inline(always)]
    pub(crate) fn scale_q15(_cpu: Neon, value: [i16; 32], fraction: [i16; 32]) -> [i16; 32] {
        let mut values: [int16x8_t; 4] = cast(value);
        let fractions: [int16x8_t; 4] = cast(fraction);
        for chunk in 0..4 {
            values[chunk] = vqrdmulhq_s16(values[chunk], fractions[chunk]);
        }
        cast(values)
    }
);
