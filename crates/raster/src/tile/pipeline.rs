//! The pipeline of one tile, from its lists of packets to finished rows of pixels.
//!
//! Shading is deferred: packets are covered and depth-tested into a queue of stamps, which is shaded when the tile ends
//! or the queue is full. Most hidden pixels are therefore never shaded. AOVs have kernels of their own, so that a pass
//! without them pays one branch a packet.

use std::sync::Mutex;

use fearless_simd::{mask32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_pool::{ThreadPool, lock};

use crate::bin::bins::Bins;
use crate::bin::tile_lists::Entry;
use crate::cover::depth_test::{self, DepthAccess};
use crate::cover::edges::Edges;
use crate::cover::planes::PacketPlanes;
use crate::cover::stamps::{Stamp, Stamps};
use crate::cover::traversal::{BlockTests, Visits};
use crate::dispatch;
use crate::screen::{MSAA_SAMPLES, SAMPLES_AND_CENTRE, TileOrigin, Viewport};
use crate::shade::barycentrics::{BATCH, Barycentrics};
use crate::shade::batch::Batch;
use crate::shade::scratch::ShaderScratch;
use crate::shade::shader::DynShader;
use crate::simd::dispatch::InstructionSet;
use crate::simd::lanes::LANES;
use crate::simd::memory::{boxed_array, prefetch};
use crate::state::AlphaMode;
use crate::tile::aov::{AovRequest, AovTile, RecordedBatch};
use crate::tile::merge::{Framebuffer, ShadedBatch};
use crate::tile::rows::fetch_rows;
use crate::tile::schedule::{Attachments, Scheduler, TileJob};
use crate::tile::target::ColorTarget;

/// How many packets may wait to be shaded: 176 KiB of [`PacketPlanes`], which stays in the second-level cache.
const MAX_WAITING_PACKETS: usize = 256;

/// What a pass draws, and with what.
pub(crate) struct ColorPass<'a, Color> {
    pub instructions: InstructionSet,
    pub viewport: Viewport,
    pub bins: &'a [Bins],
    pub shader: &'a dyn DynShader<Color>,
}

/// Every thread's working memory for drawing to the target `T`. It is allocated when first drawn with.
#[derive(Default)]
pub struct Tiles<T: ColorTarget<SAMPLES>, const SAMPLES: usize> {
    per_thread: Vec<Mutex<Tile<T, SAMPLES>>>,
}

impl<T: ColorTarget<SAMPLES>, const SAMPLES: usize> Tiles<T, SAMPLES> {
    /// Draws every tile of a pass, and returns whether any sample passed the depth test.
    pub(crate) fn draw(
        &mut self,
        pool: &ThreadPool,
        scheduler: &mut Scheduler,
        pass: ColorPass<'_, T::Color>,
        attachments: Attachments<'_, T::Pixel>,
    ) -> bool {
        const { assert!(SAMPLES == 1 || SAMPLES == MSAA_SAMPLES, "a pixel has 1 or 4 samples") };
        assert_eq!(pass.viewport.multisample, SAMPLES > 1, "the target has the viewport's number of samples");
        let background = attachments.background;
        let aovs = attachments.aovs.request();
        if aovs.is_some() {
            self.allocate_aovs(pool.threads());
        }
        scheduler.run(
            pool,
            &mut self.per_thread,
            pass.viewport,
            pass.bins,
            attachments,
            |tile, job| dispatch!(pass.instructions, simd => tile.draw(simd, &pass, background, aovs, job)),
        )
    }

    /// Serves every thread at once, so that one that gets no tile until a later frame does not allocate then.
    fn allocate_aovs(&mut self, threads: usize) {
        self.per_thread.resize_with(threads, Mutex::default);
        for tile in &self.per_thread {
            lock(tile).aovs.get_or_insert_default();
        }
    }
}

