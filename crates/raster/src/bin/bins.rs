//! Binning: sorting the primitives of one piece of a frame by the tiles that they may touch.
//!
//! The triangles that survive culling are packed sixteen to a [`Packet`], across the clusters of a draw. A full packet
//! gets one entry in the list of each tile that its triangles' bounding boxes touch.
//!
//! The public methods pass on only their caller's SIMD level, so that the kernels are compiled in this crate alone.

use std::ops::Range;

use fearless_simd::{Level, dispatch, i32x16, mask32x16, prelude::*};
use fearless_simd_macros::simd;

use crate::bin::assembly::Assembler;
use crate::bin::cluster::{ScreenCluster, VaryingRow};
use crate::bin::indices::{IndexPacket, Topology};
use crate::bin::packet::{Packet, load_corners};
use crate::bin::tile_lists::{Entry, TileLists};
use crate::screen::{TILE, Viewport};
use crate::simd::compress::compress_store;
use crate::simd::lanes::{LANE_INDICES, LANES, Lanes};
use crate::simd::memory::prefetch;
use crate::state::DrawState;

/// A run of primitives with one state.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Draw {
    /// The caller's own number for it, which the shader gets back.
    pub id: u32,
    /// What its pixels get in [`Aovs::ids`](crate::tile::Aovs::ids).
    pub object: u32,
    pub state: DrawState,
}

/// The primitives of one piece of a frame, in submission order. Its memory is reused from frame to frame.
#[derive(Default)]
pub struct Bins {
    pub(crate) viewport: Viewport,
    pub(crate) draws: Vec<Draw>,
    pub(crate) lists: TileLists,
    /// Packets beyond this frame's are kept, so that they need not be initialised again.
    pub(crate) packets: Vec<Packet>,
    /// How many packets are in the tiles' lists. The next one is the *open* packet, which is still being filled.
    listed_packets: usize,
    /// How many lanes of the open packet are filled.
    open_lanes: usize,
    /// The rows of each cluster that has a surviving triangle. Rows beyond this frame's are kept too.
    pub(crate) varyings: Vec<VaryingRow>,
    used_rows: usize,
    /// The number of the cluster that is being added, in bins for a visibility buffer.
    cluster_number: Option<u32>,
    /// The index words of one cluster's surviving triangles, after a gap of `open_lanes`.
    survivors: Vec<i32>,
    /// Whether primitives have been dropped for want of memory. Only the caller clears it.
    pub out_of_memory: bool,
}

impl Bins {
    /// Empties the bins for a new picture.
    pub fn reset(&mut self, viewport: Viewport) {
        self.viewport = viewport;
        self.draws.clear();
        self.lists.reset(viewport.tile_count());
        self.listed_packets = 0;
        self.open_lanes = 0;
        self.used_rows = 0;
        self.cluster_number = None;
    }

    /// Gives the primitives that follow a state, and an `id` by which the shader knows them. Consecutive draws with
    /// the same id and state share packets.
    #[inline]
    pub fn begin<S: Simd>(&mut self, simd: S, id: u32, state: DrawState) {
        self.begin_object(simd, id, id, state);
    }

    /// [`begin`](Self::begin), for primitives whose pixels are to get `object` in
    /// [`Aovs::ids`](crate::tile::Aovs::ids) instead of `id`. Different objects share no packets.
    #[inline]
    pub fn begin_object<S: Simd>(&mut self, simd: S, id: u32, object: u32, state: DrawState) {
        let draw = Draw { id, object, state };
        if self.draws.last() != Some(&draw) {
            self.finish(simd);
            self.draws.push(draw);
        }
    }

    /// Gives the clusters that follow the number by which a [`VisibilityBuffer`](crate::tile::VisibilityBuffer) knows
    /// them. These bins can then be drawn into nothing else.
    #[inline]
    pub fn number_cluster(&mut self, number: u32) {
        self.cluster_number = Some(number);
    }

    /// Adds a cluster's primitives to the draw last begun. If any survives culling, returns the cluster's rows of
    /// varyings for the caller to fill.
    #[inline]
    pub fn add<S: Simd>(
        &mut self,
        simd: S,
        cluster: &ScreenCluster,
        topology: Topology,
        indices: &[IndexPacket],
    ) -> Option<&mut [VaryingRow]> {
        let rows = self.add_at_level(simd.level(), cluster, topology, indices)?;
        Some(&mut self.varyings[rows])
    }

