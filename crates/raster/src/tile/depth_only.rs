//! The depth-only target and its pipeline, for shadow maps and depth prepasses. Nothing is shaded, so no stamps are
//! kept.

use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*};
use fearless_simd_macros::simd;

use crate::bin::packet::{Packet, load_corners};
use crate::bin::piece_index::TileBins;
use crate::cover::depth_test::{self, DEPTH_TAG, SampleBuffer};
use crate::cover::edges::Edges;
use crate::cover::planes::PacketPlanes;
use crate::cover::traversal::{BlockTests, Visits};
use crate::screen::{BLOCK, Viewport, block_pixels};
use crate::simd::lanes::{LANES, Lanes, at_least};
use crate::simd::memory::prefetch;
use crate::tile::merge::Framebuffer;
use crate::tile::rows::copy_rows;
use crate::tile::target::Target;

/// What a [depth prepass](crate::Rasterizer::draw_depth_prepass) draws.
#[derive(Clone, Copy)]
pub struct DepthPrepass<'a> {
    /// Whether the draw with an id counts. One that does counts as opaque.
    pub includes: &'a (dyn Fn(u32) -> bool + Sync),
    /// The depth of a pixel that has nothing nearer.
    pub clear_depth: f32,
}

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
    pub fn draw_tagged<S: Simd>(&mut self, simd: S, tile: TileBins<'_>, rows: &mut [&mut [[u8; 4]]]) {
        self.framebuffer.begin(simd, None, rows);
        self.cover(
            simd,
            tile,
            |_| true,
            #[inline(always)]
            |draw, depth, covered, stored| depth_test::keep_nearest(depth, draw as i32 & DEPTH_TAG, covered, stored),
        );
        self.framebuffer.resolve(simd, None, rows);
    }

    /// Writes the nearest depth of the draws that `prepass` includes to a tile's `rows`.
    #[simd]
    pub fn draw_prepass<S: Simd>(
        &mut self,
        simd: S,
        tile: TileBins<'_>,
        prepass: DepthPrepass<'_>,
        rows: &mut [&mut [[u8; 4]]],
    ) {
        depth_test::clear(simd, &mut self.framebuffer.depth, prepass.clear_depth);
        self.cover(
            simd,
            tile,
            prepass.includes,
            #[inline(always)]
            |_, depth, covered, stored| {
                // Choosing between the new depth and the old would make a masked store, which is very slow on AMD.
                let candidate = covered.select(depth, f32x16::splat(simd, f32::NEG_INFINITY));
                *stored = at_least(candidate, stored.load(simd)).into();
            },
        );
        self.framebuffer.resolve(simd, None, rows);
    }

    /// For each block that a triangle of an included draw may touch, calls `test` with the draw's id, the triangle's
    /// depths, the pixel centres that it covers, and the block of the depth buffer.
    #[inline(always)]
    fn cover<S: Simd>(
        &mut self,
        simd: S,
        tile: TileBins<'_>,
        includes: impl Fn(u32) -> bool,
        test: impl Fn(u32, f32x16<S>, mask32x16<S>, &mut Lanes<f32>),
    ) {
        let origin = tile.origin();
        let buffer = &mut *self.framebuffer.depth;
        for &piece in tile.pieces {
            let bins = &tile.all[piece as usize];
            for entry in bins.lists.entries(tile.index) {
                let draw = bins.draw(entry).id;
                if !includes(draw) {
                    continue;
                }
                let packet = bins.packet(entry);
                if let Some(next) = bins.lists.next(entry) {
                    prefetch(simd, std::slice::from_ref(bins.packet(next)));
                }
                let lanes = entry.lanes & may_cover_centres(simd, packet, bins.viewport);
                if lanes == 0 {
                    continue;
                }
                let edges = Edges::<1>::new(simd, packet, &bins.viewport, origin);
                let planes = PacketPlanes::new(simd, packet, false, origin).depth;
                edges.traverse(
                    simd,
                    &BlockTests::new(simd, &edges),
                    lanes,
                    &mut self.visits,
                    #[inline(always)]
                    |lane, block, [covered]| {
                        let depth = planes.splat(simd, lane).at(block_pixels(simd, block));
                        let [stored] = &mut buffer[block];
                        test(draw, depth, covered, stored);
                    },
                );
            }
        }
    }
}

/// A bit for each triangle whose bounding box holds a pixel's centre. Under MSAA, binning keeps others too.
#[inline(always)]
fn may_cover_centres<S: Simd>(simd: S, packet: &Packet, viewport: Viewport) -> u16 {
    if !viewport.multisample {
        return u16::MAX;
    }
    let centres = Viewport { multisample: false, ..viewport };
    let pixels = centres.pixel_bounds(load_corners(simd, &packet.x), load_corners(simd, &packet.y));
    (pixels.left.simd_le(pixels.right) & pixels.top.simd_le(pixels.bottom)).to_bitmask() as u16
}