/// One thread's working memory.
struct Tile<T: ColorTarget<SAMPLES>, const SAMPLES: usize> {
    origin: TileOrigin,
    framebuffer: Framebuffer<T, SAMPLES>,
    /// Allocated by the first pass that has AOVs.
    aovs: Option<Box<AovTile>>,
    visits: Visits,
    stamps: Stamps,
    /// The planes of the packets that have stamps, of which there are `waiting_packets`.
    packets: Box<[PacketPlanes; MAX_WAITING_PACKETS]>,
    waiting_packets: usize,
    barycentrics: Barycentrics,
    shader_scratch: ShaderScratch,
    /// The shader's result for one batch.
    colors: [T::Color; BATCH],
}

impl<T: ColorTarget<SAMPLES>, const SAMPLES: usize> Default for Tile<T, SAMPLES> {
    fn default() -> Self {
        Self {
            origin: TileOrigin::default(),
            framebuffer: Framebuffer::default(),
            aovs: None,
            visits: Visits::default(),
            stamps: Stamps::new(MAX_WAITING_PACKETS + 1),
            packets: boxed_array(PacketPlanes::default()),
            waiting_packets: 0,
            barycentrics: Barycentrics::default(),
            shader_scratch: ShaderScratch::default(),
            colors: Default::default(),
        }
    }
}

impl<T: ColorTarget<SAMPLES>, const SAMPLES: usize> Tile<T, SAMPLES> {
    /// Draws one tile, and returns whether any sample passed the depth test.
    #[simd]
    fn draw<S: Simd>(
        &mut self,
        simd: S,
        pass: &ColorPass<'_, T::Color>,
        background: Option<T::Pixel>,
        aovs: Option<AovRequest>,
        job: TileJob<'_, '_, T::Pixel>,
    ) -> bool {
        self.origin = job.bins.origin();
        self.framebuffer.begin(simd, background, job.rows);
        if let (Some(tile), Some(request)) = (&mut self.aovs, aovs) {
            tile.begin(simd, request);
            if SAMPLES > 1 {
                depth_test::clear(simd, &mut tile.centre_depth, T::CLEAR_DEPTH);
            }
        }

        let mut any_passed = false;
        let mut cutouts_are_waiting = false;
        for &piece in job.bins.pieces {
            let piece = piece as usize;
            let bins = &pass.bins[piece];
            for entry in bins.lists.entries(job.bins.index) {
                bins.prefetch_after(simd, entry);
                // Cut-outs write depth only once they are shaded, and whatever follows them must be tested against it.
                let is_cutout = matches!(bins.draw(entry).state.alpha_mode, AlphaMode::Mask(_));
                let is_full = self.waiting_packets == MAX_WAITING_PACKETS || !self.stamps.has_room_for_a_packet();
                if is_full || (cutouts_are_waiting && !is_cutout) {
                    self.flush(simd, pass, aovs, &[]);
                }
                cutouts_are_waiting = is_cutout;
                any_passed |= self.cover(simd, aovs.is_some(), piece, bins, entry);
            }
        }
        self.flush(simd, pass, aovs, job.rows);

        self.framebuffer.resolve(simd, background, job.rows);
        if let (Some(tile), Some(rows)) = (&self.aovs, job.aovs) {
            tile.resolve(simd, rows);
        }
        any_passed
    }

    /// Queues the stamps of one packet, and returns whether there were any.
    #[inline(always)]
    fn cover<S: Simd>(&mut self, simd: S, has_aovs: bool, piece: usize, bins: &Bins, entry: &Entry) -> bool {
        let stamp_count = if SAMPLES > 1 && has_aovs {
            self.stamp_samples_and_centres(simd, piece, bins, entry)
        } else {
            self.stamp_samples(simd, piece, bins, entry)
        };
        let any_passed = self.stamps.commit(stamp_count);
        self.waiting_packets += usize::from(any_passed);
        any_passed
    }

