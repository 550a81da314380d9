//! One tile, from its list of packets to finished rows of pixels.

use fearless_simd::{i32x16, prelude::*};
use fearless_simd_macros::simd;

use crate::bin::bins::{Bins, Entry};
use crate::cover::depth_test::{Coverage, DEPTH_TAG, DepthUse};
use crate::cover::setup::{Edges, Surfaces};
use crate::cover::stamps::{Stamps, boxed_array};
use crate::cover::traversal::Visits;
use crate::screen::{BLOCK, TILE, Viewport};
use crate::shade::barycentrics::Weighed;
use crate::shade::batch::{BATCH, Batch, Shader};
use crate::simd::lanes::{LANES, Lanes, prefetch};
use crate::state::AlphaMode;
use crate::tile::rgba8::{Samples, copy_rows, fetch_rows};

/// How many packets may wait to be shaded: 176 KiB of [`Surfaces`], which stays in the second-level cache.
const WAITING_PACKETS: usize = 256;

/// What all tiles of a frame share.
pub(crate) struct Frame<'a, Sh> {
    pub viewport: Viewport,
    pub background: Option<[u8; 4]>,
    pub bins: &'a [Bins],
    pub shader: &'a Sh,
}

/// One thread's working memory for tiles with `SAMPLES` samples a pixel.
pub(crate) struct Tile<const SAMPLES: usize> {
    samples: Samples<SAMPLES>,
    visits: Visits,
    stamps: Stamps,
    surfaces: Box<[Surfaces; WAITING_PACKETS]>,
    /// How many of those are in use.
    waiting: usize,
    weighed: Weighed,
    shaded: [Lanes<i32>; BATCH],
    /// The tile's first pixel.
    origin: [i32; 2],
}

impl<const SAMPLES: usize> Default for Tile<SAMPLES> {
    fn default() -> Self {
        Self {
            samples: Samples::new(),
            visits: Visits::default(),
            stamps: Stamps::new(WAITING_PACKETS + 1),
            surfaces: boxed_array(Surfaces::default()),
            waiting: 0,
            weighed: Weighed::default(),
            shaded: Default::default(),
            origin: [0; 2],
        }
    }
}

impl<const SAMPLES: usize> Tile<SAMPLES> {
    /// Draws the tile in `column` and `row` into its `rows` of the picture, and tells whether any sample was won.
    #[simd]
    pub fn draw<S: Simd, Sh: Shader>(
        &mut self,
        simd: S,
        frame: &Frame<'_, Sh>,
        [column, row]: [usize; 2],
        rows: &mut [&mut [[u8; 4]]],
    ) -> bool {
        let number = row * frame.viewport.tiles()[0] + column;
        self.origin = [(column * TILE) as i32, (row * TILE) as i32];
        match frame.background {
            Some(background) => self.samples.clear(simd, background),
            None => self.samples.read_in(simd, rows),
        }
        let (mut any_won, mut cutouts_wait) = (false, false);
        for (piece, bins) in frame.bins.iter().enumerate() {
            for entry in bins.in_tile(number) {
                bins.prefetch_after(simd, entry);
                // Cutouts write depth only once they are shaded, and whatever follows them must be tested against it.
                let is_cutout = matches!(bins.draws[entry.draw as usize].state.alpha_mode, AlphaMode::Mask(_));
                let is_full = self.waiting == WAITING_PACKETS || !self.stamps.has_room_for_a_packet();
                if is_full || (cutouts_wait && !is_cutout) {
                    self.shade(simd, frame, &[]);
                }
                cutouts_wait = is_cutout;
                any_won |= self.cover(simd, piece, bins, entry);
            }
        }
        self.shade(simd, frame, rows);
        self.samples.write_out(simd, rows, frame.background.unwrap_or([u8::MAX; 4]));
        any_won
    }