    /// Lists the packet that is still being filled. Call it after the last primitive.
    #[inline]
    pub fn finish<S: Simd>(&mut self, simd: S) {
        if self.open_lanes > 0 {
            self.finish_at_level(simd.level());
        }
    }

    /// Whether no primitive survived culling.
    pub fn is_empty(&self) -> bool {
        self.listed_packets == 0
    }

    #[inline(always)]
    pub(crate) fn packet(&self, entry: &Entry) -> &Packet {
        &self.packets[entry.packet as usize]
    }

    #[inline(always)]
    pub(crate) fn draw(&self, entry: &Entry) -> &Draw {
        &self.draws[entry.draw as usize]
    }

    /// Prefetches the varyings of `entry`'s packet, and the next packet of its list. A dense mesh's have left the
    /// cache.
    #[inline(always)]
    pub(crate) fn prefetch_after<S: Simd>(&self, simd: S, entry: &Entry) {
        if let Some(next) = self.lists.next(entry) {
            prefetch(simd, std::slice::from_ref(self.packet(next)));
        }
        let last_lane = entry.lanes.ilog2() as usize % LANES;
        let first_row = self.packet(entry).first_rows[last_lane] as usize;
        prefetch(simd, &self.varyings[first_row..][..self.draw(entry).state.varyings]);
    }

    #[inline(never)]
    fn add_at_level(
        &mut self,
        level: Level,
        cluster: &ScreenCluster,
        topology: Topology,
        indices: &[IndexPacket],
    ) -> Option<Range<usize>> {
        dispatch!(level, simd => self.add_cluster(simd, cluster, topology, indices))
    }

    #[inline(never)]
    fn finish_at_level(&mut self, level: Level) {
        dispatch!(level, simd => self.list_open_packet(simd));
    }

    /// Returns the cluster's range of [`varyings`](Self::varyings), if it needs any.
    #[simd]
    fn add_cluster<S: Simd>(
        &mut self,
        simd: S,
        cluster: &ScreenCluster,
        topology: Topology,
        indices: &[IndexPacket],
    ) -> Option<Range<usize>> {
        let state = self.draws.last().expect("a draw is begun before primitives are added").state;
        let assembler = Assembler { cluster, viewport: self.viewport, topology, state };
        let lane_count = self.cull(simd, &assembler, indices);
        if lane_count == self.open_lanes || !self.reserve(lane_count.div_ceil(LANES), state.varyings) {
            return None;
        }
        self.pack(simd, &assembler, lane_count);

        let rows = self.used_rows..self.used_rows + state.varyings;
        self.used_rows = rows.end;
        if self.varyings.len() < rows.end {
            self.varyings.resize(rows.end, VaryingRow::default());
        }
        Some(rows)
    }

    /// Makes room for more packets and rows, and returns whether there is any. Instances can ask for any amount of
    /// memory, and growing in the usual way would abort the program if it failed.
    #[inline(always)]
    fn reserve(&mut self, packets: usize, rows: usize) -> bool {
        let missing_packets = (self.listed_packets + packets).saturating_sub(self.packets.len());
        let missing_rows = (self.used_rows + rows).saturating_sub(self.varyings.len());
        self.out_of_memory = self.out_of_memory
            || self.packets.try_reserve(missing_packets).is_err()
            || self.varyings.try_reserve(missing_rows).is_err();
        !self.out_of_memory
    }

    /// Fills [`survivors`](Self::survivors), and returns where they end. Which triangles survive is unpredictable, so
    /// nothing branches on it.
    #[inline(never)]
    #[simd]
    fn cull<S: Simd>(&mut self, simd: S, &assembler: &Assembler<'_>, indices: &[IndexPacket]) -> usize {
        // One vector more for the gap, and one for the last store to overrun.
        let room = (indices.len() + 2) * LANES;
        if self.survivors.len() < room {
            self.survivors.resize(room, 0);
        }
        let survivors = &mut self.survivors[..];
        let mut end = self.open_lanes;
        for (index, packet) in indices.iter().enumerate() {
            let (words, survives) = assembler.cull(simd, packet, index);
            end += compress_store(words, survives, &mut survivors[end..]);
        }
        end
    }

