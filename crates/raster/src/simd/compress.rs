//! Compression: moving some of a vector's lanes together in memory, and back.
//!
//! Where sixteen lanes are more than one register, each half is compressed by itself and a second store joins them,
//! which in registers takes five more steps. Arithmetic may be done between those two stages.

use fearless_simd::{i32x8, i32x16, mask32x8, mask32x16, prelude::*};

use crate::simd::lanes::{LANES, is_one_register};
#[cfg(target_arch = "x86_64")]
use crate::simd::x86;

const HALF: usize = LANES / 2;

/// For each set of eight lanes, the lane that each lane reads: when compressing, and when expanding.
#[cfg(target_arch = "x86_64")]
static SOURCE_LANES: [[[u8; HALF]; 256]; 2] = {
    let mut tables = [[[0; HALF]; 256]; 2];
    let mut index = 0;
    while index < 256 * HALF {
        let (set, lane) = (index / HALF, index % HALF);
        if set >> lane & 1 == 1 {
            let rank = (set & ((1 << lane) - 1)).count_ones() as usize;
            tables[0][set][rank] = lane as u8;
            tables[1][set][lane] = rank as u8;
        }
        index += 1;
    }
    tables
};

/// Stores the lanes of `values` that are in `mask` at the start of `list`, and returns how many they are. The list must
/// have room for all sixteen, and what follows those lanes is overwritten.
#[inline(always)]
pub(crate) fn compress_store<S: Simd>(values: i32x16<S>, mask: mask32x16<S>, list: &mut [i32]) -> usize {
    let lanes = mask.to_bitmask() as u16;
    store_compressed(compress(values, lanes), lanes, list);
    lanes.count_ones() as usize
}

/// Orders `values` for [`store_compressed`], which keeps those that have a bit in `lanes`.
#[inline(always)]
pub(crate) fn compress<S: Simd>(values: i32x16<S>, lanes: u16) -> i32x16<S> {
    if is_one_register(values.simd) {
        return values.compress(mask32x16::from_bitmask(values.simd, lanes.into()));
    }
    let (low, high) = values.split();
    let [low_lanes, high_lanes] = lanes.to_le_bytes();
    compress_half(low, low_lanes).combine(compress_half(high, high_lanes))
}

/// Stores what [`compress`] made with the same `lanes` at the start of `list`, which must have room for all sixteen.
#[inline(always)]
pub(crate) fn store_compressed<S: Simd>(values: i32x16<S>, lanes: u16, list: &mut [i32]) {
    let list = &mut list[..LANES];
    if is_one_register(values.simd) {
        return values.store_slice(list);
    }
    let (low, high) = values.split();
    let low_count = (lanes as u8).count_ones() as usize;
    low.store_slice(&mut list[..HALF]);
    high.store_slice(&mut list[low_count..low_count + HALF]);
}

/// The first values of `list`, which has at least sixteen, in the lanes that have a bit in `lanes`. The other lanes
/// hold anything.
#[inline(always)]
pub(crate) fn expand_load<S: Simd>(simd: S, list: &[i32], lanes: u16) -> i32x16<S> {
    let list = &list[..LANES];
    if is_one_register(simd) {
        return i32x16::from_slice(simd, list).expand(mask32x16::from_bitmask(simd, lanes.into()));
    }
    let [low_lanes, high_lanes] = lanes.to_le_bytes();
    let low_count = low_lanes.count_ones() as usize;
    let low = i32x8::from_slice(simd, &list[..HALF]);
    let high = i32x8::from_slice(simd, &list[low_count..low_count + HALF]);
    expand_half(low, low_lanes).combine(expand_half(high, high_lanes))
}

/// The portable operation also clears the unused lanes, which trebles its instructions.
#[inline(always)]
fn compress_half<S: Simd>(values: i32x8<S>, lanes: u8) -> i32x8<S> {
    #[cfg(target_arch = "x86_64")]
    if let fearless_simd::Level::Avx2(cpu) = values.simd.level() {
        return x86::permute8_avx2(cpu, *values, SOURCE_LANES[0][usize::from(lanes)]).simd_into(values.simd);
    }
    values.compress(mask32x8::from_bitmask(values.simd, lanes.into()))
}

#[inline(always)]
fn expand_half<S: Simd>(values: i32x8<S>, lanes: u8) -> i32x8<S> {
    #[cfg(target_arch = "x86_64")]
    if let fearless_simd::Level::Avx2(cpu) = values.simd.level() {
        return x86::permute8_avx2(cpu, *values, SOURCE_LANES[1][usize::from(lanes)]).simd_into(values.simd);
    }
    values.expand(mask32x8::from_bitmask(values.simd, lanes.into()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::dispatch::InstructionSet;
    use crate::simd::lanes::{LANE_INDICES, set_bits};

    #[test]
    fn any_lanes_are_stored_in_order_and_loaded_where_they_were() {
        for instructions in InstructionSet::available() {
            for lanes in (0..=u16::MAX).step_by(5) {
                let mut list = [-1; LANES];
                let expanded = crate::dispatch!(instructions, simd => {
                    store_compressed(compress(LANE_INDICES.load(simd), lanes), lanes, &mut list);
                    expand_load(simd, &list, lanes).to_array()
                });
                for (rank, lane) in set_bits(lanes.into()).enumerate() {
                    assert_eq!([list[rank], expanded[lane]], [lane as i32; 2], "{lanes:#x}");
                }
            }
        }
    }
}
