//! The depth test, a block at a time. Greater depth is nearer, and of two equal depths the first drawn wins.
//!
//! The test is early, before shading. A cut-out cannot write depth until its alpha is known, so it is tested early
//! without writing, and again [late](test_late).

use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*};

use crate::cover::planes::Plane;
use crate::cover::stamps::Stamp;
use crate::screen::{TILE_BLOCKS, block_pixels};
use crate::simd::lanes::{LANES, Lanes};
use crate::simd::memory::fill;
use crate::state::{AlphaMode, DrawState};

/// A value for every sample of a tile: by block, then by sample, then by pixel.
pub type SampleBuffer<T, const SAMPLES: usize> = [[Lanes<T>; SAMPLES]; TILE_BLOCKS];

/// The bits of a depth from [`draw_depth`](crate::Rasterizer::draw_depth) that hold the id of its draw instead.
pub const DEPTH_TAG: i32 = 0xFF;

/// What a depth test does with the depth buffer.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum DepthAccess {
    /// Every covered sample passes.
    Ignore,
    Test,
    TestAndWrite,
}

impl DepthAccess {
    /// The access that a draw has before it is shaded.
    #[inline(always)]
    pub fn early(state: &DrawState) -> Self {
        if !state.depth_test {
            Self::Ignore
        } else if state.alpha_mode == AlphaMode::Opaque {
            Self::TestAndWrite
        } else {
            Self::Test
        }
    }
}

/// Sets every sample of a depth buffer to `depth`.
#[inline(always)]
pub(crate) fn clear<S: Simd, const SAMPLES: usize>(simd: S, buffer: &mut SampleBuffer<f32, SAMPLES>, depth: f32) {
    fill(buffer.as_flattened_mut(), f32x16::splat(simd, depth));
}

/// Tests the `covered` samples of a triangle in one block, and returns those that pass as a [`Stamp::mask`].
#[inline(always)]
pub(crate) fn test_block<S: Simd, const SAMPLES: usize>(
    simd: S,
    access: DepthAccess,
    plane: Plane<S>,
    block: usize,
    covered: [mask32x16<S>; SAMPLES],
    buffer: &mut SampleBuffer<f32, SAMPLES>,
) -> u64 {
    let at_centre = plane.at(block_pixels(simd, block));
    let mut mask = 0;
    for (sample, stored) in buffer[block].iter_mut().enumerate() {
        let mut passes = covered[sample];
        if access != DepthAccess::Ignore {
            let depth = plane.at_sample::<SAMPLES>(at_centre, sample);
            let nearest = stored.load(simd);
            passes &= depth.simd_gt(nearest);
            if access == DepthAccess::TestAndWrite {
                *stored = passes.select(depth, nearest).into();
            }
        }
        mask |= passes.to_bitmask() << (sample * LANES);
    }
    mask
}

/// Tests and writes the samples of a cut-out's stamp that the alpha test has left, and returns those that pass.
#[inline(always)]
pub(crate) fn test_late<S: Simd, const SAMPLES: usize>(
    simd: S,
    plane: Plane<S>,
    stamp: &Stamp,
    buffer: &mut SampleBuffer<f32, SAMPLES>,
) -> u64 {
    let mut covered = [mask32x16::splat(simd, false); SAMPLES];
    for (sample, covered) in covered.iter_mut().enumerate() {
        *covered = stamp.sample_mask(simd, sample);
    }
    test_block(simd, DepthAccess::TestAndWrite, plane, stamp.block.into(), covered, buffer)
}

/// The test of a depth-only pass: keeps the nearer depth at each `covered` pixel, with `tag` in its [`DEPTH_TAG`] bits.
/// Depths are compared by their bits, which order positive floats and put all others below zero.
#[inline(always)]
pub(crate) fn keep_nearest<S: Simd>(depth: f32x16<S>, tag: i32, covered: mask32x16<S>, stored: &mut Lanes<f32>) {
    let tagged = (depth.bitcast::<i32x16<S>>() & !DEPTH_TAG) | tag;
    let nearest: i32x16<S> = stored.load(depth.simd).bitcast();
    *stored = covered.select(nearest.max(tagged), nearest).bitcast::<f32x16<S>>().into();
}
