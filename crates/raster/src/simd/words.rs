//! 16-bit lanes: Q15 fixed-point arithmetic, in which 32,768 stands for one, and conversion to and from 32 bits.

#[cfg(target_arch = "x86_64")]
use fearless_simd::Level;
use fearless_simd::{i16x32, i32x16, mask32x16, prelude::*, u16x16};

use crate::simd::lanes::LANES;
#[cfg(target_arch = "x86_64")]
use crate::simd::x86;

/// `value * fraction / 32768`, rounded. Fractions must not be negative.
#[inline(always)]
pub(crate) fn scale_q15<S: Simd>(value: i16x32<S>, fraction: i16x32<S>) -> i16x32<S> {
    match value.simd.level() {
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(cpu) => x86::scale_q15_avx512(cpu, *value, *fraction).simd_into(value.simd),
        #[cfg(target_arch = "x86_64")]
        Level::Avx2(cpu) => x86::scale_q15_avx2(cpu, *value, *fraction).simd_into(value.simd),
        #[cfg(target_arch = "x86_64")]
        Level::Sse4_2(cpu) => x86::scale_q15_sse4(cpu, *value, *fraction).simd_into(value.simd),
        #[cfg(target_arch = "aarch64")]
        fearless_simd::Level::Neon(cpu) => super::neon::scale_q15(cpu, *value, *fraction).simd_into(value.simd),
        #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
        fearless_simd::Level::WasmSimd128(_) => super::wasm::scale_q15(*value, *fraction).simd_into(value.simd),
        #[allow(unreachable_patterns, reason = "some architectures have only one level")]
        _ => {
            const HALF: i32 = 1 << 14;
            let (low, high) = value.widening_mul(fraction);
            ((low + HALF) >> 15).narrow((high + HALF) >> 15)
        }
    }
}

/// Linear interpolation by the Q15 fraction `t`, rounded.
#[inline(always)]
pub(crate) fn lerp_q15<S: Simd>(from: i16x32<S>, to: i16x32<S>, t: i16x32<S>) -> i16x32<S> {
    from + scale_q15(to - from, t)
}

/// Zero-extends 16-bit values to 32 bits.
#[inline(always)]
pub fn widen_words<S: Simd>(simd: S, words: &[u16; LANES]) -> i32x16<S> {
    match simd.level() {
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(cpu) => x86::widen_words_avx512(cpu, *words).simd_into(simd),
        _ => {
            let (low, high) = u16x16::load_array_ref(simd, words).widen();
            low.combine(high).cast_signed()
        }
    }
}

/// Replaces the `words` that are in `mask` with the low 16 bits of `values`.
#[inline(always)]
pub fn narrow_words<S: Simd>(values: i32x16<S>, mask: mask32x16<S>, words: &mut [u16; LANES]) {
    *words = match values.simd.level() {
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(cpu) => x86::narrow_words_avx512(cpu, *values, mask.to_bitmask() as u16, *words),
        _ => {
            let merged = mask.select(values, widen_words(values.simd, words));
            let (low, high) = merged.cast_unsigned().split();
            low.narrow(high).to_array()
        }
    };
}

/// In each lane, the dot product of the two words' 16-bit halves.
#[inline(always)]
pub(crate) fn dot_halves<S: Simd>(a: i32x16<S>, b: i32x16<S>) -> i32x16<S> {
    a.bitcast::<i16x32<S>>().pairwise_dot_product(b.bitcast::<i16x32<S>>())
}
