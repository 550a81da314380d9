//! Which samples of a tile each triangle wins: the edge tests and the depth test, a block at a time.

use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*};

use crate::geometry::{BLOCK, PIXEL_X, PIXEL_Y, TILE_BLOCKS, block_pixels};
use crate::lanes::{LANE_NUMBERS, LANES, Lanes, set_bits};
use crate::setup::{Edges, Planes};
use crate::stamps::{Stamp, StampWriter};

/// A value for every sample of a tile, block by block.
pub(crate) type SampleBuffer<T, const SAMPLES: usize> = [[Lanes<T>; SAMPLES]; TILE_BLOCKS];

/// The bits of a recorded depth that hold the id of its draw instead.
pub const DEPTH_TAG: i32 = 0xFF;

/// From this many blocks across, finding each row's ends first costs less than trying the whole box.
const WIDE: usize = 4;

/// What covering does about depth.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum DepthUse {
    Ignore,
    Test,
    TestAndWrite,
}

/// A packet, set up for a tile.
pub(crate) struct Coverage<'a, const SAMPLES: usize> {
    pub edges: &'a Edges<SAMPLES>,
    pub depth: &'a Planes,
    pub depth_use: DepthUse,
    /// [`Stamp::triangle`] for lane 0.
    pub first_triangle: usize,
}

impl<const SAMPLES: usize> Coverage<'_, SAMPLES> {
    /// Stamps the triangles in `lanes`, in order.
    #[inline(always)]
    pub fn stamp<S: Simd>(
        &self,
        simd: S,
        lanes: u16,
        buffer: &mut SampleBuffer<f32, SAMPLES>,
        stamps: &mut StampWriter<'_>,
    ) {
        self.edges.walk(
            simd,
            lanes,
            #[inline(always)]
            |lane, values, block| {
                let mask = self.test_block(lane, values, block, &mut buffer[block]);
                stamps.push(Stamp { mask, triangle: (self.first_triangle + lane) as u16, block: block as u8 });
            },
        );
    }

    /// Keeps the nearest depth of the triangles in `lanes`, with `tag` in its [`DEPTH_TAG`] bits.
    #[inline(always)]
    pub fn record<S: Simd>(&self, simd: S, lanes: u16, buffer: &mut SampleBuffer<f32, SAMPLES>, tag: i32) {
        self.edges.walk(
            simd,
            lanes,
            #[inline(always)]
            |lane, values, block| {
                let depth: i32x16<S> = self.depth.of(simd, lane).at(block_pixels(simd, block)).bitcast();
                let before: i32x16<S> = buffer[block][0].load(simd).bitcast();
                let nearest = self.edges.inside(lane, values, 0).select(before.max(depth & !DEPTH_TAG | tag), before);
                buffer[block][0] = nearest.bitcast::<f32x16<S>>().into();
            },
        );
    }

    #[inline(always)]
    fn test_block<S: Simd>(
        &self,
        lane: usize,
        values: [i32x16<S>; 3],
        block: usize,
        buffer: &mut [Lanes<f32>; SAMPLES],
    ) -> u64 {
        let simd = values[0].simd;
        let plane = self.depth.of(simd, lane);
        let centre = plane.at(block_pixels(simd, block));
        let mut mask = 0;
        for (sample, stored) in buffer.iter_mut().enumerate() {
            let mut won = self.edges.inside(lane, values, sample);
            if self.depth_use != DepthUse::Ignore {
                let (depth, before) = (plane.at_sample::<SAMPLES>(centre, sample), stored.load(simd));
                won &= depth.simd_gt(before);
                if self.depth_use == DepthUse::TestAndWrite {
                    *stored = won.select(depth, before).into();
                }
            }
            mask |= won.to_bitmask() << (sample * LANES);
        }
        mask
    }
}

impl<const SAMPLES: usize> Edges<SAMPLES> {
    /// Calls `visit` with each triangle's lane, its edge functions over a block that it may touch, and that block.
    #[inline(always)]
    pub fn walk<S: Simd>(&self, simd: S, lanes: u16, mut visit: impl FnMut(usize, [i32x16<S>; 3], usize)) {
        let Edges { step_x, step_y, blocks, .. } = self;
        for lane in set_bits(lanes.into()) {
            let lane = lane % LANES;
            let (left, right) = (blocks[0][lane] as usize % LANES, blocks[1][lane] as usize % LANES);
            let (top, bottom) = (blocks[2][lane] as usize % LANES, blocks[3][lane] as usize % LANES);
            let (a, b) = (splat_edges(simd, step_x, lane), splat_edges(simd, step_y, lane));

            for row in top..bottom + 1 {
                let mut columns = left..right + 1;
                if columns.len() >= WIDE {
                    let touched = self.touched_in_row(lane, a, b, row) & ((2 << right) - (1 << left));
                    if touched == 0 {
                        continue;
                    }
                    columns = touched.trailing_zeros() as usize..touched.ilog2() as usize + 1;
                }
                let (x, y) = (PIXEL_X[columns.start % LANES].load(simd), PIXEL_Y[row % LANES].load(simd));
                let mut values = [a[0] * x + b[0] * y, a[1] * x + b[1] * y, a[2] * x + b[2] * y];
                for column in columns {
                    visit(lane, values, (row * LANES + column) % TILE_BLOCKS);
                    for edge in 0..3 {
                        values[edge] += a[edge] << BLOCK.ilog2();
                    }
                }
            }
        }
    }

    #[inline(always)]
    pub fn inside<S: Simd>(&self, lane: usize, values: [i32x16<S>; 3], sample: usize) -> mask32x16<S> {
        let threshold = splat_edges(values[0].simd, &self.threshold[sample], lane);
        values[0].simd_gt(threshold[0]) & values[1].simd_gt(threshold[1]) & values[2].simd_gt(threshold[2])
    }

    /// A bit for each block in a row that no single edge rules out.
    #[inline(always)]
    fn touched_in_row<S: Simd>(&self, lane: usize, a: [i32x16<S>; 3], b: [i32x16<S>; 3], row: usize) -> u32 {
        let simd = a[0].simd;
        let (x, y) = (LANE_NUMBERS.load(simd) << BLOCK.ilog2(), (row * BLOCK) as i32);
        let mut touched = mask32x16::splat(simd, true);
        for edge in 0..3 {
            let best_in_block = a[edge] * x + b[edge] * y + (a[edge].max(0) + b[edge].max(0)) * (BLOCK as i32 - 1);
            let easiest = self.threshold.iter().fold(i32::MAX, |least, sample| least.min(sample[edge][lane]));
            touched &= best_in_block.simd_gt(easiest);
        }
        touched.to_bitmask() as u32
    }
}

#[inline(always)]
fn splat_edges<S: Simd>(simd: S, values: &[Lanes<i32>; 3], lane: usize) -> [i32x16<S>; 3] {
    [values[0].splat(simd, lane), values[1].splat(simd, lane), values[2].splat(simd, lane)]
}
