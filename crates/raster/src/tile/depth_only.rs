//! The depth-only target and its pipeline, for shadow maps and depth prepasses. Only cut-outs are shaded, for their
//! alpha.

use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*};
use fearless_simd_macros::simd;

use crate::bin::bins::Bins;
use crate::bin::packet::{Packet, load_corners};
use crate::bin::piece_index::TileBins;
use crate::bin::tile_lists::Entry;
use crate::cover::depth_test::{self, DEPTH_TAG, DepthAccess, SampleBuffer};
use crate::cover::edges::Edges;
use crate::cover::planes::{PacketPlanes, depth_plane_of};
use crate::cover::stamps::{Stamp, Stamps};
use crate::cover::traversal::{BlockTests, Visits};
use crate::screen::{BLOCK, TileOrigin, Viewport, block_pixels};
use crate::shade::barycentrics::{BATCH, Barycentrics};
use crate::shade::batch::Batch;
use crate::shade::scratch::ShaderScratch;
use crate::shade::shader::DynShader;
use crate::simd::lanes::{LANES, Lanes, at_least};
use crate::simd::memory::prefetch;
use crate::state::{AlphaMode, DrawState};
use crate::tile::merge::Framebuffer;
use crate::tile::rgba8::Rgba8;
use crate::tile::rows::copy_rows;
use crate::tile::target::{ColorTarget, Target};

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
pub(crate) struct DepthTile {
    framebuffer: Framebuffer<DepthOnly, 1>,
    visits: Visits,
    /// The stamps of one packet of alpha-tested triangles.
    stamps: Stamps,
    barycentrics: Barycentrics,
    shader_scratch: ShaderScratch,
}

impl Default for DepthTile {
    fn default() -> Self {
        Self {
            framebuffer: Framebuffer::default(),
            visits: Visits::default(),
            stamps: Stamps::new(1),
            barycentrics: Barycentrics::default(),
            shader_scratch: ShaderScratch::default(),
        }
    }
}

impl DepthTile {
    /// Writes the nearest depth at each pixel of a tile to its `rows`, tagged with its draw, and zero where none is.
    /// `shader` gives the alpha of cut-outs. Without it, they count as opaque.
    #[simd]
    pub fn draw_tagged<S: Simd>(
        &mut self,
        simd: S,
        tile: TileBins<'_>,
        shader: Option<&dyn DynShader<Lanes<i32>>>,
        rows: &mut [&mut [[u8; 4]]],
    ) {
        self.framebuffer.begin(simd, None, rows);
        self.cover(
            simd,
            tile,
            |_, state| shader.is_none() || !matches!(state.alpha_mode, AlphaMode::Mask(_)),
            #[inline(always)]
            |draw, depth, covered, stored| depth_test::keep_nearest(depth, draw as i32 & DEPTH_TAG, covered, stored),
        );
        // Cut-outs go last, when most is there to hide them.
        if let Some(shader) = shader {
            for &piece in tile.pieces {
                let bins = &tile.all[piece as usize];
                for entry in bins.lists.entries(tile.index) {
                    if let AlphaMode::Mask(cutoff) = bins.draw(entry).state.alpha_mode {
                        self.draw_cutouts(simd, tile.origin(), bins, entry, shader, cutoff);
                    }
                }
            }
        }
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
            |draw, _| (prepass.includes)(draw),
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
        includes: impl Fn(u32, &DrawState) -> bool,
        test: impl Fn(u32, f32x16<S>, mask32x16<S>, &mut Lanes<f32>),
    ) {
        let origin = tile.origin();
        let buffer = &mut *self.framebuffer.depth;
        for &piece in tile.pieces {
            let bins = &tile.all[piece as usize];
            for entry in bins.lists.entries(tile.index) {
                let draw = bins.draw(entry).id;
                if !includes(draw, &bins.draw(entry).state) {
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

    /// Shades the blocks of a packet that are not hidden already, and keeps the depths whose alpha reaches `cutoff`.
    #[inline(never)]
    #[simd]
    fn draw_cutouts<S: Simd>(
        &mut self,
        simd: S,
        origin: TileOrigin,
        bins: &Bins,
        entry: &Entry,
        shader: &dyn DynShader<Lanes<i32>>,
        cutoff: u8,
    ) {
        let buffer = &mut *self.framebuffer.depth;
        let packet = bins.packet(entry);
        let draw = bins.draw(entry);
        let edges = Edges::<1>::new(simd, packet, &bins.viewport, origin);
        let packets = &[PacketPlanes::new(simd, packet, draw.state.perspective, origin)];

        self.stamps.clear();
        let mut writer = self.stamps.writer((0, 0), false);
        edges.traverse(
            simd,
            &BlockTests::new(simd, &edges),
            entry.lanes,
            &mut self.visits,
            #[inline(always)]
            |lane, block, covered| {
                let plane = packets[0].depth.splat(simd, lane);
                let mask = depth_test::test_block(simd, DepthAccess::Test, plane, block, covered, buffer);
                writer.push(Stamp { mask, triangle: lane as u16, block: block as u8 });
            },
        );
        let stamp_count = writer.finish();
        self.stamps.commit(stamp_count);

        let Some((_, stamps)) = self.stamps.runs().next() else { return };
        let mut colors = [Lanes::default(); BATCH];
        for stamps in stamps.chunks(BATCH) {
            self.barycentrics.compute(simd, stamps, packets, shader.interpolates(), draw.state.perspective);
            let batch = Batch::new(draw.id, origin, stamps, &bins.varyings, &self.barycentrics, &self.shader_scratch);
            shader.shade_at_level(simd.level(), &batch, &mut colors[..stamps.len()]);
            for (stamp, color) in stamps.iter().zip(&colors) {
                let block = usize::from(stamp.block);
                let solid = stamp.within(Rgba8::<1>::alpha_test(simd, color, cutoff)).sample_mask(simd, 0);
                let depth = depth_plane_of(simd, packets, stamp).at(block_pixels(simd, block));
                let [stored] = &mut buffer[block];
                depth_test::keep_nearest(depth, draw.id as i32 & DEPTH_TAG, solid, stored);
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
