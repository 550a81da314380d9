//! Primitives sorted by the tiles that they may touch.
//!
//! Survivors of culling are packed sixteen to a [`Packet`], so the work done later in each tile has full lanes. A tile's
//! list holds one entry a packet, with a mask of the lanes that concern it. Packets keep only corners: edges and planes
//! would triple their size, and a dense mesh's packets already outgrow the cache.

use fearless_simd::{i32x16, mask32x16, prelude::*};
use fearless_simd_macros::simd;

use crate::assemble::{Assembler, Triangles};
use crate::geometry::{TILE, Viewport};
use crate::lanes::{LANE_NUMBERS, LANES, Lanes, lookup16};
use crate::patch::{Group, Patch, Row, Shape};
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
    pub(crate) packets: Vec<Packet>,
    /// Only the first `rows_used` are this frame's; the rest are kept so as not to clear them again.
    pub(crate) varyings: Vec<Row>,
    rows_used: usize,
    entries: Vec<Entry>,
    /// The first and the last entry of each tile's list.
    lists: Vec<[u32; 2]>,
    /// The packet being filled, and how many of its lanes are.
    open: Packet,
    open_lanes: usize,
}

impl Bins {
    /// Empties the bins for a new picture.
    pub fn reset(&mut self, viewport: Viewport) {
        let [across, down] = viewport.tiles();
        self.viewport = viewport;
        self.draws.clear();
        self.packets.clear();
        self.entries.clear();
        self.lists.clear();
        self.lists.resize(across * down, [NONE; 2]);
        (self.rows_used, self.open_lanes) = (0, 0);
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
    pub fn add<S: Simd>(&mut self, simd: S, patch: &Patch, shape: Shape, groups: &[Group]) -> Option<&mut [Row]> {
        let state = self.draws.last().expect("a draw is begun before primitives are added").state;
        let assembler = Assembler { viewport: self.viewport, shape, state };
        let mut any_shows = false;
        for group in groups {
            if let Some(triangles) = assembler.assemble(simd, patch, group) {
                self.pack(simd, &triangles);
                any_shows = true;
            }
        }
        if !any_shows {
            return None;
        }
        let rows = self.rows_used..self.rows_used + state.varyings;
        self.rows_used = rows.end;
        if self.varyings.len() < rows.end {
            self.varyings.resize(rows.end, Row::default());
        }
        Some(&mut self.varyings[rows])
    }

    /// Lists what is still being packed. Call it after the last primitive.
    #[simd]
    pub fn finish<S: Simd>(&mut self, simd: S) {
        let lanes = std::mem::take(&mut self.open_lanes);
        if lanes > 0 {
            self.list_open_packet(simd, mask32x16::from_bitmask(simd, (1 << lanes) - 1));
        }
    }

    /// Whether no primitive survived culling.
    pub fn is_empty(&self) -> bool {
        self.packets.is_empty()
    }

    /// The entries for one tile, in the order given.
    pub(crate) fn in_tile(&self, tile: usize) -> impl Iterator<Item = &Entry> {
        let first = self.entries.get(self.lists[tile][0] as usize);
        std::iter::successors(first, |entry| self.entries.get(entry.next as usize))
    }

    /// Appends the live triangles to the open packet, and starts another with those that do not fit.
    #[inline(always)]
    fn pack<S: Simd>(&mut self, simd: S, triangles: &Triangles<S>) {
        let Triangles { x, y, depth, corners, live } = *triangles;
        let first_row = i32x16::splat(simd, self.rows_used as i32);
        let mut fields = [x[0], x[1], x[2], y[0], y[1], y[2], depth[0], depth[1], depth[2], corners, first_row];

        // The survivors, turned so that the first is in the first free lane and any overflow wraps round to lane 0.
        let numbers = LANE_NUMBERS.load(simd);
        let source = lookup16(numbers.compress(live), (numbers - self.open_lanes as i32) & (LANES as i32 - 1));
        let free = numbers.simd_ge(self.open_lanes as i32);
        for (field, open) in fields.iter_mut().zip(&mut self.open.0) {
            *field = lookup16(*field, source);
            *open = free.select(*field, open.load(simd)).into();
        }

        self.open_lanes += live.to_bitmask().count_ones() as usize;
        if self.open_lanes >= LANES {
            self.open_lanes -= LANES;
            self.list_open_packet(simd, mask32x16::splat(simd, true));
            for (field, open) in fields.iter().zip(&mut self.open.0) {
                *open = (*field).into();
            }
        }
    }

    #[inline(always)]
    fn list_open_packet<S: Simd>(&mut self, simd: S, live: mask32x16<S>) {
        let [left, right] = self.viewport.pixel_span(0, self.open.coordinates(simd, 0));
        let [top, bottom] = self.viewport.pixel_span(1, self.open.coordinates(simd, 1));
        let (nowhere, shift) = (i32x16::splat(simd, i32::MAX), TILE.ilog2());
        let (left, right) = (live.select(left >> shift, nowhere), live.select(right >> shift, -nowhere));
        let (top, bottom) = (live.select(top >> shift, nowhere), live.select(bottom >> shift, -nowhere));

        let (packet, draw) = (self.packets.len() as u32, self.draws.len() as u32 - 1);
        self.packets.push(self.open);
        let [across, _] = self.viewport.tiles();
        let columns = left.reduce_min()..right.reduce_max() + 1;
        for row in top.reduce_min()..bottom.reduce_max() + 1 {
            let in_row = top.simd_le(row) & bottom.simd_ge(row);
            for column in columns.clone() {
                let lanes = (in_row & left.simd_le(column) & right.simd_ge(column)).to_bitmask() as u16;
                if lanes != 0 {
                    self.append(row as usize * across + column as usize, Entry { packet, draw, lanes, next: NONE });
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
