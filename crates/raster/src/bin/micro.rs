//! Coverage of micro-triangles, which are under a pixel wide and under a pixel high, a triangle to a lane.
//!
//! Each MSAA sample position makes a lattice with a step of one pixel, so a micro-triangle's bounding box holds at most
//! one point of each. Testing those few is exact, and far cheaper than testing a block for every triangle.

use fearless_simd::{i16x32, i32x16, mask32x16, prelude::*};

use crate::screen::{HALF_PIXEL, SUBPIXEL_BITS, SUBPIXELS, max3, min3};
use crate::simd::words::dot_halves;

/// The subpixel bits of an x and a y that are the halves of one word.
const SUBPIXEL_HALVES: i32 = (SUBPIXELS - 1) * 0x1_0001;

/// The edges of sixteen triangles. Only the lanes of [`are_micro`] mean anything.
#[derive(Clone, Copy)]
pub(crate) struct MicroTriangles<S: Simd> {
    /// The top left corner of each bounding box, in subpixels. The edge functions are measured from it.
    left: i32x16<S>,
    top: i32x16<S>,
    /// Each edge's steps in x and in y, as the halves of one word.
    packed_steps: [i32x16<S>; 3],
    /// What each edge function must exceed, by the top-left rule.
    thresholds: [i32x16<S>; 3],
}

/// Which of sixteen triangles are micro-triangles. Their corners are in subpixels.
#[inline(always)]
pub(crate) fn are_micro<S: Simd>(x: [i32x16<S>; 3], y: [i32x16<S>; 3]) -> mask32x16<S> {
    ((max3(x) - min3(x)) | (max3(y) - min3(y))).simd_lt(SUBPIXELS)
}

impl<S: Simd> MicroTriangles<S> {
    /// From the corners of clockwise triangles, in subpixels.
    #[inline(always)]
    pub fn new(x: [i32x16<S>; 3], y: [i32x16<S>; 3]) -> Self {
        let left = min3(x);
        let top = min3(y);
        let mut triangles = Self { left, top, packed_steps: x, thresholds: x };
        for (start, end) in [(0, 1), (1, 2), (2, 0)] {
            let a = y[start] - y[end];
            let b = x[end] - x[start];
            let steps = (a & 0xFFFF) | b << 16;
            // The sum has the sign of `a`, or where that is zero, of `b`.
            let is_top_or_left = ((a << (SUBPIXEL_BITS + 1)) + b).simd_gt(0);
            let at_edge = dot_halves((x[start] - left) | (y[start] - top) << 16, steps);
            triangles.packed_steps[start] = steps;
            triangles.thresholds[start] = is_top_or_left.select(at_edge - 1, at_edge);
        }
        triangles
    }

    /// Whether each triangle covers the sample that lies at this offset from the centre of its [`pixel`](Self::pixel).
    #[inline(always)]
    pub fn covers(&self, [offset_x, offset_y]: [i32; 2]) -> mask32x16<S> {
        let in_pixel = i32x16::splat(self.left.simd, (HALF_PIXEL + offset_x) | (HALF_PIXEL + offset_y) << 16);
        let box_corner = (self.left & 0xFFFF) | self.top << 16;
        let difference = in_pixel.bitcast::<i16x32<S>>() - box_corner.bitcast::<i16x32<S>>();
        let sample = difference.bitcast::<i32x16<S>>() & SUBPIXEL_HALVES;

        let [a, b, c] = self.packed_steps;
        dot_halves(sample, a).simd_gt(self.thresholds[0])
            & dot_halves(sample, b).simd_gt(self.thresholds[1])
            & dot_halves(sample, c).simd_gt(self.thresholds[2])
    }

    /// The x and y of the only pixel whose sample at this offset each triangle may cover.
    #[inline(always)]
    pub fn pixel(&self, [offset_x, offset_y]: [i32; 2]) -> [i32x16<S>; 2] {
        const ROUND_UP: i32 = SUBPIXELS - 1 - HALF_PIXEL;
        [(self.left + (ROUND_UP - offset_x)) >> SUBPIXEL_BITS, (self.top + (ROUND_UP - offset_y)) >> SUBPIXEL_BITS]
    }
}
