//! Filtering scattered texels in sixteenths, for AVX2.
//!
//! A texel and its right neighbour, a *pair*, are one load. Weights this small let one multiply-add of bytes mix a pair
//! with the pair below it where they lie, so the texels are never sorted by tap or by channel.

use std::arch::x86_64::*;
use std::hint::black_box;

use bytemuck::cast;
use fearless_simd::{Avx2, i32x16, kernel, prelude::*};

use crate::simd::gather::Grid;
use crate::simd::lanes::Lanes;

/// The cells that are loaded for a pair. A load of this size can go straight to either half of a register.
const LOADED: usize = 4;

/// Filters the 2x2 packed pixels from each of `indices`, by `fractions` of x and y from 0 to 15.
#[inline(always)]
pub(crate) fn filter<S: Simd>(cpu: Avx2, grid: Grid<'_>, indices: &Lanes<i32>, fractions: [i32x16<S>; 2]) -> i32x16<S> {
    let [x, y] = fractions;
    let x_fractions: [__m256i; 2] = cast(*(x | x << 16));
    // Each word has the upper texel's weight in its low byte, and the lower one's in its high byte.
    let y_weights: [__m256i; 2] = cast(*(y * 0x00FF_00FF + 0x0010_0010));

    // With equal lengths, one comparison checks both rows.
    let lower_cells = &grid.cells[grid.stride as usize..];
    let rows = [&grid.cells[..lower_cells.len()], lower_cells];

    let mut halves = x_fractions;
    for (half, indices) in indices.as_chunks::<8>().0.iter().enumerate() {
        // In memory the indices cost one load each, and only these eight need registers.
        let [a, b, c, d, e, f, g, h] = *black_box(indices);
        let [first_weights, second_weights] = spread_weights(cpu, x_fractions[half], y_weights[half]);
        // Packing works within each half of a register, which decides the pixels that go together.
        let first = mix(cpu, [load_squares(cpu, rows, a, e), load_squares(cpu, rows, b, f)], first_weights);
        let second = mix(cpu, [load_squares(cpu, rows, c, g), load_squares(cpu, rows, d, h)], second_weights);
        halves[half] = pack(cpu, first, second);
    }
    i32x16::load_array(x.simd, cast(halves))
}

/// The 2x2 texels from two indices, one in each half of the register. `rows` are the cells from the first row on, and
/// from the second.
#[inline(always)]
fn load_squares(cpu: Avx2, [upper, lower]: [&[i32]; 2], first: i32, second: i32) -> __m256i {
    interleave_rows(cpu, [load(upper, first), load(upper, second)], [load(lower, first), load(lower, second)])
}

#[inline(always)]
fn load(cells: &[i32], index: i32) -> __m128i {
    let index = index as u32 as usize;
    // Checked so, the limit is worked out once, and the range below needs no check of its own.
    assert!(index < cells[LOADED - 1..].len());
    cast::<[i32; LOADED], _>(*cells[index..index + LOADED].as_array().expect("the range has this length"))
}

kernel!(
    /// Each channel of the `upper` pairs beside that of the `lower` ones.
    #[inline(always)]
    fn interleave_rows(_cpu: Avx2, upper: [__m128i; 2], lower: [__m128i; 2]) -> __m256i {
        _mm256_unpacklo_epi8(_mm256_setr_m128i(upper[0], upper[1]), _mm256_setr_m128i(lower[0], lower[1]))
    }
);

kernel!(
    /// The weights of [`mix`] for the first two of every four pixels, and for the last two, in each of their channels.
    #[inline(always)]
    fn spread_weights(_cpu: Avx2, x: __m256i, y: __m256i) -> [[__m256i; 2]; 2] {
        [
            [_mm256_unpacklo_epi32(x, x), _mm256_unpacklo_epi32(y, y)],
            [_mm256_unpackhi_epi32(x, x), _mm256_unpackhi_epi32(y, y)],
        ]
    }
);

kernel!(
    /// Four filtered pixels, with 16 bits to a channel.
    #[inline(always)]
    fn mix(_cpu: Avx2, squares: [__m256i; 2], weights: [__m256i; 2]) -> __m256i {
        let [x_fractions, y_weights] = weights;
        let left = _mm256_maddubs_epi16(_mm256_unpacklo_epi64(squares[0], squares[1]), y_weights);
        let right = _mm256_maddubs_epi16(_mm256_unpackhi_epi64(squares[0], squares[1]), y_weights);
        let step = _mm256_mullo_epi16(_mm256_sub_epi16(right, left), x_fractions);
        _mm256_srli_epi16::<8>(_mm256_add_epi16(_mm256_slli_epi16::<4>(left), step))
    }
);

kernel!(
    #[inline(always)]
    fn pack(_cpu: Avx2, first: __m256i, second: __m256i) -> __m256i {
        _mm256_packus_epi16(first, second)
    }
);
