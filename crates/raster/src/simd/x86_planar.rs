//! A window of four by four texels, looked up a channel at a time, for AVX2.
//!
//! Its permutes of whole texels reach only eight, and are slow. One channel of the window is sixteen bytes, which a
//! single byte shuffle looks up for all sixteen pixels, and already widened for mixing.

use std::arch::x86_64::*;

use bytemuck::cast;
use fearless_simd::kernel;

kernel!(
    /// Small values as words. The block's middle rows change places, and [`pixels`] changes them back.
    #[inline(always)]
    pub(crate) fn words(_cpu: Avx2, values: [i32; 16]) -> [u16; 16] {
        let [upper, lower]: [__m256i; 2] = cast(values);
        cast(_mm256_packus_epi32(upper, lower))
    }
);

kernel!(
    /// The red, green, blue and alpha of the window's texels, each in both halves of a register.
    #[inline(always)]
    pub(crate) fn planes(_cpu: Avx2, rows: [[i32; 4]; 4]) -> [__m256i; 4] {
        let by_channel = cast([[0_u8, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15]; 2]);
        let row = |at: usize| _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(cast(rows[at])), by_channel);
        let [a, b, c, d] = [row(0), row(1), row(2), row(3)];
        let red_green = (_mm256_unpacklo_epi32(a, b), _mm256_unpacklo_epi32(c, d));
        let blue_alpha = (_mm256_unpackhi_epi32(a, b), _mm256_unpackhi_epi32(c, d));
        [
            _mm256_unpacklo_epi64(red_green.0, red_green.1),
            _mm256_unpackhi_epi64(red_green.0, red_green.1),
            _mm256_unpacklo_epi64(blue_alpha.0, blue_alpha.1),
            _mm256_unpackhi_epi64(blue_alpha.0, blue_alpha.1),
        ]
    }
);

kernel!(
    /// Two planes' two by two values from each of `places`, row by row.
    #[inline(always)]
    pub(crate) fn squares(_cpu: Avx2, planes: [__m256i; 2], places: [u16; 16]) -> [[u16; 32]; 4] {
        let tap = |step: i16| {
            // An index with its top bit set gives zero, which makes each word's high byte.
            let index = _mm256_add_epi16(cast(places), _mm256_set1_epi16(i16::MIN + step));
            cast([_mm256_shuffle_epi8(planes[0], index), _mm256_shuffle_epi8(planes[1], index)])
        };
        [tap(0), tap(1), tap(4), tap(5)]
    }
);

kernel!(
    /// Packed pixels, from words of red and green and then words of blue and alpha.
    #[inline(always)]
    pub(crate) fn pixels(_cpu: Avx2, pairs: [u16; 32]) -> [i32; 16] {
        let [low, high]: [__m256i; 2] = cast(pairs);
        cast([_mm256_unpacklo_epi16(low, high), _mm256_unpackhi_epi16(low, high)])
    }
);
