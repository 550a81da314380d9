//! The loop over a tile's packets, which decides when pending stamps must be shaded.
//!
//! The entry points are not generic, so the kernels behind them are compiled in this crate alone.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use rastrum_raster::cover::Visits;
use rastrum_raster::dispatch;
use rastrum_raster::simd::InstructionSet;
use rastrum_raster::tile::fetch_rows;

use crate::framebuffer::target::Target;
use crate::setup::batch::{BATCH, Batch};
use crate::statistics::Statistics;
use crate::tile::cover::{cover_packet, shades_immediately};
use crate::tile::lfb::{LfbPixels, write_lfb_tile};
use crate::tile::pending::Pending;
use crate::tile::program::{Program, Source};
use crate::tile::shade::{ShadeScratch, shade_batch};

/// One thread's working memory for drawing tiles.
#[derive(Default)]
pub struct Worker {
    visits: Visits,
    pending: Pending,
    scratch: ShadeScratch,
    /// The pixels counted since the device last collected them.
    pub(crate) statistics: Statistics,
}

impl Worker {
    /// Draws all of `source` that touches `target`. Returns whether any pixel got past the early depth test.
    pub fn draw(&mut self, set: InstructionSet, source: &Source<'_>, target: &mut Target<'_>) -> bool {
        dispatch!(set, simd => self.draw_packets(simd, source, target))
    }

    /// Sends ready-made pixels through the tests, fog and blending of a [`Program::for_lfb_writes`].
    pub(crate) fn write_lfb(
        &mut self,
        set: InstructionSet,
        program: &Program,
        pixels: LfbPixels<'_>,
        target: &mut Target<'_>,
    ) {
        let fragments = &mut self.scratch.fragments;
        dispatch!(set, simd => write_lfb_tile(simd, program, pixels, fragments, target, &mut self.statistics));
    }

    #[simd]
    fn draw_packets<S: Simd>(&mut self, simd: S, source: &Source<'_>, target: &mut Target<'_>) -> bool {
        let mut any_passed = false;
        let mut follows_late_z = false;
        for bins in source.bins {
            for packet in bins.listed(target.place) {
                let program = &source.programs[packet.draw as usize];
                // An early depth test must see the depths that pending late draws have yet to write.
                let needs_late_depths = follows_late_z && !program.is_late_z;
                let must_flush =
                    needs_late_depths || shades_immediately::<S>(program) || !self.pending.has_room_for_a_packet();
                if must_flush && !self.pending.is_empty() {
                    self.shade_pending(simd, source, target);
                }
                follows_late_z = program.is_late_z;

                let coverage = cover_packet(simd, source, &packet, &mut self.visits, &mut self.pending, target);
                if program.is_clear {
                    self.statistics.cleared += coverage.covered;
                } else {
                    self.statistics.covered += coverage.covered;
                }
                self.statistics.depth_failed += coverage.covered - coverage.passed;
                any_passed |= coverage.passed > 0;
            }
        }
        self.shade_pending(simd, source, target);
        any_passed
    }

    /// Shades the pending stamps that no later opaque stamp hides, and forgets them all.
    #[inline(never)]
    #[simd]
    fn shade_pending<S: Simd>(&mut self, simd: S, source: &Source<'_>, target: &mut Target<'_>) {
        self.pending.stamps.remove_hidden();
        for (run, stamps) in self.pending.stamps.runs() {
            let (_, draw) = run.source;
            let program = &source.programs[draw];
            for stamps in stamps.chunks(BATCH) {
                fetch_rows(simd, &mut target.rows);
                let batch = Batch { stamps, planes: &self.pending.planes };
                shade_batch(simd, program, &batch, &mut self.scratch, target, &mut self.statistics);
            }
        }
        self.pending.clear();
    }
}
