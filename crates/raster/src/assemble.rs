//! From a group's indices to sixteen screen triangles, less those that can cover nothing.

use fearless_simd::{i32x16, mask32x16, prelude::*};

use crate::geometry::{HALF_PIXEL, Viewport, doubled_area, float};
use crate::lanes::{LANE_NUMBERS, LANES, Lanes, has_fast_lookup64, lookup64};
use crate::patch::{Group, Patch, Shape, UNUSABLE};
use crate::state::DrawState;

/// The widest pen, in pixels: what is left of the bounds that [`GUARD_BAND`](crate::GUARD_BAND) explains.
const MAX_PEN: f32 = 256.0;

/// Set in [`Triangles::corners`] when the triangle was seen from behind.
pub(crate) const SEEN_FROM_BEHIND: i32 = 1 << 24;

/// Sixteen triangles, all clockwise on screen.
pub(crate) struct Triangles<S: Simd> {
    pub x: [i32x16<S>; 3],
    pub y: [i32x16<S>; 3],
    /// The bits of an `f32`.
    pub depth: [i32x16<S>; 3],
    /// Each corner's place in the patch, a byte each, and [`SEEN_FROM_BEHIND`].
    pub corners: i32x16<S>,
    /// The lanes worth drawing.
    pub live: mask32x16<S>,
}

/// What decides which triangles are worth drawing.
#[derive(Clone, Copy)]
pub(crate) struct Assembler {
    pub viewport: Viewport,
    pub shape: Shape,
    pub state: DrawState,
}

impl Assembler {
    /// The triangles of `group`, unless none is worth drawing.
    #[inline(always)]
    pub fn assemble<S: Simd>(&self, simd: S, patch: &Patch, group: &Group) -> Option<Triangles<S>> {
        // Taking the corners in this order makes fronts clockwise.
        let [a, b, c] = &group.corners;
        let corners = if self.state.mirrored && self.shape == Shape::Triangle { [a, b, c] } else { [a, c, b] };
        let mut index = [widen(simd, corners[0]), widen(simd, corners[1]), widen(simd, corners[2])];
        let mut x = fetch(&patch.x, corners, index);
        let mut y = fetch(&patch.y, corners, index);
        let mut live = mask32x16::from_bitmask(simd, (1 << group.lanes) - 1);
        live &= x[0].min(x[1]).min(x[2]).simd_gt(UNUSABLE);
        if self.shape != Shape::Triangle {
            self.thicken(&mut x, &mut y);
        }

        let ([left, right], [top, bottom]) = (self.viewport.pixel_span(0, x), self.viewport.pixel_span(1, y));
        let area = doubled_area(x, y);
        let both_ways = !self.state.cull_back || self.shape != Shape::Triangle;
        live &= left.simd_le(right) & top.simd_le(bottom) & if both_ways { area.abs() } else { area }.simd_gt(0.0);
        if !live.any_true() {
            return None;
        }

        let mut depth = fetch(&patch.depth, corners, index);
        let mut flags = i32x16::splat(simd, 0);
        if both_ways {
            let reversed = area.simd_lt(0.0);
            for values in [&mut x, &mut y, &mut depth, &mut index] {
                (values[1], values[2]) = (reversed.select(values[2], values[1]), reversed.select(values[1], values[2]));
            }
            if self.shape == Shape::Triangle {
                flags = reversed.select(i32x16::splat(simd, SEEN_FROM_BEHIND), flags);
            }
        }
        Some(Triangles { x, y, depth, corners: index[0] | index[1] << 8 | index[2] << 16 | flags, live })
    }

    /// Moves the corners of each pair of triangles out from a line's ends, or from a point, to a parallelogram's.
    #[inline(always)]
    fn thicken<S: Simd>(&self, x: &mut [i32x16<S>; 3], y: &mut [i32x16<S>; 3]) {
        let simd = x[0].simd;
        let radius = (self.state.pen.clamp(0.0, MAX_PEN) * HALF_PIXEL as f32) as i32;
        let (zero, radius) = (i32x16::splat(simd, 0), i32x16::splat(simd, radius));
        // Corner 0 is the start and corner 2 the end. Corner 1 is the end in even lanes and the start in odd ones.
        let even = (LANE_NUMBERS.load(simd) & 1).simd_eq(0);
        if self.shape == Shape::Point {
            *x = [x[0] - radius, even.select(x[1] + radius, x[1] - radius), x[2] + radius];
        }
        let wide = float(x[2] - x[0]).abs().simd_ge(float(y[2] - y[0]).abs());
        for (values, step) in [(x, wide.select(zero, radius)), (y, wide.select(radius, zero))] {
            *values = [values[0] - step, values[1] + step, even.select(values[2] - step, values[2] + step)];
        }
    }
}

#[inline(always)]
fn widen<S: Simd>(simd: S, bytes: &[u8; LANES]) -> i32x16<S> {
    i32x16::from_fn(simd, |lane| i32::from(bytes[lane]))
}

/// A patch's values at the three corners, whose indices are given both as bytes and as vectors.
#[inline(always)]
fn fetch<S: Simd>(values: &[Lanes<i32>; 4], bytes: [&[u8; LANES]; 3], index: [i32x16<S>; 3]) -> [i32x16<S>; 3] {
    let simd = index[0].simd;
    let mut fetched = index;
    for corner in 0..3 {
        fetched[corner] = if has_fast_lookup64(simd) {
            lookup64(values, index[corner])
        } else {
            i32x16::from_fn(simd, |lane| {
                let at = usize::from(bytes[corner][lane]);
                values[at / LANES % 4][at % LANES]
            })
        };
    }
    fetched
}