    /// Assembles the survivors into the first `lane_count` lanes from the open packet on, and lists the full packets.
    #[inline(always)]
    fn pack<S: Simd>(&mut self, simd: S, assembler: &Assembler<'_>, lane_count: usize) {
        let filled = self.listed_packets..self.listed_packets + lane_count.div_ceil(LANES);
        if self.packets.len() < filled.end {
            self.packets.resize(filled.end, Packet::default());
        }
        let first_row = i32x16::splat(simd, self.cluster_number.unwrap_or(self.used_rows as u32) as i32);
        let mut is_free = LANE_INDICES.load(simd).simd_ge(self.open_lanes as i32);
        for (packet, words) in self.packets[filled].iter_mut().zip(self.survivors.as_chunks().0) {
            let triangles = assembler.assemble(simd, words);
            for corner in 0..3 {
                store_where(is_free, triangles.x[corner], &mut packet.x[corner]);
                store_where(is_free, triangles.y[corner], &mut packet.y[corner]);
                store_where(is_free, triangles.depth[corner], &mut packet.depth[corner]);
            }
            store_where(is_free, triangles.index_words, &mut packet.index_words);
            store_where(is_free, first_row, &mut packet.first_rows);
            is_free = mask32x16::splat(simd, true);
        }

        self.open_lanes = lane_count % LANES;
        for _ in 0..lane_count / LANES {
            self.list_next_packet(simd, u16::MAX);
        }
    }

    #[simd]
    fn list_open_packet<S: Simd>(&mut self, simd: S) {
        let lane_count = std::mem::take(&mut self.open_lanes);
        self.list_next_packet(simd, (1 << lane_count) - 1);
    }

    /// Lists the `live` lanes of the first unlisted packet under the tiles that they touch. Lane 0 must be live.
    #[inline(always)]
    fn list_next_packet<S: Simd>(&mut self, simd: S, live: u16) {
        let index = self.listed_packets;
        self.listed_packets += 1;
        let packet = &self.packets[index];
        let pixels = self.viewport.pixel_bounds(load_corners(simd, &packet.x), load_corners(simd, &packet.y));
        let left = pixels.left >> TILE.ilog2();
        let right = pixels.right >> TILE.ilog2();
        let top = pixels.top >> TILE.ilog2();
        let bottom = pixels.bottom >> TILE.ilog2();

        // Most packets of a dense mesh lie within one tile.
        let column = left[0];
        let row = top[0];
        let leaves_tile = ((left ^ column) | (right ^ column) | (top ^ row) | (bottom ^ row)).simd_ne(0);
        if leaves_tile.to_bitmask() as u16 & live == 0 {
            self.push_entry(column, row, index, live);
            return;
        }

        let is_live = mask32x16::from_bitmask(simd, live.into());
        let columns = union_of_ranges(left, right, is_live);
        for row in union_of_ranges(top, bottom, is_live) {
            let touches_row = is_live & top.simd_le(row) & bottom.simd_ge(row);
            for column in columns.clone() {
                let lanes = (touches_row & left.simd_le(column) & right.simd_ge(column)).to_bitmask() as u16;
                if lanes != 0 {
                    self.push_entry(column, row, index, lanes);
                }
            }
        }
    }

    /// Lists some `lanes` of a packet of the current draw under one tile.
    #[inline(always)]
    fn push_entry(&mut self, column: i32, row: i32, packet: usize, lanes: u16) {
        let tile = self.viewport.tile_index(column as usize, row as usize);
        let draw = self.draws.len() as u32 - 1;
        if self.lists.push(tile, packet as u32, draw, lanes).is_err() {
            self.out_of_memory = true;
        }
    }
}

#[inline(always)]
fn store_where<S: Simd>(mask: mask32x16<S>, values: i32x16<S>, stored: &mut Lanes<i32>) {
    *stored = mask.select(values, stored.load(values.simd)).into();
}

/// The least range that holds `first..=last` of every live lane.
#[inline(always)]
fn union_of_ranges<S: Simd>(first: i32x16<S>, last: i32x16<S>, is_live: mask32x16<S>) -> Range<i32> {
    let far = i32x16::splat(first.simd, i32::MAX);
    is_live.select(first, far).reduce_min()..is_live.select(last, -far).reduce_max() + 1
}
