//! The unit of work of the shading stages.
//!
//! Each stage loops over a batch of blocks and hands its results on through memory. Stages then combine by calls,
//! whose cost the batch shares, and no kernel is compiled once for each state.

use fearless_simd::{f32x8, prelude::*};
use rastrum_raster::cover::Stamp;
use rastrum_raster::simd::Lanes;
use rastrum_raster::{BLOCK, TILE, block_pixels};

use crate::setup::planes::{Iterators, Planes};

/// The most blocks that go through a stage together.
pub(crate) const BATCH: usize = 16;

/// How many triangles of a tile may wait to be shaded. Their planes take 200 KiB, which stays in the L2 cache.
pub(crate) const MAX_PENDING_TRIANGLES: usize = 1024;

const BLOCKS_ACROSS: usize = TILE / BLOCK;
/// The x of each column of blocks in a tile, and the y of each row.
const BLOCK_STARTS: [f32; BLOCKS_ACROSS] =
    [0., 4., 8., 12., 16., 20., 24., 28., 32., 36., 40., 44., 48., 52., 56., 60.];
/// The x within a block of its even pixels and then of its odd ones, and the y of either eight.
const EVEN_ODD_X: Lanes<f32> = Lanes([0., 2., 0., 2., 0., 2., 0., 2., 1., 3., 1., 3., 1., 3., 1., 3.]);
const EVEN_Y: [f32; 8] = [0., 0., 1., 1., 2., 2., 3., 3.];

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

    /// Like [`iterators`](Self::iterators), but with the block's eight even pixels first and its odd ones after them.
    /// Such values become 16-bit lanes without crossing a register.
    #[inline(always)]
    pub fn even_odd_iterators<S: Simd>(&self, simd: S, stamp: &Stamp) -> Iterators<'a, S> {
        let [column, row] = [usize::from(stamp.block) % BLOCKS_ACROSS, usize::from(stamp.block) / BLOCKS_ACROSS];
        let x = EVEN_ODD_X.load(simd) + BLOCK_STARTS[column];
        let y = f32x8::load_array(simd, EVEN_Y) + BLOCK_STARTS[row];
        self.planes_of(stamp).iterators([x, y.combine(y)])
    }
}
