//! Table look-ups in registers.

#[cfg(target_arch = "x86_64")]
use fearless_simd::Level;
use fearless_simd::{i32x16, prelude::*};

use crate::simd::lanes::{LANES, Lanes};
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
