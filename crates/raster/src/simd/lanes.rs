//! Sixteen values in memory, and the few operations on them that need a particular instruction to be fast.

use std::ops::{Deref, DerefMut};

use fearless_simd::{Level, f32x16, i16x32, i32x16, mask32x16, prelude::*, u16x16};

/// The width of every kernel: triangles in a packet, and pixels in a block.
pub const LANES: usize = 16;

/// One vector's worth of values, on a cache line of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(64))]
pub struct Lanes<T>(pub [T; LANES]);

impl<T> Deref for Lanes<T> {
    type Target = [T; LANES];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T> DerefMut for Lanes<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

macro_rules! loads_as {
    ($element:ty, $vector:ident) => {
        impl Lanes<$element> {
            /// The values as a vector.
            #[inline(always)]
            pub fn load<S: Simd>(&self, simd: S) -> $vector<S> {
                $vector::load_array_ref(simd, &self.0)
            }

            /// One of the values, in every lane of a vector.
            #[inline(always)]
            pub fn splat<S: Simd>(&self, simd: S, lane: usize) -> $vector<S> {
                $vector::splat(simd, self.0[lane % LANES])
            }
        }

        impl<S: Simd> From<$vector<S>> for Lanes<$element> {
            #[inline(always)]
            fn from(vector: $vector<S>) -> Self {
                Self(vector.to_array())
            }
        }
    };
}
loads_as!(f32, f32x16);
loads_as!(i32, i32x16);

/// Each lane's own number.
pub(crate) const LANE_NUMBERS: Lanes<i32> = Lanes([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);

/// Sets every vector of `blocks`. Given a plain `fill`, the compiler makes scatters of it, which are ten times slower.
#[inline(always)]
pub fn fill<T>(blocks: &mut [T], value: impl Copy + Into<T>) {
    let value = std::hint::black_box(value);
    blocks.iter_mut().for_each(|block| *block = value.into());
}

/// The positions of the bits set in `bits`, lowest first.
#[inline(always)]
pub fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

/// Puts the `wanted` of `values` at the start of `list`, which must have room for all, and tells how many they are.
#[inline(always)]
pub(crate) fn store_selected<S: Simd>(values: i32x16<S>, wanted: mask32x16<S>, list: &mut [i32]) -> usize {
    let (simd, list) = (values.simd, &mut list[..LANES]);
    if is_one_register(simd) {
        values.compress(wanted).store_slice(list);
    } else {
        // The second store joins the halves, which in registers takes five more steps.
        let ((low, high), (low_wanted, high_wanted)) = (values.split(), simd.split_mask32x16(wanted));
        low.compress(low_wanted).store_slice(&mut list[..LANES / 2]);
        let second = (low_wanted.to_bitmask() as u8).count_ones() as usize;
        high.compress(high_wanted).store_slice(&mut list[second..second + LANES / 2]);
    }
    wanted.to_bitmask().count_ones() as usize
}

/// `table[index]` in each lane, for indices below 16.
#[inline(always)]
pub fn lookup16<S: Simd>(table: i32x16<S>, index: i32x16<S>) -> i32x16<S> {
    match table.simd.level() {
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(cpu) => x86::lookup16_avx512(cpu, *table, *index).simd_into(table.simd),
        #[cfg(target_arch = "x86_64")]
        Level::Avx2(cpu) => x86::lookup16_avx2(cpu, *table, *index).simd_into(table.simd),
        // SSE2 has no byte shuffle.
        #[cfg(target_arch = "x86_64")]
        Level::Sse2(_) => i32x16::from_fn(table.simd, |lane| table[index[lane] as usize % LANES]),
        _ => table.swizzle_dyn((index * 0x0404_0404 + 0x0302_0100).to_bytes()),
    }
}

/// Whether sixteen lanes are one register. Only then does [`lookup64`] beat loading the lanes one by one: with AVX2's
/// permutes, a textured interior measured a tenth slower.
#[inline(always)]
pub(crate) fn is_one_register<S: Simd>(simd: S) -> bool {
    match simd.level() {
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(_) => true,
        _ => false,
    }
}

/// `table[index]` in each lane, for indices below 64.
#[inline(always)]
pub fn lookup64<S: Simd>(table: &[Lanes<i32>; 4], index: i32x16<S>) -> i32x16<S> {
    match index.simd.level() {
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(cpu) => x86::lookup64_avx512(cpu, table, *index).simd_into(index.simd),
        _ => i32x16::from_fn(index.simd, |lane| {
            let at = index[lane] as usize;
            table[at / LANES % 4][at % LANES]
        }),
    }
}

/// `value * fraction / 32768`, rounded, in each 16-bit lane. Fractions are never negative.
#[inline(always)]
pub(crate) fn scale_q15<S: Simd>(value: i16x32<S>, fraction: i16x32<S>) -> i16x32<S> {
    match value.simd.level() {
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(cpu) => x86::scale_avx512(cpu, *value, *fraction).simd_into(value.simd),
        #[cfg(target_arch = "x86_64")]
        Level::Avx2(cpu) => x86::scale_avx2(cpu, *value, *fraction).simd_into(value.simd),
        #[cfg(target_arch = "x86_64")]
        Level::Sse4_2(cpu) => x86::scale_sse4(cpu, *value, *fraction).simd_into(value.simd),
        _ => {
            let (low, high) = value.widening_mul(fraction);
            ((low + 0x4000) >> 15).narrow((high + 0x4000) >> 15)
        }
    }
}

/// 16-bit values, with 32 bits of room.
#[inline(always)]
pub fn widen_words<S: Simd>(simd: S, words: &[u16; LANES]) -> i32x16<S> {
    match simd.level() {
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(cpu) => x86::widen_avx512(cpu, *words).simd_into(simd),
        _ => {
            let (low, high) = u16x16::load_array_ref(simd, words).widen();
            low.combine(high).cast_signed()
        }
    }
}

/// Replaces the `kept` of `words` with the low 16 bits of `values`.
#[inline(always)]
pub fn narrow_words<S: Simd>(values: i32x16<S>, kept: mask32x16<S>, words: &mut [u16; LANES]) {
    *words = match values.simd.level() {
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(cpu) => x86::narrow_avx512(cpu, *values, kept.to_bitmask() as u16, *words),
        _ => {
            let (low, high) = kept.select(values, widen_words(values.simd, words)).cast_unsigned().split();
            low.narrow(high).to_array()
        }
    };
}

/// Asks for `values` to be brought into the cache.
#[inline(always)]
pub fn prefetch<S: Simd, T>(simd: S, values: &[T]) {
    for line in 0..size_of_val(values).div_ceil(size_of::<Lanes<i32>>()) {
        prefetch_at(simd, values.as_ptr().cast::<Lanes<i32>>().wrapping_add(line));
    }
}

/// The same for one line, at any address.
#[inline(always)]
pub fn prefetch_at<S: Simd, T>(simd: S, place: *const T) {
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = simd.level().as_sse4_2() {
        x86::prefetch(cpu, place.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (simd, place);
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use bytemuck::cast;
    use fearless_simd::kernel;

    use super::Lanes;

    kernel!(
        #[inline(always)]
        pub fn prefetch(_cpu: Sse4_2, place: *const i8) {
            _mm_prefetch::<_MM_HINT_T0>(place);
        }
    );

    kernel!(
        #[inline(always)]
        pub fn widen_avx512(_cpu: Avx512, words: [u16; 16]) -> [i32; 16] {
            cast(_mm512_cvtepu16_epi32(cast(words)))
        }
    );

    kernel!(
        #[inline(always)]
        pub fn narrow_avx512(_cpu: Avx512, values: [i32; 16], kept: u16, words: [u16; 16]) -> [u16; 16] {
            cast(_mm512_mask_cvtepi32_epi16(cast(words), kept, cast(values)))
        }
    );

    kernel!(
        #[inline(always)]
        pub fn lookup16_avx512(_cpu: Avx512, table: [i32; 16], index: [i32; 16]) -> [i32; 16] {
            cast(_mm512_permutexvar_epi32(cast(index), cast(table)))
        }
    );

    kernel!(
        #[inline(always)]
        pub fn lookup16_avx2(_cpu: Avx2, table: [i32; 16], index: [i32; 16]) -> [i32; 16] {
            let [low, high]: [__m256; 2] = cast(table);
            let mut halves: [__m256i; 2] = cast(index);
            for half in &mut halves {
                let is_high = cast(_mm256_slli_epi32::<28>(*half));
                let (low, high) = (_mm256_permutevar8x32_ps(low, *half), _mm256_permutevar8x32_ps(high, *half));
                *half = cast(_mm256_blendv_ps(low, high, is_high));
            }
            cast(halves)
        }
    );

    kernel!(
        #[inline(always)]
        pub fn lookup64_avx512(_cpu: Avx512, table: &[Lanes<i32>; 4], index: [i32; 16]) -> [i32; 16] {
            let index = cast(index);
            let low = _mm512_permutex2var_epi32(cast(table[0].0), index, cast(table[1].0));
            let high = _mm512_permutex2var_epi32(cast(table[2].0), index, cast(table[3].0));
            cast(_mm512_mask_blend_epi32(_mm512_test_epi32_mask(index, _mm512_set1_epi32(32)), low, high))
        }
    );

    kernel!(
        #[inline(always)]
        pub fn scale_avx512(_cpu: Avx512, value: [i16; 32], fraction: [i16; 32]) -> [i16; 32] {
            cast(_mm512_mulhrs_epi16(cast(value), cast(fraction)))
        }
    );

    kernel!(
        #[inline(always)]
        pub fn scale_avx2(_cpu: Avx2, value: [i16; 32], fraction: [i16; 32]) -> [i16; 32] {
            let [v, f]: [[__m256i; 2]; 2] = [cast(value), cast(fraction)];
            cast([_mm256_mulhrs_epi16(v[0], f[0]), _mm256_mulhrs_epi16(v[1], f[1])])
        }
    );

    kernel!(
        #[inline(always)]
        pub fn scale_sse4(_cpu: Sse4_2, value: [i16; 32], fraction: [i16; 32]) -> [i16; 32] {
            let [mut v, f]: [[__m128i; 4]; 2] = [cast(value), cast(fraction)];
            for chunk in 0..4 {
                v[chunk] = _mm_mulhrs_epi16(v[chunk], f[chunk]);
            }
            cast(v)
        }
    );
}
