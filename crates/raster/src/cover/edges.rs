//! Edge set-up: the integer edge functions of a packet's triangles within one tile, with the top-left fill rule.

use fearless_simd::{f32x16, i32x16, prelude::*};

use crate::bin::packet::{Packet, load_corners};
use crate::screen::{
    BLOCK, HALF_PIXEL, SAFELY_32_BITS, SUBPIXEL_BITS, SUBPIXELS, TILE, TileOrigin, Viewport, sample_offset,
};
use crate::simd::lanes::{Lanes, to_float};

/// The edges of sixteen triangles. Sample `s` of the tile's pixel (x, y) is covered when, for all three edges,
/// `step_x * x + step_y * y > thresholds[s]`.
pub(crate) struct Edges<const SAMPLES: usize> {
    pub step_x: [Lanes<i32>; 3],
    pub step_y: [Lanes<i32>; 3],
    pub thresholds: [[Lanes<i32>; 3]; SAMPLES],
    pub bounds: BlockBounds,
}

/// The bounding boxes of sixteen triangles, as columns and rows of a tile's blocks. All four sides are inclusive.
#[derive(Default)]
pub(crate) struct BlockBounds {
    pub left: Lanes<i32>,
    pub right: Lanes<i32>,
    pub top: Lanes<i32>,
    pub bottom: Lanes<i32>,
}

impl<const SAMPLES: usize> Edges<SAMPLES> {
    /// Sets up `packet` for the tile at `origin`.
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, packet: &Packet, viewport: &Viewport, origin: TileOrigin) -> Self {
        let x = load_corners(simd, &packet.x);
        let y = load_corners(simd, &packet.y);
        let unset = [Lanes::default(); 3];
        let mut edges =
            Self { step_x: unset, step_y: unset, thresholds: [unset; SAMPLES], bounds: BlockBounds::default() };
        for corner in 0..3 {
            let edge = EdgeFunction::opposite(corner, x, y, origin);
            edges.step_x[corner] = edge.a.into();
            edges.step_y[corner] = edge.b.into();
            let at_centre = edge.at_centre();
            for sample in 0..SAMPLES {
                edges.thresholds[sample][corner] = edge.threshold(&at_centre, sample_offset::<SAMPLES>(sample)).into();
            }
        }

        let pixels = viewport.pixel_bounds(x, y);
        let last_pixel = TILE as i32 - 1;
        edges.bounds.left = ((pixels.left - origin.x).max(0) >> BLOCK.ilog2()).into();
        edges.bounds.right = ((pixels.right - origin.x).min(last_pixel) >> BLOCK.ilog2()).into();
        edges.bounds.top = ((pixels.top - origin.y).max(0) >> BLOCK.ilog2()).into();
        edges.bounds.bottom = ((pixels.bottom - origin.y).min(last_pixel) >> BLOCK.ilog2()).into();
        edges
    }
}

/// The edge function `a * dx + b * dy` of one edge of sixteen triangles, which is positive on the triangle's side.
/// (dx, dy) leads from the edge's start to the centre of the tile's first pixel. All four are in subpixels.
pub(crate) struct EdgeFunction<S: Simd> {
    pub a: i32x16<S>,
    pub b: i32x16<S>,
    pub dx: i32x16<S>,
    pub dy: i32x16<S>,
}

/// An [`EdgeFunction`] at the centre of the tile's first pixel, less the bias of the fill rule.
struct CentreValue<S: Simd> {
    /// All but its low 8 bits, wrapped to 32.
    whole: i32x16<S>,
    low_bits: i32x16<S>,
    /// About `whole`, but not wrapped.
    estimate: f32x16<S>,
}

impl<S: Simd> EdgeFunction<S> {
    /// The edge opposite `corner` in clockwise triangles.
    #[inline(always)]
    pub fn opposite(corner: usize, x: [i32x16<S>; 3], y: [i32x16<S>; 3], origin: TileOrigin) -> Self {
        let start = (corner + 1) % 3;
        let end = (corner + 2) % 3;
        let centre_x = origin.x * SUBPIXELS + HALF_PIXEL;
        let centre_y = origin.y * SUBPIXELS + HALF_PIXEL;
        Self { a: y[start] - y[end], b: x[end] - x[start], dx: -x[start] + centre_x, dy: -y[start] + centre_y }
    }

    #[inline(always)]
    fn at_centre(&self) -> CentreValue<S> {
        let Self { a, b, dx, dy } = *self;

        // Whole pixels and the remaining subpixels are multiplied apart, so that each part fits 32 bits.
        let pixels_x = (dx + HALF_PIXEL) >> SUBPIXEL_BITS;
        let pixels_y = (dy + HALF_PIXEL) >> SUBPIXEL_BITS;
        let remainder = a * (dx - (pixels_x << SUBPIXEL_BITS)) + b * (dy - (pixels_y << SUBPIXEL_BITS));
        let is_top_or_left = a.simd_gt(0) | (a.simd_eq(0) & b.simd_gt(0));
        let biased_remainder = is_top_or_left.select(remainder, remainder - 1);
        CentreValue {
            whole: a * pixels_x + b * pixels_y + (biased_remainder >> SUBPIXEL_BITS),
            low_bits: biased_remainder & (SUBPIXELS - 1),
            estimate: to_float(a) * to_float(pixels_x) + to_float(b) * to_float(pixels_y),
        }
    }

    /// The [threshold](Edges) for the sample at this offset from a pixel's centre, which is under half a pixel.
    ///
    /// From pixel to pixel the function changes by multiples of 256, so dropping its low 8 bits leaves the test exact.
    /// A value beyond 2^30 means that the edge misses the tile, so it may be clamped.
    #[inline(always)]
    fn threshold(&self, centre: &CentreValue<S>, [offset_x, offset_y]: [i32; 2]) -> i32x16<S> {
        let wrapped = centre.whole + ((centre.low_bits + self.a * offset_x + self.b * offset_y) >> SUBPIXEL_BITS);
        let clamped = f32x16::splat(self.a.simd, SAFELY_32_BITS).copysign(centre.estimate).to_int();
        let value = centre.estimate.abs().simd_lt(SAFELY_32_BITS).select(wrapped, clamped);
        // `steps + value >= 0` is `steps > -value - 1`.
        !value
    }
}
