//! The level of detail (LOD): the base-2 logarithm of a pixel's footprint, which chooses the mipmap.

use fearless_simd::{f32x16, i32x16, prelude::*};
use rastrum_texels::Chain;

use crate::color::rgb565::DITHER_4X4;

/// Levels of detail are fixed point with this many fraction bits.
pub(super) const LOD_BITS: u32 = 8;
pub(super) const LOD_FRACTION: i32 = (1 << LOD_BITS) - 1;

/// How a TMU biases, dithers and clamps its level of detail. All values are in fixed point.
#[derive(Clone, Copy)]
pub(super) struct LodSelector {
    bias: i32,
    /// Whether the dither matrix, in sixteenths of a level, is added.
    pub dithers: bool,
    /// The level of the largest mipmap. A pixel at this level counts as magnified.
    pub min: i32,
    max: i32,
}

impl LodSelector {
    pub fn new(chain: Chain, bias_in_quarters: i8, dithers: bool) -> Self {
        Self {
            bias: i32::from(bias_in_quarters) << (LOD_BITS - 2),
            dithers,
            min: i32::from(chain.largest) << LOD_BITS,
            max: i32::from(chain.smallest) << LOD_BITS,
        }
    }

    /// The level of detail of pixels that each span `footprint` texels of level 0.
    #[inline(always)]
    pub fn select<S: Simd>(&self, footprint: f32x16<S>) -> i32x16<S> {
        let mut lod = log2(footprint) + self.bias;
        if self.dithers {
            lod += DITHER_4X4.load(footprint.simd) << (LOD_BITS - 4);
        }
        lod.max(self.min).min(self.max)
    }
}

/// The logarithm in fixed point, to within 2/256.
#[inline(always)]
fn log2<S: Simd>(value: f32x16<S>) -> i32x16<S> {
    // A float's bits are its logarithm at powers of two and a straight line between them. A parabola mends the rest.
    let linear = (value.bitcast::<i32x16<S>>() >> (23 - LOD_BITS)) - (127 << LOD_BITS);
    let fraction = linear & LOD_FRACTION;
    linear + ((fraction * (-fraction + 256) * 89) >> 16)
}