    /// Sets up, traverses and depth-tests a packet. Returns the new number of stamps, to be committed.
    #[inline(never)]
    #[simd]
    fn stamp_samples<S: Simd>(&mut self, simd: S, piece: usize, bins: &Bins, entry: &Entry) -> usize {
        let packet = bins.packet(entry);
        let state = &bins.draw(entry).state;
        let slot = self.waiting_packets % MAX_WAITING_PACKETS;
        // The depth test reads this copy, which the compiler knows that no store changes.
        let planes = PacketPlanes::new(simd, packet, state.perspective, self.origin);
        self.packets[slot] = planes;
        let depth_planes = planes.depth;
        let edges = Edges::<SAMPLES>::new(simd, packet, &bins.viewport, self.origin);

        let access = DepthAccess::early(state);
        let depth = &mut *self.framebuffer.depth;
        let mut writer = self.stamps.writer((piece, entry.draw as usize), state.alpha_mode == AlphaMode::Opaque);
        edges.traverse(
            simd,
            &BlockTests::new(simd, &edges),
            entry.lanes,
            &mut self.visits,
            #[inline(always)]
            |lane, block, covered| {
                let mask = depth_test::test_block(simd, access, depth_planes.splat(simd, lane), block, covered, depth);
                writer.push(Stamp { mask, triangle: (slot * LANES + lane) as u16, block: block as u8 });
            },
        );
        writer.finish()
    }

    /// [`stamp_samples`](Self::stamp_samples) for AOVs under MSAA, with each pixel's centre as a fifth sample.
    #[inline(never)]
    #[simd]
    fn stamp_samples_and_centres<S: Simd>(&mut self, simd: S, piece: usize, bins: &Bins, entry: &Entry) -> usize {
        let packet = bins.packet(entry);
        let state = &bins.draw(entry).state;
        let slot = self.waiting_packets % MAX_WAITING_PACKETS;
        let planes = PacketPlanes::new(simd, packet, state.perspective, self.origin);
        self.packets[slot] = planes;
        let depth_planes = planes.depth;
        let edges = Edges::<SAMPLES_AND_CENTRE>::new(simd, packet, &bins.viewport, self.origin);

        let access = DepthAccess::early(state);
        let depth = &mut *self.framebuffer.depth;
        let centre_depth = &mut *self.aovs.as_mut().expect("a pass with AOVs has allocated them").centre_depth;
        let mut writer = self.stamps.writer((piece, entry.draw as usize), state.alpha_mode == AlphaMode::Opaque);
        edges.traverse(
            simd,
            &BlockTests::new(simd, &edges),
            entry.lanes,
            &mut self.visits,
            #[inline(always)]
            |lane, block, [covered @ .., centres]: [mask32x16<S>; SAMPLES_AND_CENTRE]| {
                let covered = *covered.first_chunk::<SAMPLES>().expect("a pixel has at most 4 samples");
                let plane = depth_planes.splat(simd, lane);
                let mask = depth_test::test_block(simd, access, plane, block, covered, depth);
                let centres = depth_test::test_block(simd, access, plane, block, [centres], centre_depth);
                let stamp = Stamp { mask, triangle: (slot * LANES + lane) as u16, block: block as u8 };
                writer.push_with_centres(stamp, centres as u16);
            },
        );
        writer.finish()
    }

    /// Shades and merges the stamps that wait, and meanwhile prefetches `rows`.
    #[inline(always)]
    fn flush<S: Simd>(
        &mut self,
        simd: S,
        pass: &ColorPass<'_, T::Color>,
        aovs: Option<AovRequest>,
        rows: &[&mut [T::Pixel]],
    ) {
        match aovs {
            None => self.shade(simd, pass, rows),
            Some(request) => self.shade_with_aovs(simd, pass, request, rows),
        }
        self.stamps.clear();
        self.waiting_packets = 0;
    }

    #[inline(never)]
    #[simd]
    fn shade<S: Simd>(&mut self, simd: S, pass: &ColorPass<'_, T::Color>, mut rows: &[&mut [T::Pixel]]) {
        let interpolates = pass.shader.interpolates();
        let packets = &self.packets[..];
        self.stamps.remove_hidden();
        for (run, stamps) in self.stamps.runs() {
            let (piece, draw) = run.source;
            let bins = &pass.bins[piece];
            let draw = &bins.draws[draw];
            for stamps in stamps.chunks(BATCH) {
                fetch_rows(simd, &mut rows);
                self.barycentrics.compute(simd, stamps, packets, interpolates, draw.state.perspective);
                let batch =
                    Batch::new(draw.id, self.origin, stamps, &bins.varyings, &self.barycentrics, &self.shader_scratch);
                let colors = &mut self.colors[..stamps.len()];
                pass.shader.shade_at_level(simd.level(), &batch, colors);
                self.framebuffer.merge(simd, &ShadedBatch { state: &draw.state, stamps, colors, packets }, |_, _| {});
            }
        }
        for row in rows {
            prefetch(simd, row);
        }
    }

