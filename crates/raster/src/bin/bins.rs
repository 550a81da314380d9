//! Primitives sorted by the tiles that they may touch.
//!
//! Survivors of culling are packed sixteen to a [`Packet`], so the work done later in each tile has full lanes. A
//! tile's list holds one entry a packet, with a mask of the lanes that concern it. Packets keep only corners: edges and
//! planes would triple their size, and a dense mesh's packets already outgrow the cache.

use fearless_simd::{i32x16, mask32x16, prelude::*};
use fearless_simd_macros::simd;

use crate::bin::assembly::{Assembler, Triangles};
use crate::bin::cluster::{IndexPacket, ScreenCluster, Topology, VaryingRow};
use crate::screen::{TILE, Viewport};
use crate::simd::lanes::{LANE_NUMBERS, LANES, Lanes, prefetch, store_selected};
use crate::state::DrawState;

/// The end of a tile's list.
const NONE: u32 = u32::MAX;

/// Sixteen clockwise triangles of one draw.
#[derive(Clone, Copy, Default)]
pub(crate) struct Packet([Lanes<i32>; Packet::FIELDS]);

impl Packet {
    const FIELDS: usize = 11;

    /// The corners' x (axis 0), y (1) or the bits of their depth (2).
    #[inline(always)]
    pub fn coordinates<S: Simd>(&self, simd: S, axis: usize) -> [i32x16<S>; 3] {
        [self.0[3 * axis].load(simd), self.0[3 * axis + 1].load(simd), self.0[3 * axis + 2].load(simd)]
    }

    /// The same for one corner.
    #[inline]
    pub fn coordinate(&self, axis: usize, corner: usize) -> &Lanes<i32> {
        &self.0[3 * axis + corner]
    }

    /// As [`Triangles::corners`].
    #[inline]
    pub fn corners(&self) -> &Lanes<i32> {
        &self.0[9]
    }

    /// Where each triangle's patch has its varyings in [`Bins::varyings`].
    #[inline]
    pub fn first_row(&self) -> &Lanes<i32> {
        &self.0[10]
    }
}

/// A run of primitives with one state.
#[derive(Clone, Copy)]
pub(crate) struct Draw {
    /// The caller's own number for it, which the shader gets back.
    pub id: u32,
    pub state: DrawState,
}

/// A packet's place in one tile's list.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub packet: u32,
    pub draw: u32,
    pub lanes: u16,
    next: u32,
}

/// The primitives of one piece of a frame, in order. Its memory is reused from frame to frame.
#[derive(Default)]
pub struct Bins {
    pub(crate) viewport: Viewport,
    pub(crate) draws: Vec<Draw>,
    /// Only the first `listed` and `rows_used` of these are this frame's; the rest are kept so as not to clear them.
    pub(crate) packets: Vec<Packet>,
    pub(crate) varyings: Vec<VaryingRow>,
    listed: usize,
    rows_used: usize,
    entries: Vec<Entry>,
    /// The first and the last entry of each tile's list.
    lists: Vec<[u32; 2]>,
    /// How many lanes are filled of the packet after those listed.
    open_lanes: usize,
    /// The words of one patch's triangles that are worth drawing, after a gap for those lanes.
    survivors: Vec<i32>,
    /// Whether primitives have been dropped for want of memory. Only the caller clears it.
    pub out_of_memory: bool,
}

impl Bins {
    /// Empties the bins for a new picture.
    pub fn reset(&mut self, viewport: Viewport) {
        let [across, down] = viewport.tiles();
        self.viewport = viewport;
        self.draws.clear();
        self.entries.clear();
        self.lists.clear();
        self.lists.resize(across * down, [NONE; 2]);
        (self.listed, self.rows_used, self.open_lanes) = (0, 0, 0);
    }

    /// Gives the primitives that follow a state, and an `id` by which the shader knows them.
    #[simd]
    pub fn begin<S: Simd>(&mut self, simd: S, id: u32, state: DrawState) {
        if self.draws.last().is_none_or(|draw| (draw.id, draw.state) != (id, state)) {
            self.finish(simd);
            self.draws.push(Draw { id, state });
        }
    }

    /// Adds primitives to the draw last begun. If any may show, returns the patch's varyings for the caller to fill.
    #[simd]
    pub fn add<S: Simd>(
        &mut self,
        simd: S,
        patch: &ScreenCluster,
        shape: Topology,
        groups: &[IndexPacket],
    ) -> Option<&mut [VaryingRow]> {
        let state = self.draws.last().expect("a draw is begun before primitives are added").state;
        let assembler = Assembler { patch, viewport: self.viewport, shape, state };
        let count = self.cull(simd, &assembler, groups);
        if count == self.open_lanes {
            return None;
        }
        if !self.make_room(count, state.varyings) {
            return None;
        }
        self.pack(simd, &assembler, count);
        let rows = self.rows_used..self.rows_used + state.varyings;
        self.rows_used = rows.end;
        if self.varyings.len() < rows.end {
            self.varyings.resize(rows.end, VaryingRow::default());
        }
        Some(&mut self.varyings[rows])
    }

    /// Instances can ask for any amount of memory, and growing in the usual way would abort the program if it failed.
    #[inline(always)]
    fn make_room(&mut self, triangles: usize, rows: usize) -> bool {
        let packets = triangles.div_ceil(LANES);
        self.out_of_memory = self.out_of_memory
            || self.packets.try_reserve((self.listed + packets).saturating_sub(self.packets.len())).is_err()
            || self.varyings.try_reserve((self.rows_used + rows).saturating_sub(self.varyings.len())).is_err()
            || self.entries.try_reserve(packets * self.lists.len()).is_err();
        !self.out_of_memory
    }

