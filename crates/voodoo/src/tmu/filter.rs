//! The two texture filters, as types, so that a kernel can be compiled for one of them.

use fearless_simd::{i32x16, prelude::*};
use rastrum_raster::simd::{Grid, Lanes, Window};

/// Texture positions are fixed point with this many fraction bits.
pub(super) const TEXEL_BITS: u32 = 4;
pub(super) const ONE_TEXEL: i32 = 1 << TEXEL_BITS;

pub(super) trait Filter {
    /// The texels read along each axis for one pixel.
    const TAPS: i32;
    /// What is subtracted from a position to find the first tap, in fixed point.
    const OFFSET: i32 = (Self::TAPS - 1) * ONE_TEXEL / 2;

    /// The filtered texels at an s and t in fixed point, measured from the corner of `window`.
    fn read<S: Simd>(window: Window<'_>, position: [i32x16<S>; 2]) -> i32x16<S>;

    /// The filtered texels whose first taps are at `indices`. Only the fraction bits of the position count.
    fn gather<S: Simd>(grid: Grid<'_>, indices: &Lanes<i32>, position: [i32x16<S>; 2]) -> i32x16<S>;
}

/// The texel that holds the position.
pub(super) struct PointSampled;

/// The four texels around the position, weighted in sixteenths.
pub(super) struct Bilinear;

impl Filter for PointSampled {
    const TAPS: i32 = 1;

    #[inline(always)]
    fn read<S: Simd>(window: Window<'_>, [s, t]: [i32x16<S>; 2]) -> i32x16<S> {
        window.at([s >> TEXEL_BITS, t >> TEXEL_BITS])
    }

    #[inline(always)]
    fn gather<S: Simd>(grid: Grid<'_>, indices: &Lanes<i32>, [s, _]: [i32x16<S>; 2]) -> i32x16<S> {
        grid.gather(indices.load(s.simd))
    }
}

impl Filter for Bilinear {
    const TAPS: i32 = 2;

    #[inline(always)]
    fn read<S: Simd>(window: Window<'_>, position: [i32x16<S>; 2]) -> i32x16<S> {
        window.filter_sixteenths(position)
    }

    #[inline(always)]
    fn gather<S: Simd>(grid: Grid<'_>, indices: &Lanes<i32>, position: [i32x16<S>; 2]) -> i32x16<S> {
        grid.filter_sixteenths(indices, position)
    }
}
