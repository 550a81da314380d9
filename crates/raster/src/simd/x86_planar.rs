//! Filtering from a 4x4 window of texels a channel at a time, for AVX2.
//!
//! AVX2's permutes of whole texels reach only eight, and are slow. One channel of the window (a *plane*) is sixteen
//! bytes, which a single byte shuffle looks up for all sixteen pixels, and already widened for mixing.

use std::arch::x86_64::*;

use bytemuck::cast;
use fearless_simd::{Avx2, i32x16, kernel, prelude::*, u16x16, u16x32};

/// [`Window::filter_to_words`](crate::simd::Window::filter_to_words) for a window of 4x4 `texels`, but with its result
/// in planes: the red and the blue, and the green and the alpha.
#[inline(always)]
pub(crate) fn filter<S: Simd, const BITS: u32, const SCALE: u16>(
    cpu: Avx2,
    texels: [[i32; 4]; 4],
    [x, y]: [i32x16<S>; 2],
    mix: impl Fn([u16x32<S>; 4], [u16x32<S>; 2], u16x32<S>) -> u16x32<S>,
) -> [u16x32<S>; 2] {
    let simd = x.simd;
    let [red, green, blue, alpha] = split_planes(cpu, texels);
    let x = u16x16::load_array(simd, narrow(cpu, *x));
    let y = u16x16::load_array(simd, narrow(cpu, *y));
    let indices = ((y >> BITS) << 2) + (x >> BITS);
    let fraction_mask: u16 = (1 << BITS) - 1;
    let fractions = [(x.combine(x) & fraction_mask) * SCALE, (y.combine(y) & fraction_mask) * SCALE];

    let zero = u16x16::splat(simd, 0);
    let opaque = u16x16::splat(simd, 0xFF);
    let red_blue =
        mix(join(lookup_squares(cpu, red, indices), lookup_squares(cpu, blue, indices)), fractions, zero.combine(zero));

    // Where alpha's taps are constants, the compiler drops the arithmetic on them.
    let greens = lookup_squares(cpu, green, indices);
    let green_alpha = if is_all_ones(cpu, alpha) {
        mix(join(greens, [opaque; 4]), fractions, zero.combine(opaque))
    } else {
        mix(join(greens, lookup_squares(cpu, alpha, indices)), fractions, zero.combine(opaque))
    };
    [red_blue, green_alpha]
}

/// A plane's 2x2 values from each of `indices`, row by row.
#[inline(always)]
fn lookup_squares<S: Simd>(cpu: Avx2, plane: __m256i, indices: u16x16<S>) -> [u16x16<S>; 4] {
    let mut taps = [indices; 4];
    for (tap, offset) in taps.iter_mut().zip([0, 1, 4, 5]) {
        *tap = u16x16::load_array(indices.simd, lookup(cpu, plane, *indices, offset));
    }
    taps
}

/// The taps of two planes side by side.
#[inline(always)]
fn join<S: Simd>([a, b, c, d]: [u16x16<S>; 4], [e, f, g, h]: [u16x16<S>; 4]) -> [u16x32<S>; 4] {
    [a.combine(e), b.combine(f), c.combine(g), d.combine(h)]
}

/// Packed pixels, from the planes of [`filter`] where they hold bytes.
#[inline(always)]
pub(crate) fn pack<S: Simd>(cpu: Avx2, [red_blue, green_alpha]: [u16x32<S>; 2]) -> i32x16<S> {
    interleave(cpu, red_blue | green_alpha << 8).bitcast()
}

/// Two planes of [`filter`], as a pair of words for each pixel.
#[inline(always)]
pub(crate) fn interleave<S: Simd>(cpu: Avx2, planes: u16x32<S>) -> u16x32<S> {
    interleave_pixels(cpu, *planes).simd_into(planes.simd)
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
    /// A plane's value at `offset` after each of `indices`.
    #[inline(always)]
    fn lookup(_cpu: Avx2, plane: __m256i, indices: [u16; 16], offset: i16) -> [u16; 16] {
        // A byte index with its top bit set gives zero, which makes each lane's high byte.
        let index = _mm256_add_epi16(cast(indices), _mm256_set1_epi16(i16::MIN + offset));
        cast(_mm256_shuffle_epi8(plane, index))
    }
);

kernel!(
    #[inline(always)]
    fn is_all_ones(_cpu: Avx2, plane: __m256i) -> bool {
        _mm256_testc_si256(plane, _mm256_set1_epi8(-1)) != 0
    }
);

kernel!(
    /// Each of the first sixteen words beside its fellow in the last sixteen, in the order of the block's pixels.
    #[inline(always)]
    fn interleave_pixels(_cpu: Avx2, planes: [u16; 32]) -> [u16; 32] {
        let [first, second]: [__m256i; 2] = cast(planes);
        cast([_mm256_unpacklo_epi16(first, second), _mm256_unpackhi_epi16(first, second)])
    }
);