    /// Lists what is still being packed. Call it after the last primitive.
    #[simd]
    pub fn finish<S: Simd>(&mut self, simd: S) {
        let lanes = std::mem::take(&mut self.open_lanes);
        if lanes > 0 {
            self.list_packet(simd, (1 << lanes) - 1);
        }
    }

    /// Whether no primitive survived culling.
    pub fn is_empty(&self) -> bool {
        self.listed == 0
    }

    pub(crate) fn is_blank(&self, tile: usize) -> bool {
        self.lists[tile][0] == NONE
    }

    /// The entries for one tile, in the order given.
    pub(crate) fn in_tile(&self, tile: usize) -> impl Iterator<Item = &Entry> {
        let first = self.entries.get(self.lists[tile][0] as usize);
        std::iter::successors(first, |entry| self.entries.get(entry.next as usize))
    }

    /// Asks for the varyings of `entry`'s packet and for the next packet. Those of a dense mesh have left the cache.
    #[inline(always)]
    pub(crate) fn prefetch_after<S: Simd>(&self, simd: S, entry: &Entry) {
        if let Some(next) = self.entries.get(entry.next as usize) {
            prefetch(simd, &self.packets[next.packet as usize].0);
        }
        let first = self.packets[entry.packet as usize].first_row()[entry.lanes.ilog2() as usize % LANES] as usize;
        prefetch(simd, &self.varyings[first..][..self.draws[entry.draw as usize].state.varyings]);
    }

    /// Fills [`survivors`](Self::survivors), and tells where they end. Which survive is anyone's guess, so there is no
    /// branch on it.
    #[inline(never)]
    #[simd]
    fn cull<S: Simd>(&mut self, simd: S, &assembler: &Assembler<'_>, groups: &[IndexPacket]) -> usize {
        self.survivors.resize(self.survivors.len().max((groups.len() + 2) * LANES), 0);
        let (survivors, mut count) = (&mut self.survivors[..], self.open_lanes);
        for group in groups {
            let (words, live) = assembler.cull(simd, group);
            count += store_selected(words, live, &mut survivors[count..]);
        }
        count
    }

    /// Puts the survivors in packets, and lists those that are full.
    #[inline(always)]
    fn pack<S: Simd>(&mut self, simd: S, assembler: &Assembler<'_>, count: usize) {
        let filled = self.listed..self.listed + count.div_ceil(LANES);
        if self.packets.len() < filled.end {
            self.packets.resize(filled.end, Packet::default());
        }
        let first_row = i32x16::splat(simd, self.rows_used as i32);
        let mut free = LANE_NUMBERS.load(simd).simd_ge(self.open_lanes as i32);
        for (packet, words) in self.packets[filled].iter_mut().zip(self.survivors.as_chunks().0) {
            let Triangles { x, y, depth, corners } = assembler.assemble(simd, words);
            let fields = [x[0], x[1], x[2], y[0], y[1], y[2], depth[0], depth[1], depth[2], corners, first_row];
            for (field, stored) in fields.into_iter().zip(&mut packet.0) {
                *stored = free.select(field, stored.load(simd)).into();
            }
            free = mask32x16::splat(simd, true);
        }
        self.open_lanes = count % LANES;
        for _ in 0..count / LANES {
            self.list_packet(simd, u16::MAX);
        }
    }

    /// Lists the `live` lanes of the next packet. Its first is always live.
    #[inline(always)]
    fn list_packet<S: Simd>(&mut self, simd: S, live: u16) {
        let (packet, shift) = (&self.packets[self.listed], TILE.ilog2());
        let [left, right] = self.viewport.pixel_span(0, packet.coordinates(simd, 0));
        let [top, bottom] = self.viewport.pixel_span(1, packet.coordinates(simd, 1));
        let (left, right, top, bottom) = (left >> shift, right >> shift, top >> shift, bottom >> shift);
        let entry = Entry { packet: self.listed as u32, draw: self.draws.len() as u32 - 1, lanes: live, next: NONE };
        let [across, _] = self.viewport.tiles();
        self.listed += 1;

        let (column, row) = (left[0], top[0]);
        let elsewhere = ((left ^ column) | (right ^ column) | (top ^ row) | (bottom ^ row)).simd_ne(0);
        if elsewhere.to_bitmask() as u16 & live == 0 {
            return self.append(row as usize * across + column as usize, entry);
        }
        let (is_live, nowhere) = (mask32x16::from_bitmask(simd, live.into()), i32x16::splat(simd, i32::MAX));
        let columns = is_live.select(left, nowhere).reduce_min()..is_live.select(right, -nowhere).reduce_max() + 1;
        for row in is_live.select(top, nowhere).reduce_min()..is_live.select(bottom, -nowhere).reduce_max() + 1 {
            let in_row = is_live & top.simd_le(row) & bottom.simd_ge(row);
            for column in columns.clone() {
                let lanes = (in_row & left.simd_le(column) & right.simd_ge(column)).to_bitmask() as u16;
                if lanes != 0 {
                    self.append(row as usize * across + column as usize, Entry { lanes, ..entry });
                }
            }
        }
    }

    #[inline(always)]
    fn append(&mut self, tile: usize, entry: Entry) {
        let number = self.entries.len() as u32;
        let [first, last] = &mut self.lists[tile];
        match self.entries.get_mut(*last as usize) {
            Some(previous) => previous.next = number,
            None => *first = number,
        }
        *last = number;
        self.entries.push(entry);
    }
}
