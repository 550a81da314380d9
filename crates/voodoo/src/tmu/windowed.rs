//! The fast path of texture sampling, for blocks whose texels lie in one mipmap, and at best in a small window of it.
//!
//! The mipmap and the window are guessed from a block's four corner pixels, for all sixteen blocks of a batch at once,
//! a block to a lane. Each guess is then checked against all the block's pixels, so the result is always that of
//! [`Sampler::sample_block`].

use fearless_simd::{f32x16, i32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::simd::{Grid, Lanes, Windows, lookup16, set_bits};
use rastrum_raster::texture::block_corners;

use crate::setup::batch::{BATCH, BatchValues};
use crate::tmu::coordinates::{Coordinates, FOOTPRINT};
use crate::tmu::filter::{Filter, ONE_TEXEL, TEXEL_BITS};
use crate::tmu::layout::MARGIN;
use crate::tmu::lod::LOD_BITS;
use crate::tmu::sampler::Sampler;

/// A bit for every third block of a batch: neighbours along a row mostly share their cache lines.
const PREFETCHED_BLOCKS: u64 = 0x9249;

/// For each block of a batch: the index of each pixel's first tap, and its s and t within the mipmap.
pub(super) type Taps = [[Lanes<i32>; 3]; BATCH];

/// Samples those of `blocks` that lie in one mipmap, and returns the rest. Both are sets of bits, one for each block.
///
/// The sampler must use `F` for both minification and magnification, and must neither mirror nor dither its level of
/// detail. `decoded` are the texels of its texture.
#[inline(never)]
#[simd]
pub(super) fn sample_windows<S: Simd, F: Filter>(
    simd: S,
    sampler: &Sampler,
    decoded: &[i32],
    coordinates: &Coordinates,
    blocks: u64,
    taps: &mut Taps,
    texels: &mut BatchValues,
) -> u64 {
    let footprint = CornerRange::new(simd, coordinates, FOOTPRINT);
    let whole_lod = sampler.lod.select(footprint.min) >> LOD_BITS;
    let has_one_level = (sampler.lod.select(footprint.max) >> LOD_BITS).simd_eq(whole_lod);

    let table = &sampler.texture.layout.level_table;
    let level_start = lookup16(table.start.load(simd), whole_lod);
    let shift = lookup16(table.lod.load(simd), whole_lod);
    let width = lookup16(table.size[0].load(simd), whole_lod);
    let height = lookup16(table.size[1].load(simd), whole_lod);
    let stride = width + MARGIN as i32;

    let s_axis = WindowAxis::new::<F>(CornerRange::new(simd, coordinates, 0), shift, width, sampler.clamps[0]);
    let t_axis = WindowAxis::new::<F>(CornerRange::new(simd, coordinates, 1), shift, height, sampler.clamps[1]);
    let span = s_axis.span.max(t_axis.span).max(0);
    let corner = level_start + s_axis.first_texel + t_axis.first_texel * stride;
    let windows = Windows::new(corner, stride, span + F::TAPS);
    let in_one_level = has_one_level.to_bitmask() & blocks;
    // No small window is wider than the margin.
    let guessed = in_one_level & windows.small();

    let shift = Lanes::from(shift);
    let window_size = Lanes::from((span + 1) << TEXEL_BITS);
    let max_footprint = Lanes::from(footprint.max);
    let mut missed = blocks & !in_one_level;
    windows.for_each(
        simd,
        decoded,
        guessed,
        #[inline(always)]
        |block, window| {
            let [s, t, footprint] = &coordinates[block];
            let s = s_axis.locate::<F>(block, s.load(simd), shift[block]);
            let t = t_axis.locate::<F>(block, t.load(simd), shift[block]);
            // Without its sign, a position before the window lies far beyond it.
            let in_window = s.cast_unsigned().max(t.cast_unsigned()).simd_lt(window_size[block] as u32);
            let in_level = footprint.load(simd).simd_le(max_footprint[block]);
            if (in_window & in_level).all_true() {
                texels[block] = F::read(window, [s, t]).into();
            } else {
                missed |= 1 << block;
            }
        },
    );

    // The other blocks are gathered. All their indices come first, so that no load waits for arithmetic.
    let scattered = in_one_level & !guessed;
    windows.prefetch(simd, decoded, scattered & PREFETCHED_BLOCKS);
    let level_start = Lanes::from(level_start);
    let stride = Lanes::from(stride);
    for block in set_bits(scattered) {
        let block = block % BATCH;
        let [s, t, footprint] = &coordinates[block];
        let s = s_axis.locate_in_level::<F>(block, s.load(simd), shift[block]);
        let t = t_axis.locate_in_level::<F>(block, t.load(simd), shift[block]);
        let indices = (t >> TEXEL_BITS) * stride[block] + (s >> TEXEL_BITS) + level_start[block];
        taps[block] = [indices.into(), s.into(), t.into()];
        missed |= u64::from(!footprint.load(simd).simd_le(max_footprint[block]).all_true()) << block;
    }
    for block in set_bits(scattered) {
        let block = block % BATCH;
        let [indices, s, t] = &taps[block];
        let grid = Grid { cells: decoded, stride: stride[block] as u32 };
        texels[block] = F::gather(grid, indices, [s.load(simd), t.load(simd)]).into();
    }
    missed
}

/// The least and the greatest of one coordinate at each block's four corner pixels.
#[derive(Clone, Copy)]
struct CornerRange<S: Simd> {
    min: f32x16<S>,
    max: f32x16<S>,
}

impl<S: Simd> CornerRange<S> {
    #[inline(always)]
    fn new(simd: S, coordinates: &Coordinates, index: usize) -> Self {
        let [a, b, c, d] = block_corners(simd, coordinates, index);
        Self { min: a.min(b).min(c.min(d)), max: a.max(b).max(c.max(d)) }
    }
}

/// Each block's window along s or along t.
struct WindowAxis<S: Simd> {
    /// The window's first column or row, wrapped into the mipmap.
    first_texel: i32x16<S>,
    /// The texels from the first pixel's first tap to the last pixel's.
    span: i32x16<S>,
    /// The position at which the window starts, in fixed point and not wrapped.
    start: Lanes<i32>,
    /// The greatest position that clamping allows, in fixed point.
    limit: Lanes<i32>,
    clamps: bool,
}

impl<S: Simd> WindowAxis<S> {
    /// `shift` takes positions from level 0 to each block's mipmap, which has `size` texels along this axis.
    #[inline(always)]
    fn new<F: Filter>(range: CornerRange<S>, shift: i32x16<S>, size: i32x16<S>, clamps: bool) -> Self {
        let max_texel = size - 1;
        let mut first = ((range.min.to_int::<i32x16<S>>() >> shift) - F::OFFSET) >> TEXEL_BITS;
        let mut last = ((range.max.to_int::<i32x16<S>>() >> shift) - F::OFFSET) >> TEXEL_BITS;
        if clamps {
            first = first.max(0).min(max_texel);
            last = last.max(0).min(max_texel);
        }
        Self {
            first_texel: first & max_texel,
            span: last - first,
            start: (first << TEXEL_BITS).into(),
            limit: (max_texel << TEXEL_BITS).into(),
            clamps,
        }
    }

    /// The fixed-point positions within its window of one block's pixels, from their `coordinate` in level 0.
    #[inline(always)]
    fn locate<F: Filter>(&self, block: usize, coordinate: f32x16<S>, shift: i32) -> i32x16<S> {
        let mut position = (coordinate.to_int::<i32x16<S>>() >> shift as u32) - F::OFFSET;
        if self.clamps {
            position = position.max(0).min(self.limit[block]);
        }
        position - self.start[block]
    }

    /// Like [`locate`](Self::locate), but within the whole mipmap.
    #[inline(always)]
    fn locate_in_level<F: Filter>(&self, block: usize, coordinate: f32x16<S>, shift: i32) -> i32x16<S> {
        let position = (coordinate.to_int::<i32x16<S>>() >> shift as u32) - F::OFFSET;
        let limit = self.limit[block];
        if self.clamps { position.max(0).min(limit) } else { position & (limit | (ONE_TEXEL - 1)) }
    }
}
