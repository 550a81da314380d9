//! A shader's input: a batch of blocks, with access to the varyings of each block's primitive.

use std::ops::Range;

use fearless_simd::{f32x16, prelude::*};

use crate::bin::cluster::VaryingRow;
use crate::cover::stamps::Stamp;
use crate::screen::{BLOCK, TILE, TileOrigin};
use crate::shade::barycentrics::{BATCH, Barycentrics};
use crate::shade::scratch::ShaderScratch;
use crate::shade::varyings::{Corners, Fragment};
use crate::simd::lanes::{Lanes, at_least};

/// Up to [`BATCH`] blocks of 4x4 pixels, each from one primitive of the same draw.
pub struct Batch<'a> {
    /// The `id` given to [`Bins::begin`](crate::bin::Bins::begin).
    pub draw: u32,
    pub(crate) tile: TileOrigin,
    /// For each block, the samples that need a colour.
    pub(crate) stamps: &'a [Stamp],
    /// All the rows of the piece that the draw was binned in.
    pub(crate) varyings: &'a [VaryingRow],
    pub(crate) barycentrics: &'a Barycentrics,
    pub(crate) scratch: &'a ShaderScratch,
}

impl<'a> Batch<'a> {
    #[inline(always)]
    pub(crate) fn new(
        draw: u32,
        tile: TileOrigin,
        stamps: &'a [Stamp],
        varyings: &'a [VaryingRow],
        barycentrics: &'a Barycentrics,
        scratch: &'a ShaderScratch,
    ) -> Self {
        Self { draw, tile, stamps, varyings, barycentrics, scratch }
    }

    /// The column and the row in the picture of one of the blocks' top left pixel.
    #[inline(always)]
    pub fn block_origin(&self, index: usize) -> [usize; 2] {
        const BLOCKS_ACROSS: usize = TILE / BLOCK;
        let block = usize::from(self.stamps[index].block);
        [self.tile.x as usize + block % BLOCKS_ACROSS * BLOCK, self.tile.y as usize + block / BLOCKS_ACROSS * BLOCK]
    }

    /// The primitive of one of the blocks.
    #[inline(always)]
    pub fn corners(&self, index: usize) -> Corners<'a> {
        self.stored_corners(if self.barycentrics.is_one_triangle { 0 } else { index })
    }

    /// One of the blocks. Its varyings stay between the values at the corners, even where a pixel's centre lies
    /// outside the primitive, as it may under MSAA.
    #[inline(always)]
    pub fn fragment<S: Simd>(&self, simd: S, index: usize) -> Fragment<'a, S> {
        Fragment { weights: self.clamped_weights(simd, index, 1.0), corners: self.corners(index) }
    }

    /// The blocks of each of the batch's primitives, in order.
    #[inline(always)]
    pub fn primitives(&self) -> impl Iterator<Item = Range<usize>> {
        let mut start = 0;
        std::iter::from_fn(move || {
            let rest = &self.stamps[start..];
            let triangle = rest.first()?.triangle;
            let count = if self.barycentrics.is_one_triangle {
                rest.len()
            } else {
                rest.iter().take_while(|stamp| stamp.triangle == triangle).count()
            };
            start += count;
            Some(start - count..start)
        })
    }

    /// Sets each of `blocks` to two consecutive varyings, extrapolated beyond the primitive's edges as derivatives
    /// need.
    #[inline(always)]
    pub(crate) fn extrapolate_pair<S: Simd>(&self, simd: S, first_row: usize, blocks: &mut [[Lanes<f32>; 2]]) {
        self.for_each_block(
            blocks,
            #[inline(always)]
            |corners| corners.interpolants::<S, 2>(simd, first_row),
            #[inline(always)]
            |index, [u, v], block| {
                let weights = self.weights(simd, index);
                *block = [u.at(weights).into(), v.at(weights).into()];
            },
        );
    }

    /// Calls `per_block` with each block's index, what `per_primitive` makes of its primitive, and its item of
    /// `blocks`. If all blocks share a primitive, `per_primitive` is called once.
    #[inline(always)]
    pub(crate) fn for_each_block<T, P: Copy>(
        &self,
        blocks: &mut [T],
        per_primitive: impl Fn(Corners<'a>) -> P,
        per_block: impl Fn(usize, P, &mut T),
    ) {
        let count = blocks.len().min(BATCH);
        if self.barycentrics.is_one_triangle {
            let primitive = per_primitive(self.stored_corners(0));
            for (index, block) in blocks[..count].iter_mut().enumerate() {
                per_block(index, primitive, block);
            }
        } else {
            for (index, block) in blocks[..count].iter_mut().enumerate() {
                per_block(index, per_primitive(self.stored_corners(index)), block);
            }
        }
    }

    /// A block's barycentric weights of corners 1 and 2, clamped into the triangle and multiplied by `scale`.
    #[inline(always)]
    pub(crate) fn clamped_weights<S: Simd>(&self, simd: S, index: usize, scale: f32) -> [f32x16<S>; 2] {
        let [b1, b2] = self.weights(simd, index);
        let b1 = at_least(b1 * scale, f32x16::splat(simd, 0.0)).min(scale);
        let b2 = at_least(b2 * scale, f32x16::splat(simd, 0.0)).min(f32x16::splat(simd, scale) - b1);
        [b1, b2]
    }

    #[inline(always)]
    fn weights<S: Simd>(&self, simd: S, index: usize) -> [f32x16<S>; 2] {
        let [b1, b2] = &self.barycentrics.weights[index % BATCH];
        [b1.load(simd), b2.load(simd)]
    }

    /// [`corners`](Self::corners), for a caller that passes only 0 if all blocks share a primitive.
    #[inline(always)]
    fn stored_corners(&self, index: usize) -> Corners<'a> {
        let first_row = self.barycentrics.first_rows[index % BATCH] as usize;
        Corners { rows: &self.varyings[first_row..], index_word: &self.barycentrics.index_words[index % BATCH] }
    }
}