    /// Writes the nearest depth at each pixel of a tile into its `rows`, and zero where there is none.
    #[simd]
    pub fn record_depth<S: Simd>(
        &mut self,
        simd: S,
        all: &[Bins],
        [column, row]: [usize; 2],
        rows: &mut [&mut [[u8; 4]]],
    ) {
        let origin = [(column * TILE) as i32, (row * TILE) as i32];
        self.samples.depth.fill([Lanes::default(); SAMPLES]);
        for bins in all {
            for entry in bins.in_tile(row * bins.viewport.tiles()[0] + column) {
                let packet = &bins.packets[entry.packet as usize];
                let coverage = Coverage {
                    edges: &Edges::<SAMPLES>::new(simd, packet, &bins.viewport, origin),
                    depth: Surfaces::new(simd, packet, false, origin).depth,
                    depth_use: DepthUse::TestAndWrite,
                    first_triangle: 0,
                };
                let tag = bins.draws[entry.draw as usize].id as i32 & DEPTH_TAG;
                coverage.record(simd, (entry.lanes, &mut self.visits), &mut self.samples.depth, tag);
            }
        }
        for (rows, blocks) in rows.chunks_mut(BLOCK).zip(self.samples.depth.as_chunks::<LANES>().0) {
            let mut bits = [Lanes::default(); LANES];
            for (bits, block) in bits.iter_mut().zip(blocks) {
                *bits = block[0].load(simd).bitcast::<i32x16<S>>().into();
            }
            copy_rows(simd, &bits, rows);
        }
    }

    /// Stamps one packet's triangles, and tells whether they won any sample.
    #[inline(never)]
    #[simd]
    fn cover<S: Simd>(&mut self, simd: S, piece: usize, bins: &Bins, entry: &Entry) -> bool {
        let (packet, state) = (&bins.packets[entry.packet as usize], &bins.draws[entry.draw as usize].state);
        let opaque = state.alpha_mode == AlphaMode::Opaque;
        let (number, surfaces) =
            (self.waiting % WAITING_PACKETS, Surfaces::new(simd, packet, state.perspective, self.origin));
        self.surfaces[number] = surfaces;
        let coverage = Coverage {
            edges: &Edges::<SAMPLES>::new(simd, packet, &bins.viewport, self.origin),
            depth: surfaces.depth,
            depth_use: match (state.depth_test, opaque) {
                (false, _) => DepthUse::Ignore,
                (true, false) => DepthUse::Test,
                (true, true) => DepthUse::TestAndWrite,
            },
            first_triangle: number * LANES,
        };
        let mut writer = self.stamps.writer((piece, entry.draw as usize), opaque);
        coverage.stamp(simd, (entry.lanes, &mut self.visits), &mut self.samples.depth, &mut writer);
        let len = writer.finish();
        let any_won = self.stamps.commit(len);
        self.waiting += usize::from(any_won);
        any_won
    }

    /// Colours the stamps that wait, and meanwhile fetches `rows`.
    #[inline(never)]
    #[simd]
    fn shade<S: Simd, Sh: Shader>(&mut self, simd: S, frame: &Frame<'_, Sh>, mut rows: &[&mut [[u8; 4]]]) {
        self.stamps.remove_hidden();
        for (run, stamps) in self.stamps.runs() {
            let bins = &frame.bins[run.source.0];
            let draw = &bins.draws[run.source.1];
            for stamps in stamps.chunks(BATCH) {
                fetch_rows(simd, &mut rows);
                self.weighed.weigh(simd, stamps, &*self.surfaces, Sh::INTERPOLATES, draw.state.perspective);
                let batch = Batch { draw: draw.id, stamps, varyings: &bins.varyings, weighed: &self.weighed };
                let shaded = &mut self.shaded[..stamps.len()];
                frame.shader.shade(simd, &batch, shaded);
                self.samples.merge(simd, &draw.state, stamps, &*self.surfaces, shaded);
            }
        }
        rows.iter().for_each(|row| prefetch(simd, row));
        self.stamps.clear();
        self.waiting = 0;
    }
}
