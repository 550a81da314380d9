//! One tile of a visibility buffer: the nearest triangle at each sample, and two levels of hierarchical depth (Hi-Z).

use std::hint::select_unpredictable;

use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*, u32x16};
use fearless_simd_macros::simd;

use crate::bin::bins::Bins;
use crate::bin::packet::ORDINAL_SHIFT;
use crate::bin::piece_index::TileBins;
use crate::bin::tile_lists::Entry;
use crate::cover::edges::Edges;
use crate::cover::micro_samples::{CoveredSample, for_each_micro_sample, micro_lanes};
use crate::cover::planes::PacketPlanes;
use crate::cover::traversal::{BlockTests, Visits};
use crate::screen::{TILE_BLOCKS, TileOrigin, block_pixels};
use crate::simd::lanes::{LANES, Lanes};
use crate::simd::memory::prefetch;

/// The bits of a triangle's number that hold its ordinal in its cluster. The cluster's number is above them.
pub(crate) const ORDINAL_BITS: u32 = u32::BITS - ORDINAL_SHIFT;

/// The number at a sample that nothing covers.
pub(crate) const NO_TRIANGLE: u32 = u32::MAX;

/// One sample position of a block's pixels.
#[derive(Clone, Copy)]
struct Samples {
    depths: Lanes<f32>,
    /// The bits of the nearest triangles' numbers.
    triangles: Lanes<i32>,
}

/// Until something is drawn in it, it is empty, and takes no memory that it did not have before.
#[derive(Default)]
pub(crate) struct VisibilityTile {
    /// By block, and then by sample position.
    samples: Vec<Samples>,
    /// For each block, the farthest depth in each of its pixels.
    farthest_in_pixels: Vec<Lanes<f32>>,
    farthest_in_blocks: Vec<f32>,
    /// Whether it could not be drawn in, for want of memory.
    pub out_of_memory: bool,
}

/// Which blocks have changed since their Hi-Z was found.
type ChangedBlocks = [bool; TILE_BLOCKS];

impl VisibilityTile {
    pub fn clear(&mut self) {
        self.samples.clear();
        self.farthest_in_pixels.clear();
        self.farthest_in_blocks.clear();
    }

    /// Draws what is binned for this tile. Of two triangles at one depth, the one with the lower number wins.
    #[simd]
    pub fn draw<S: Simd, const SAMPLES: usize>(&mut self, simd: S, tile: TileBins<'_>, visits: &mut Visits) {
        if self.samples.is_empty() && !self.begin(SAMPLES) {
            self.out_of_memory = true;
            return;
        }
        let mut changed = [false; TILE_BLOCKS];
        for &piece in tile.pieces {
            let bins = &tile.all[piece as usize];
            for entry in bins.lists.entries(tile.index) {
                if let Some(next) = bins.lists.next(entry) {
                    prefetch(simd, std::slice::from_ref(bins.packet(next)));
                }
                self.draw_packet::<S, SAMPLES>(simd, bins, entry, tile.origin(), visits, &mut changed);
            }
        }
        for block in (0..TILE_BLOCKS).filter(|&block| changed[block]) {
            let mut farthest = f32x16::splat(simd, f32::INFINITY);
            for samples in &self.samples[block * SAMPLES..][..SAMPLES] {
                farthest = farthest.min(samples.depths.load(simd));
            }
            self.farthest_in_pixels[block] = farthest.into();
            self.farthest_in_blocks[block] = farthest.reduce_min();
        }
    }

    /// Whether every sample of a block is nearer than `depth`.
    #[inline(always)]
    pub fn hides_block(&self, block: usize, depth: f32) -> bool {
        self.farthest_in_blocks.get(block).is_some_and(|&farthest| farthest > depth)
    }

    /// Whether every sample of some of a block's `pixels` is nearer than `depth`.
    #[inline(always)]
    pub fn hides_pixels<S: Simd>(&self, simd: S, block: usize, pixels: mask32x16<S>, depth: f32) -> bool {
        let Some(farthest) = self.farthest_in_pixels.get(block) else { return false };
        (farthest.load(simd).simd_gt(depth) | !pixels).all_true()
    }

