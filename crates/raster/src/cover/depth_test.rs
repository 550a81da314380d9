//! Which samples of a tile each triangle wins: the edge tests and the depth test, a block at a time.

use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*};

use crate::cover::setup::{Edges, Planes};
use crate::cover::stamps::{Stamp, StampWriter};
use crate::cover::traversal::Visits;
use crate::screen::{TILE_BLOCKS, block_pixels};
use crate::simd::lanes::{LANES, Lanes};

/// A value for every sample of a tile, block by block.
pub(crate) type SampleBuffer<T, const SAMPLES: usize> = [[Lanes<T>; SAMPLES]; TILE_BLOCKS];

/// The bits of a recorded depth that hold the id of its draw instead.
pub const DEPTH_TAG: i32 = 0xFF;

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
    /// A copy, so that the compiler knows that no store changes it.
    pub depth: Planes,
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
        (lanes, visits): (u16, &mut Visits),
        buffer: &mut SampleBuffer<f32, SAMPLES>,
        stamps: &mut StampWriter<'_>,
    ) {
        self.edges.walk(
            simd,
            lanes,
            visits,
            #[inline(always)]
            |lane, block, inside| {
                let mask = self.test_block(simd, lane, block, inside, &mut buffer[block]);
                stamps.push(Stamp { mask, triangle: (self.first_triangle + lane) as u16, block: block as u8 });
            },
        );
    }

    /// Keeps the nearest depth of the triangles in `lanes`, with `tag` in its [`DEPTH_TAG`] bits.
    #[inline(always)]
    pub fn record<S: Simd>(
        &self,
        simd: S,
        (lanes, visits): (u16, &mut Visits),
        buffer: &mut SampleBuffer<f32, SAMPLES>,
        tag: i32,
    ) {
        self.edges.walk(
            simd,
            lanes,
            visits,
            #[inline(always)]
            |lane, block, inside| {
                let depth: i32x16<S> = self.depth.of(simd, lane).at(block_pixels(simd, block)).bitcast();
                let before: i32x16<S> = buffer[block][0].load(simd).bitcast();
                let nearest = inside[0].select(before.max(depth & !DEPTH_TAG | tag), before);
                buffer[block][0] = nearest.bitcast::<f32x16<S>>().into();
            },
        );
    }

    #[inline(always)]
    fn test_block<S: Simd>(
        &self,
        simd: S,
        lane: usize,
        block: usize,
        inside: [mask32x16<S>; SAMPLES],
        buffer: &mut [Lanes<f32>; SAMPLES],
    ) -> u64 {
        let plane = self.depth.of(simd, lane);
        let centre = plane.at(block_pixels(simd, block));
        let mut mask = 0;
        for (sample, stored) in buffer.iter_mut().enumerate() {
            let mut won = inside[sample];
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
