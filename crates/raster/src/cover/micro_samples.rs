//! The samples that a packet's micro-triangles cover in one tile, with their depths there.

use fearless_simd::prelude::*;

use crate::bin::micro::{MicroTriangles, are_micro};
use crate::bin::packet::{Packet, load_corners};
use crate::cover::planes::StoredPlanes;
use crate::screen::{BLOCK, TILE, TileOrigin, sample_offset};
use crate::simd::lanes::{LANES, Lanes, set_bits, to_float};

/// One sample that a micro-triangle covers.
pub(crate) struct CoveredSample {
    /// The triangle's lane in its packet.
    pub lane: usize,
    pub block: usize,
    pub sample: usize,
    /// The pixel's index in its block.
    pub pixel: usize,
    /// To the bit, what the depth test of a block has there.
    pub depth: f32,
}

/// A bit for each of a packet's micro-triangles.
#[inline(always)]
pub(crate) fn micro_lanes<S: Simd>(simd: S, packet: &Packet) -> u16 {
    are_micro(load_corners(simd, &packet.x), load_corners(simd, &packet.y)).to_bitmask() as u16
}

/// Calls `visit` with each sample of the tile at `origin` that the micro-triangles in `lanes` cover. At any one sample,
/// the triangles come in their order.
#[inline(always)]
pub(crate) fn for_each_micro_sample<S: Simd, const SAMPLES: usize>(
    simd: S,
    packet: &Packet,
    lanes: u16,
    depth_planes: &StoredPlanes,
    origin: TileOrigin,
    mut visit: impl FnMut(CoveredSample),
) {
    const IN_BLOCK: i32 = BLOCK as i32 - 1;
    let triangles = MicroTriangles::new(load_corners(simd, &packet.x), load_corners(simd, &packet.y));
    let plane = depth_planes.load(simd);

    // Sixteen bits for each sample position, one a triangle.
    let mut covered = 0_u128;
    let mut addresses = [Lanes::default(); SAMPLES];
    let mut depths = [Lanes::default(); SAMPLES];
    for sample in 0..SAMPLES {
        let offset = sample_offset::<SAMPLES>(sample);
        let [x, y] = triangles.pixel(offset);
        let x = x - origin.x;
        let y = y - origin.y;
        let is_in_tile = ((x | y) & -(TILE as i32)).simd_eq(0);
        let covering = (triangles.covers(offset) & is_in_tile).to_bitmask() as u16 & lanes;
        covered |= u128::from(covering) << (sample * LANES);

        let block = (y >> BLOCK.ilog2()) * LANES as i32 + (x >> BLOCK.ilog2());
        addresses[sample] = (block * LANES as i32 + (y & IN_BLOCK) * BLOCK as i32 + (x & IN_BLOCK)).into();
        depths[sample] = plane.at_sample::<SAMPLES>(plane.at([to_float(x), to_float(y)]), sample).into();
    }

    let later_bits = set_bits((covered >> u64::BITS) as u64).map(|bit| bit + u64::BITS as usize);
    for bit in set_bits(covered as u64).chain(later_bits) {
        let sample = (bit / LANES).min(SAMPLES - 1);
        let lane = bit % LANES;
        let address = addresses[sample][lane] as usize % (TILE * TILE);
        visit(CoveredSample {
            lane,
            block: address / LANES,
            sample,
            pixel: address % LANES,
            depth: depths[sample][lane],
        });
    }
}