    /// The number of the triangle at each sample, or [`NO_TRIANGLE`].
    pub fn triangles(&self) -> impl Iterator<Item = &[u32; LANES]> {
        self.samples.iter().map(|samples| bytemuck::cast_ref(&samples.triangles.0))
    }

    /// Returns whether there was memory for it.
    fn begin(&mut self, samples: usize) -> bool {
        if self.samples.try_reserve_exact(TILE_BLOCKS * samples).is_err() {
            return false;
        }
        let depths = Lanes([f32::NEG_INFINITY; LANES]);
        self.samples.resize(TILE_BLOCKS * samples, Samples { depths, triangles: Lanes([NO_TRIANGLE as i32; LANES]) });
        self.farthest_in_pixels.resize(TILE_BLOCKS, depths);
        self.farthest_in_blocks.resize(TILE_BLOCKS, f32::NEG_INFINITY);
        true
    }

    #[inline(always)]
    fn draw_packet<S: Simd, const SAMPLES: usize>(
        &mut self,
        simd: S,
        bins: &Bins,
        entry: &Entry,
        origin: TileOrigin,
        visits: &mut Visits,
        changed: &mut ChangedBlocks,
    ) {
        let blocks = &mut self.samples.as_chunks_mut::<SAMPLES>().0[..TILE_BLOCKS];
        let packet = bins.packet(entry);
        let planes = PacketPlanes::new(simd, packet, false, origin).depth;
        let ordinals: i32x16<S> = (packet.index_words.load(simd).cast_unsigned() >> ORDINAL_SHIFT).bitcast();
        let numbers = Lanes::from(packet.first_rows.load(simd) << ORDINAL_BITS | ordinals);

        let micro = entry.lanes & micro_lanes(simd, packet);
        if micro != 0 {
            for_each_micro_sample::<S, SAMPLES>(
                simd,
                packet,
                micro,
                &planes,
                origin,
                #[inline(always)]
                |covered| {
                    changed[covered.block] = true;
                    blocks[covered.block][covered.sample].keep_if_nearer(&covered, numbers[covered.lane]);
                },
            );
        }
        if micro == entry.lanes {
            return;
        }

        let edges = Edges::<SAMPLES>::new(simd, packet, &bins.viewport, origin);
        edges.traverse(
            simd,
            &BlockTests::new(simd, &edges),
            entry.lanes & !micro,
            visits,
            #[inline(always)]
            |lane, block, covered| {
                let plane = planes.splat(simd, lane);
                let at_centre = plane.at(block_pixels(simd, block));
                for (sample, stored) in blocks[block].iter_mut().enumerate() {
                    let depths = plane.at_sample::<SAMPLES>(at_centre, sample);
                    stored.keep_nearest(covered[sample], depths, numbers.splat(simd, lane));
                }
                changed[block] = true;
            },
        );
    }
}

impl Samples {
    #[inline(always)]
    fn keep_if_nearer(&mut self, &CoveredSample { pixel, depth, .. }: &CoveredSample, triangle: i32) {
        let stored_depth = self.depths[pixel];
        let stored_triangle = self.triangles[pixel];
        // Which wins is unpredictable, so nothing branches on it.
        let wins = (depth > stored_depth) | ((depth == stored_depth) & ((triangle as u32) < stored_triangle as u32));
        self.depths[pixel] = f32::from_bits(select_unpredictable(wins, depth.to_bits(), stored_depth.to_bits()));
        self.triangles[pixel] = select_unpredictable(wins, triangle, stored_triangle);
    }

    #[inline(always)]
    fn keep_nearest<S: Simd>(&mut self, covered: mask32x16<S>, depths: f32x16<S>, triangles: i32x16<S>) {
        let stored_depths = self.depths.load(depths.simd);
        let stored_triangles = self.triangles.load(depths.simd);
        let is_earlier = triangles.bitcast::<u32x16<S>>().simd_lt(stored_triangles.bitcast::<u32x16<S>>());
        let wins = covered & (depths.simd_gt(stored_depths) | (depths.simd_eq(stored_depths) & is_earlier));
        self.depths = wins.select(depths, stored_depths).into();
        self.triangles = wins.select(triangles, stored_triangles).into();
    }
}
