//! The unit of work of the shading stages.
//!
//! Each stage loops over a batch of blocks and hands its results on through memory. Stages then combine by calls,
//! whose cost the batch shares, and no kernel is compiled once for each state.

use fearless_simd::prelude::*;
use rastrum_raster::block_pixels;
use rastrum_raster::cover::Stamp;
use rastrum_raster::simd::Lanes;

use crate::setup::planes::{Iterators, Planes};

/// The most blocks that go through a stage together.
pub(crate) const BATCH: usize = 16;

/// How many triangles of a tile may wait to be shaded. Their planes take 200 KiB, which stays in the L2 cache.
pub(crate) const MAX_PENDING_TRIANGLES: usize = 1024;

/// An integer for each pixel of each block of a batch.
pub(crate) type BatchValues = [Lanes<i32>; BATCH];

/// Up to [`BATCH`] blocks of one draw.
pub(crate) struct Batch<'a> {
    /// Each names a block, a triangle, and the pixels that the triangle has there.
    pub stamps: &'a [Stamp],
    /// Indexed by [`Stamp::triangle`], and measured from the tile's corner.
    pub planes: &'a [Planes; MAX_PENDING_TRIANGLES],
}

impl<'a> Batch<'a> {
    /// The planes of a stamp's triangle.
    #[inline(always)]
    pub fn planes_of(&self, stamp: &Stamp) -> &'a Planes {
        &self.planes[usize::from(stamp.triangle) % MAX_PENDING_TRIANGLES]
    }

    /// The iterators of a stamp's triangle over its block.
    #[inline(always)]
    pub fn iterators<S: Simd>(&self, simd: S, stamp: &Stamp) -> Iterators<'a, S> {
        let [x, y] = block_pixels(simd, stamp.block.into());
        // Both halves of a block have the same x. Knowing so, the compiler works out its terms once.
        let (x, _) = x.split();
        self.planes_of(stamp).iterators([x.combine(x), y])
    }
}
