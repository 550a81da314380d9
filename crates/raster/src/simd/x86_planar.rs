//! Filtering from a 4x4 window of texels a channel at a time, for AVX2.
//!
//! AVX2's permutes of whole texels reach only eight, and are slow. One channel of the window (a *plane*) is sixteen
//! bytes, which a single byte shuffle looks up for all sixteen pixels, and already widened for mixing.

use std::arch::x86_64::*;

use bytemuck::cast;
use fearless_simd::{Avx2, i32x16, kernel, prelude::*, u16x16, u16x32};

/// [`Window::filter`](crate::simd::Window::filter) for a window of 4x4 `texels`.
#[inline(always)]
pub(crate) fn filter<S: Simd, const BITS: u32, const SCALE: u16>(
    cpu: Avx2,
    texels: [[i32; 4]; 4],
    [x, y]: [i32x16<S>; 2],
    mix: impl Fn([u16x32<S>; 4], [u16x32<S>; 2]) -> u16x32<S>,
) -> i32x16<S> {
    let simd = x.simd;
    let [red, green, blue, alpha] = split_planes(cpu, texels);
    let x = u16x16::load_array(simd, narrow(cpu, *x));
    let y = u16x16::load_array(simd, narrow(cpu, *y));
    let indices = ((y >> BITS) << 2) + (x >> BITS);
    let fraction_mask: u16 = (1 << BITS) - 1;
    let fractions = [(x.combine(x) & fraction_mask) * SCALE, (y.combine(y) & fraction_mask) * SCALE];

    let mut mixed = [u16x32::splat(simd, 0); 2];
    for (mixed, planes) in mixed.iter_mut().zip([[red, blue], [green, alpha]]) {
        let [a, b, c, d] = lookup_squares(cpu, planes, *indices);
        *mixed = mix([a.simd_into(simd), b.simd_into(simd), c.simd_into(simd), d.simd_into(simd)], fractions);
    }
    let [red_blue, green_alpha] = mixed;
    interleave_pixels(cpu, *(red_blue | green_alpha << 8)).simd_into(simd)
}

kernel!(
    /// Small values as 16 bits. The block's middle rows change places, and [`interleave_pixels`] changes them back.
    #[inline(always)]
    fn narrow(_cpu: Avx2, values: [i32; 16]) -> [u16; 16] {
        let [upper, lower]: [__m256i; 2] = cast(values);
        cast(_mm256_packus_epi32(upper, lower))
    }
);

kernel!(
    /// The red, green, blue and alpha planes of the window, each in both halves of a register.
    #[inline(always)]
    fn split_planes(_cpu: Avx2, rows: [[i32; 4]; 4]) -> [__m256i; 4] {
        let by_channel = cast([[0_u8, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15]; 2]);
        let sorted_row = |y: usize| _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(cast(rows[y])), by_channel);
        let [a, b, c, d] = [sorted_row(0), sorted_row(1), sorted_row(2), sorted_row(3)];
        let upper_red_green = _mm256_unpacklo_epi32(a, b);
        let lower_red_green = _mm256_unpacklo_epi32(c, d);
        let upper_blue_alpha = _mm256_unpackhi_epi32(a, b);
        let lower_blue_alpha = _mm256_unpackhi_epi32(c, d);
        [
            _mm256_unpacklo_epi64(upper_red_green, lower_red_green),
            _mm256_unpackhi_epi64(upper_red_green, lower_red_green),
            _mm256_unpacklo_epi64(upper_blue_alpha, lower_blue_alpha),
            _mm256_unpackhi_epi64(upper_blue_alpha, lower_blue_alpha),
        ]
    }
);

kernel!(
    /// Two planes' 2x2 values from each of `indices`, row by row.
    #[inline(always)]
    fn lookup_squares(_cpu: Avx2, planes: [__m256i; 2], indices: [u16; 16]) -> [[u16; 32]; 4] {
        let tap = |offset: i16| {
            // A byte index with its top bit set gives zero, which makes each lane's high byte.
            let index = _mm256_add_epi16(cast(indices), _mm256_set1_epi16(i16::MIN + offset));
            cast([_mm256_shuffle_epi8(planes[0], index), _mm256_shuffle_epi8(planes[1], index)])
        };
        [tap(0), tap(1), tap(4), tap(5)]
    }
);

kernel!(
    /// Packed pixels, from sixteen pairs of red and green and then sixteen of blue and alpha.
    #[inline(always)]
    fn interleave_pixels(_cpu: Avx2, pairs: [u16; 32]) -> [i32; 16] {
        let [red_green, blue_alpha]: [__m256i; 2] = cast(pairs);
        cast([_mm256_unpacklo_epi16(red_green, blue_alpha), _mm256_unpackhi_epi16(red_green, blue_alpha)])
    }
);
