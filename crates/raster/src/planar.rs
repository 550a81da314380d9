//! Bilinear filtering in a window of four by four texels, for AVX2.
//!
//! Its permutes of whole texels reach only eight, and are slow. One channel of the window is sixteen bytes, which a
//! single byte shuffle looks up for all sixteen pixels, and already widened for mixing.

use std::arch::x86_64::*;

use bytemuck::cast;
use fearless_simd::kernel;

kernel!(
    /// The same colours as `sample::filtered` makes, at positions with eight fraction bits.
    #[inline(always)]
    pub(crate) fn bilinear(_cpu: Avx2, rows: [[i32; 4]; 4], x: [i32; 16], y: [i32; 16]) -> [i32; 16] {
        let by_channel = cast([[0_u8, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15]; 2]);
        let row = |at: usize| _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(cast(rows[at])), by_channel);
        let [a, b, c, d] = [row(0), row(1), row(2), row(3)];
        let red_green = [_mm256_unpacklo_epi32(a, b), _mm256_unpacklo_epi32(c, d)];
        let blue_alpha = [_mm256_unpackhi_epi32(a, b), _mm256_unpackhi_epi32(c, d)];

        // Packing swaps the middle rows of the block, and unpacking at the end swaps them back.
        let [x, y]: [[__m256i; 2]; 2] = [cast(x), cast(y)];
        let (x, y) = (_mm256_packus_epi32(x[0], x[1]), _mm256_packus_epi32(y[0], y[1]));
        let share = |position| _mm256_srli_epi16::<1>(_mm256_slli_epi16::<8>(position));
        let (across, down) = (share(x), share(y));
        let first = _mm256_add_epi16(_mm256_srli_epi16::<8>(x), _mm256_slli_epi16::<2>(_mm256_srli_epi16::<8>(y)));

        // An index with its top bit set gives zero, which makes each word's high byte.
        let tap =
            |plane, step: i16| _mm256_shuffle_epi8(plane, _mm256_add_epi16(first, _mm256_set1_epi16(i16::MIN + step)));
        let mix = |from, to, share| _mm256_add_epi16(from, _mm256_mulhrs_epi16(_mm256_sub_epi16(to, from), share));
        let filter =
            |plane| mix(mix(tap(plane, 0), tap(plane, 1), across), mix(tap(plane, 4), tap(plane, 5), across), down);
        let pair = |[upper, lower]: [__m256i; 2]| {
            let high = _mm256_slli_epi16::<8>(filter(_mm256_unpackhi_epi64(upper, lower)));
            _mm256_or_si256(filter(_mm256_unpacklo_epi64(upper, lower)), high)
        };
        let (low, high) = (pair(red_green), pair(blue_alpha));
        cast([_mm256_unpacklo_epi16(low, high), _mm256_unpackhi_epi16(low, high)])
    }
);
