//! A tile's primitives and their coverage, for a caller that keeps depth and colour in its own formats.

use fearless_simd::{mask32x16, prelude::*};

use crate::bin::assembly::SEEN_FROM_BEHIND;
use crate::bin::bins::{Bins, Packet};
use crate::bin::cluster::{CLUSTER_VERTICES, VaryingRow};
use crate::cover::setup::Edges;
use crate::cover::traversal::Visits;
use crate::screen::{SUBPIXELS, TILE};
use crate::simd::lanes::{LANES, set_bits};

/// Up to sixteen triangles of one draw that may touch a tile.
pub struct BinnedPacket<'a> {
    /// The `id` given to [`Bins::begin`].
    pub draw: u32,
    bins: &'a Bins,
    packet: &'a Packet,
    lanes: u16,
    origin: [i32; 2],
}

/// One of them, clockwise on screen.
pub struct Triangle<'a> {
    packet: &'a Packet,
    lane: usize,
    rows: &'a [VaryingRow],
}

impl Bins {
    /// What is listed for the tile in `column` and `row`, in the order given.
    pub fn listed(&self, [column, row]: [usize; 2]) -> impl Iterator<Item = BinnedPacket<'_>> {
        self.in_tile(row * self.viewport.tiles()[0] + column).map(move |entry| BinnedPacket {
            draw: self.draws[entry.draw as usize].id,
            bins: self,
            packet: &self.packets[entry.packet as usize],
            lanes: entry.lanes,
            origin: [(column * TILE) as i32, (row * TILE) as i32],
        })
    }
}

impl BinnedPacket<'_> {
    /// Each triangle, with its lane.
    pub fn triangles(&self) -> impl Iterator<Item = (usize, Triangle<'_>)> {
        set_bits(self.lanes.into()).map(|lane| {
            let rows = &self.bins.varyings[self.packet.first_row()[lane] as usize..];
            (lane, Triangle { packet: self.packet, lane, rows })
        })
    }

    /// Calls `visit` with a lane, a block, and the centres that the lane's triangle covers there, which may be none or
    /// lie just outside the picture.
    #[inline(always)]
    pub fn cover<S: Simd>(&self, simd: S, visits: &mut Visits, mut visit: impl FnMut(usize, usize, mask32x16<S>)) {
        let edges = Edges::<1>::new(simd, self.packet, &self.bins.viewport, self.origin);
        edges.walk(
            simd,
            self.lanes,
            visits,
            #[inline(always)]
            |lane, block, [inside]| visit(lane, block, inside),
        );
    }
}

impl Triangle<'_> {
    /// A corner's x and y in pixels, and its depth.
    #[inline]
    pub fn position(&self, corner: usize) -> [f32; 3] {
        let at = |axis| self.packet.coordinate(axis, corner)[self.lane % LANES];
        [at(0) as f32 / SUBPIXELS as f32, at(1) as f32 / SUBPIXELS as f32, f32::from_bits(at(2) as u32)]
    }

    /// One of a corner's varyings.
    #[inline]
    pub fn varying(&self, corner: usize, row: usize) -> f32 {
        let vertex = (self.packet.corners()[self.lane % LANES] >> (8 * corner)) as usize % CLUSTER_VERTICES;
        self.rows[row].0[vertex]
    }

    /// Whether it shows its back.
    #[inline]
    pub fn is_back_facing(&self) -> bool {
        self.packet.corners()[self.lane % LANES] & SEEN_FROM_BEHIND != 0
    }
}
