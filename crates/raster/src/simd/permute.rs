//! Moving values between lanes: table look-ups in registers, and compression.

#[cfg(target_arch = "x86_64")]
use fearless_simd::Level;
use fearless_simd::{i32x16, mask32x16, prelude::*};

use crate::simd::lanes::{LANES, Lanes, is_one_register};
#[cfg(target_arch = "x86_64")]
use crate::simd::x86;

/// `table[index]` in each lane, for indices below 16.
#[inline(always)]
pub fn lookup16<S: Simd>(table: i32x16<S>, index: i32x16<S>) -> i32x16<S> {
    let simd = table.simd;
    match simd.level() {
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(cpu) => x86::lookup16_avx512(cpu, *table, *index).simd_into(simd),
        #[cfg(target_arch = "x86_64")]
        Level::Avx2(cpu) => x86::lookup16_avx2(cpu, *table, *index).simd_into(simd),
        // SSE2 has no byte shuffle.
        #[cfg(target_arch = "x86_64")]
        Level::Sse2(_) => i32x16::from_fn(simd, |lane| table[index[lane] as usize % LANES]),
        _ => {
            let byte_indices = index * 0x0404_0404 + 0x0302_0100;
            table.swizzle_dyn(byte_indices.to_bytes())
        }
    }
}

/// `table[index]` in each lane, for indices below 64.
#[inline(always)]
pub fn lookup64<S: Simd>(table: &[Lanes<i32>; 4], index: i32x16<S>) -> i32x16<S> {
    let simd = index.simd;
    match simd.level() {
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(cpu) => x86::lookup64_avx512(cpu, table, *index).simd_into(simd),
        _ => i32x16::from_fn(simd, |lane| {
            let index = index[lane] as usize;
            table[index / LANES % 4][index % LANES]
        }),
    }
}

/// Stores the lanes of `values` that are in `mask` at the start of `list`, and returns how many they are. The list must
/// have room for all sixteen, and what follows those lanes is overwritten.
#[inline(always)]
pub(crate) fn compress_store<S: Simd>(values: i32x16<S>, mask: mask32x16<S>, list: &mut [i32]) -> usize {
    const HALF: usize = LANES / 2;
    let simd = values.simd;
    let list = &mut list[..LANES];
    if is_one_register(simd) {
        values.compress(mask).store_slice(list);
    } else {
        // The second store joins the halves, which in registers takes five more steps.
        let (low, high) = values.split();
        let (low_mask, high_mask) = simd.split_mask32x16(mask);
        low.compress(low_mask).store_slice(&mut list[..HALF]);
        let low_count = (low_mask.to_bitmask() as u8).count_ones() as usize;
        high.compress(high_mask).store_slice(&mut list[low_count..low_count + HALF]);
    }
    mask.to_bitmask().count_ones() as usize
}
