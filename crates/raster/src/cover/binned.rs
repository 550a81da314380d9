//! A tile's triangles and their coverage, for a caller that keeps depth and colour in formats of its own.

use fearless_simd::{Level, dispatch, mask32x16, prelude::*};
use fearless_simd_macros::simd;

use crate::bin::bins::Bins;
use crate::bin::cluster::VaryingRow;
use crate::bin::packet::{IndexWord, Packet};
use crate::cover::edges::Edges;
use crate::cover::traversal::{BlockTests, Visits};
use crate::screen::{SUBPIXELS, TileOrigin};
use crate::simd::lanes::{LANES, set_bits};

/// Up to sixteen triangles of one draw that may touch a tile.
pub struct BinnedPacket<'a> {
    /// The `id` given to [`Bins::begin`].
    pub draw: u32,
    bins: &'a Bins,
    packet: &'a Packet,
    lanes: u16,
    origin: TileOrigin,
}

/// One triangle of a [`BinnedPacket`]. Its corners run clockwise on screen.
pub struct Triangle<'a> {
    packet: &'a Packet,
    lane: usize,
    rows: &'a [VaryingRow],
}

/// A packet, set up for traversal.
struct Setup {
    edges: Edges<1>,
    tests: BlockTests,
}

impl Bins {
    /// The packets that are listed for the tile in `column` and `row`, in submission order.
    #[inline]
    pub fn listed(&self, [column, row]: [usize; 2]) -> impl Iterator<Item = BinnedPacket<'_>> {
        let tile = self.viewport.tile_index(column, row);
        self.lists.entries(tile).map(move |entry| BinnedPacket {
            draw: self.draw(entry).id,
            bins: self,
            packet: self.packet(entry),
            lanes: entry.lanes,
            origin: TileOrigin::new(column, row),
        })
    }
}

impl BinnedPacket<'_> {
    /// Each triangle, after its lane.
    #[inline]
    pub fn triangles(&self) -> impl Iterator<Item = (usize, Triangle<'_>)> {
        set_bits(self.lanes.into()).map(|lane| {
            let rows = &self.bins.varyings[self.packet.first_rows[lane] as usize..];
            (lane, Triangle { packet: self.packet, lane, rows })
        })
    }

    /// Calls `visit` with a lane, a block, and the pixel centres that the lane's triangle covers there, which may be
    /// none or lie just outside the picture.
    #[inline(always)]
    pub fn cover<S: Simd>(&self, simd: S, visits: &mut Visits, mut visit: impl FnMut(usize, usize, mask32x16<S>)) {
        let setup = self.set_up_at_level(simd.level());
        setup.edges.traverse(
            simd,
            &setup.tests,
            self.lanes,
            visits,
            #[inline(always)]
            |lane, block, [covered]| visit(lane, block, covered),
        );
    }

    /// Not generic, so that set-up is not compiled again for each of a caller's kernels. Traversal reads its result
    /// from memory in any case.
    #[inline(never)]
    fn set_up_at_level(&self, level: Level) -> Setup {
        dispatch!(level, simd => self.set_up(simd))
    }

    #[simd]
    fn set_up<S: Simd>(&self, simd: S) -> Setup {
        let edges = Edges::new(simd, self.packet, &self.bins.viewport, self.origin);
        let tests = BlockTests::new(simd, &edges);
        Setup { edges, tests }
    }
}

impl Triangle<'_> {
    /// A corner's x and y in pixels, and its depth.
    #[inline]
    pub fn position(&self, corner: usize) -> [f32; 3] {
        let lane = self.lane % LANES;
        let x = self.packet.x[corner][lane] as f32 / SUBPIXELS as f32;
        let y = self.packet.y[corner][lane] as f32 / SUBPIXELS as f32;
        let depth = f32::from_bits(self.packet.depth[corner][lane] as u32);
        [x, y, depth]
    }

    /// One of a corner's varyings.
    #[inline]
    pub fn varying(&self, corner: usize, row: usize) -> f32 {
        self.rows[row].0[self.index_word().vertex(corner)]
    }

    /// Whether the triangle shows its back.
    #[inline]
    pub fn is_back_facing(&self) -> bool {
        self.index_word().is_back_facing()
    }

    #[inline]
    fn index_word(&self) -> IndexWord {
        IndexWord::new(self.packet.index_words[self.lane % LANES])
    }
}
