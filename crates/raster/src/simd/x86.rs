//! The x86 instructions that portable SIMD does not reach.
//!
//! Each function is one arm of the portable function that it is named after, which documents it and has the fallback.

use std::arch::x86_64::*;

use bytemuck::cast;
use fearless_simd::kernel;

use crate::simd::lanes::Lanes;

kernel!(
    #[inline(always)]
    pub(crate) fn prefetch(_cpu: Sse4_2, address: *const i8) {
        _mm_prefetch::<_MM_HINT_T0>(address);
    }
);

kernel!(
    #[inline(always)]
    pub(crate) fn widen_words_avx512(_cpu: Avx512, words: [u16; 16]) -> [i32; 16] {
        cast(_mm512_cvtepu16_epi32(cast(words)))
    }
);

kernel!(
    #[inline(always)]
    pub(crate) fn narrow_words_avx512(_cpu: Avx512, values: [i32; 16], mask: u16, words: [u16; 16]) -> [u16; 16] {
        cast(_mm512_mask_cvtepi32_epi16(cast(words), mask, cast(values)))
    }
);

kernel!(
    #[inline(always)]
    pub(crate) fn lookup16_avx512(_cpu: Avx512, table: [i32; 16], index: [i32; 16]) -> [i32; 16] {
        cast(_mm512_permutexvar_epi32(cast(index), cast(table)))
    }
);

kernel!(
    #[inline(always)]
    pub(crate) fn lookup16_avx2(_cpu: Avx2, table: [i32; 16], index: [i32; 16]) -> [i32; 16] {
        let [low, high]: [__m256; 2] = cast(table);
        let mut halves: [__m256i; 2] = cast(index);
        for half in &mut halves {
            // Bit 3 of the index, in the sign bit that a blend reads.
            let is_high = cast(_mm256_slli_epi32::<28>(*half));
            let from_low = _mm256_permutevar8x32_ps(low, *half);
            let from_high = _mm256_permutevar8x32_ps(high, *half);
            *half = cast(_mm256_blendv_ps(from_low, from_high, is_high));
        }
        cast(halves)
    }
);

kernel!(
    /// The lane of `values` that each of `sources` names.
    #[inline(always)]
    pub(crate) fn permute8_avx2(_cpu: Avx2, values: [i32; 8], sources: [u8; 8]) -> [i32; 8] {
        cast(_mm256_permutevar8x32_epi32(cast(values), _mm256_cvtepu8_epi32(cast([sources, [0; 8]]))))
    }
);

kernel!(
    #[inline(always)]
    pub(crate) fn lookup64_avx512(_cpu: Avx512, table: &[Lanes<i32>; 4], index: [i32; 16]) -> [i32; 16] {
        let index = cast(index);
        let low = _mm512_permutex2var_epi32(cast(table[0].0), index, cast(table[1].0));
        let high = _mm512_permutex2var_epi32(cast(table[2].0), index, cast(table[3].0));
        let is_high = _mm512_test_epi32_mask(index, _mm512_set1_epi32(32));
        cast(_mm512_mask_blend_epi32(is_high, low, high))
    }
);

kernel!(
    #[inline(always)]
    pub(crate) fn scale_q15_avx512(_cpu: Avx512, value: [i16; 32], fraction: [i16; 32]) -> [i16; 32] {
        cast(_mm512_mulhrs_epi16(cast(value), cast(fraction)))
    }
);

kernel!(
    #[inline(always)]
    pub(crate) fn scale_q15_avx2(_cpu: Avx2, value: [i16; 32], fraction: [i16; 32]) -> [i16; 32] {
        let values: [__m256i; 2] = cast(value);
        let fractions: [__m256i; 2] = cast(fraction);
        cast([_mm256_mulhrs_epi16(values[0], fractions[0]), _mm256_mulhrs_epi16(values[1], fractions[1])])
    }
);

kernel!(
    #[inline(always)]
    pub(crate) fn scale_q15_sse4(_cpu: Sse4_2, value: [i16; 32], fraction: [i16; 32]) -> [i16; 32] {
        let mut values: [__m128i; 4] = cast(value);
        let fractions: [__m128i; 4] = cast(fraction);
        for chunk in 0..4 {
            values[chunk] = _mm_mulhrs_epi16(values[chunk], fractions[chunk]);
        }
        cast(values)
    }
);
