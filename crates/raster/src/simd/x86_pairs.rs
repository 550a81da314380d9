//! Filtering scattered texels in sixteenths, for AVX2.
//!
//! A texel and its right neighbour are one 64-bit load. Four such *pairs* fill a register, and weights this small let
//! one multiply-add of bytes mix them where they lie, so the texels are never sorted by tap or by channel.

use std::arch::x86_64::*;
use std::hint::black_box;

use bytemuck::cast;
use fearless_simd::{Avx2, i32x16, kernel, prelude::*, u16x32};

use crate::simd::gather::Grid;
use crate::simd::lanes::Lanes;

/// Filters the 2x2 packed pixels from each of `indices`, by `fractions` of x and y from 0 to 15.
#[inline(always)]
pub(crate) fn filter<S: Simd>(cpu: Avx2, grid: Grid<'_>, indices: i32x16<S>, fractions: [i32x16<S>; 2]) -> i32x16<S> {
    let [x, y] = fractions;
    // Each word has the left texel's weight in its low byte, and the right one's in its high byte.
    let x_weights: [__m256i; 2] = cast(*((x | x << 16).bitcast::<u16x32<S>>() * 255 + 16));
    let y_fractions: [__m256i; 2] = cast(*(y | y << 16));

    // With equal lengths, one bounds check serves both rows.
    let lower_cells = &grid.cells[grid.stride as usize..];
    let rows = [&grid.cells[..lower_cells.len()], lower_cells];
    // In memory the indices cost one load each; taking them out of a register costs two instructions.
    let stored = Lanes::from(indices);
    let (indices, _) = black_box(&stored).as_chunks();
    let upper = filter_eight(cpu, rows, &indices[0], x_weights[0], y_fractions[0]);
    let lower = filter_eight(cpu, rows, &indices[1], x_weights[1], y_fractions[1]);
    i32x16::load_array(x.simd, cast([upper, lower]))
}

kernel!(
    /// Half of [`filter`]. `rows` are the cells, and the cells from the second row on.
    #[inline(always)]
    fn filter_eight(cpu: Avx2, rows: [&[i32]; 2], indices: &[i32; 8], x_weights: __m256i, y: __m256i) -> __m256i {
        // Unpacking and packing work within each half of a register, which decides the pixels that go together.
        let [a, b, c, d, e, f, g, h] = *indices;
        let first_weights = [_mm256_unpacklo_epi32(x_weights, x_weights), _mm256_unpacklo_epi32(y, y)];
        let second_weights = [_mm256_unpackhi_epi32(x_weights, x_weights), _mm256_unpackhi_epi32(y, y)];
        let first = filter_four(cpu, rows, [a, b, e, f], first_weights);
        let second = filter_four(cpu, rows, [c, d, g, h], second_weights);
        _mm256_packus_epi16(first, second)
    }
);

kernel!(
    /// Four filtered pixels, with 16 bits to a channel.
    #[inline(always)]
    fn filter_four(cpu: Avx2, rows: [&[i32]; 2], indices: [i32; 4], weights: [__m256i; 2]) -> __m256i {
        let [x_weights, y_fractions] = weights;
        let top = _mm256_maddubs_epi16(load_pairs(cpu, rows[0], indices), x_weights);
        let bottom = _mm256_maddubs_epi16(load_pairs(cpu, rows[1], indices), x_weights);
        let step = _mm256_mullo_epi16(_mm256_sub_epi16(bottom, top), y_fractions);
        _mm256_srli_epi16::<8>(_mm256_add_epi16(_mm256_slli_epi16::<4>(top), step))
    }
);

kernel!(
    /// The pair at each of `indices`, with each channel of the left texel beside that of the right one.
    #[inline(always)]
    fn load_pairs(_cpu: Avx2, cells: &[i32], indices: [i32; 4]) -> __m256i {
        let [a, b, c, d] = indices;
        let pairs = _mm256_setr_epi64x(pair(cells, a), pair(cells, b), pair(cells, c), pair(cells, d));
        _mm256_shuffle_epi8(pairs, cast([[0_u8, 4, 1, 5, 2, 6, 3, 7, 8, 12, 9, 13, 10, 14, 11, 15]; 2]))
    }
);

#[inline(always)]
fn pair(cells: &[i32], index: i32) -> i64 {
    let index = index as u32 as usize;
    cast::<[i32; 2], _>(*cells[index..index + 2].as_array().expect("the range has this length"))
}
