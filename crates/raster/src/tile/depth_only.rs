//! The depth-only target and its pipeline, for shadow maps. Nothing is shaded, so no stamps are kept.

use fearless_simd::{i32x16, prelude::*};
use fearless_simd_macros::simd;

use crate::bin::piece_index::TileBins;
use crate::cover::depth_test::{self, DEPTH_TAG, SampleBuffer};
use crate::cover::edges::Edges;
use crate::cover::planes::PacketPlanes;
use crate::cover::traversal::{BlockTests, Visits};
use crate::screen::{BLOCK, block_pixels};
use crate::simd::lanes::{LANES, Lanes};
use crate::tile::merge::Framebuffer;
use crate::tile::rows::copy_rows;
use crate::tile::target::Target;

/// A target whose pixels are the bytes of the depth buffer itself.
#[derive(Default)]
struct DepthOnly;

impl Target<1> for DepthOnly {
    type Pixel = [u8; 4];

    const CLEAR_DEPTH: f32 = 0.0;

    /// The depth buffer is all that there is, and the framebuffer clears that.
    #[inline(always)]
    fn begin<S: Simd>(&mut self, _simd: S, _background: Option<[u8; 4]>, _rows: &[&mut [[u8; 4]]]) {}

    #[inline(always)]
    fn resolve<S: Simd>(
        &self,
        simd: S,
        depth: &SampleBuffer<f32, 1>,
        _background: Option<[u8; 4]>,
        rows: &mut [&mut [[u8; 4]]],
    ) {
        for (rows, blocks) in rows.chunks_mut(BLOCK).zip(depth.as_chunks::<LANES>().0) {
            let mut bits = [Lanes::default(); LANES];
            for (bits, [block]) in bits.iter_mut().zip(blocks) {
                *bits = block.load(simd).bitcast::<i32x16<S>>().into();
            }
            copy_rows(simd, &bits, rows);
        }
    }
}

/// One thread's working memory for a depth-only pass.
#[derive(Default)]
pub(crate) struct DepthTile {
    framebuffer: Framebuffer<DepthOnly, 1>,
    visits: Visits,
}

impl DepthTile {
    /// Writes the nearest depth at each pixel of a tile to its `rows`, tagged with its draw, and zero where none is.
    #[simd]
    pub fn draw<S: Simd>(&mut self, simd: S, tile: TileBins<'_>, rows: &mut [&mut [[u8; 4]]]) {
        let origin = tile.origin();
        self.framebuffer.begin(simd, None, rows);
        let buffer = &mut *self.framebuffer.depth;
        for &piece in tile.pieces {
            let bins = &tile.all[piece as usize];
            for entry in bins.lists.entries(tile.index) {
                let packet = bins.packet(entry);
                let tag = bins.draw(entry).id as i32 & DEPTH_TAG;
                let edges = Edges::<1>::new(simd, packet, &bins.viewport, origin);
                let planes = PacketPlanes::new(simd, packet, false, origin).depth;
                edges.traverse(
                    simd,
                    &BlockTests::new(simd, &edges),
                    entry.lanes,
                    &mut self.visits,
                    #[inline(always)]
                    |lane, block, [covered]| {
                        let depth = planes.splat(simd, lane).at(block_pixels(simd, block));
                        let [stored] = &mut buffer[block];
                        depth_test::keep_nearest(depth, tag, covered, stored);
                    },
                );
            }
        }
        self.framebuffer.resolve(simd, None, rows);
    }
}