    /// [`shade`](Self::shade), which also records each batch in the AOVs.
    #[inline(never)]
    #[simd]
    fn shade_with_aovs<S: Simd>(
        &mut self,
        simd: S,
        pass: &ColorPass<'_, T::Color>,
        request: AovRequest,
        mut rows: &[&mut [T::Pixel]],
    ) {
        let interpolates = pass.shader.interpolates();
        let packets = &self.packets[..];
        let aovs = self.aovs.as_mut().expect("a pass with AOVs has allocated them");
        if SAMPLES > 1 {
            self.stamps.remove_hidden_with_centres();
        } else {
            self.stamps.remove_hidden();
        }
        for (run, stamps) in self.stamps.runs() {
            let (piece, draw) = run.source;
            let bins = &pass.bins[piece];
            let draw = &bins.draws[draw];
            let depth_conversion = pass.shader.depth_conversion_of(draw.id);
            for (stamps, msaa_centres) in stamps.chunks(BATCH).zip(self.stamps.centres(run).chunks(BATCH)) {
                fetch_rows(simd, &mut rows);
                // A pixel is shaded even if the triangle has only its centre, since alpha may decide whether it counts.
                let mut centres = [0; BATCH];
                let mut to_shade = [Stamp::default(); BATCH];
                for (index, stamp) in stamps.iter().enumerate() {
                    centres[index] = if SAMPLES > 1 { msaa_centres[index] } else { stamp.mask as u16 };
                    to_shade[index] = Stamp { mask: stamp.mask | u64::from(centres[index]), ..*stamp };
                }
                let to_shade = &to_shade[..stamps.len()];

                self.barycentrics.compute(simd, stamps, packets, interpolates, draw.state.perspective);
                let batch = Batch::new(
                    draw.id,
                    self.origin,
                    to_shade,
                    &bins.varyings,
                    &self.barycentrics,
                    &self.shader_scratch,
                );
                let colors = &mut self.colors[..stamps.len()];
                pass.shader.shade_at_level(simd.level(), &batch, colors);
                if request.has_normals {
                    pass.shader.normals_at_level(simd.level(), &batch, &mut aovs.batch_normals[..stamps.len()]);
                }

                let shaded = ShadedBatch { state: &draw.state, stamps, colors, packets };
                self.framebuffer.merge(simd, &shaded, |index, solid| {
                    if SAMPLES == 1 {
                        centres[index] = solid.mask as u16;
                    }
                });
                Self::discard_centres(simd, &shaded, request, aovs, &mut centres);
                aovs.record(
                    simd,
                    request,
                    &RecordedBatch { draw, depth_conversion, stamps, centres: &centres, packets },
                );
            }
        }
    }

    /// Applies to a batch's `centres` the tests that merging its colours has not.
    #[inline(always)]
    fn discard_centres<S: Simd>(
        simd: S,
        batch: &ShadedBatch<'_, T::Color>,
        request: AovRequest,
        aovs: &mut AovTile,
        centres: &mut [u16; BATCH],
    ) {
        let blocks = batch.stamps.iter().zip(batch.colors).zip(centres);
        match batch.state.alpha_mode {
            AlphaMode::Mask(cutoff) if SAMPLES > 1 => {
                for ((stamp, color), centres) in blocks {
                    *centres &= T::alpha_test(simd, color, cutoff);
                    if batch.state.depth_test {
                        *centres = aovs.test_centres_late(simd, batch.packets, stamp, *centres);
                    }
                }
            }
            AlphaMode::Blend => {
                for ((_, color), centres) in blocks {
                    *centres &= T::alpha_test(simd, color, request.blend_cutoff);
                }
            }
            AlphaMode::Opaque | AlphaMode::Mask(_) => {}
        }
    }
}
