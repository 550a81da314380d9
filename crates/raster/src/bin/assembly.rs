//! From groups of indices to screen triangles, less those that can cover nothing.
//!
//! A triangle passes from the first step to the second as one word: each corner's place in the patch, a byte each, and
//! the flags below. Most are dropped, and packing words is far cheaper than packing corners.

use fearless_simd::{i32x16, mask32x16, prelude::*};

use crate::bin::cluster::{CLUSTER_VERTICES, IndexPacket, ScreenCluster, Topology, UNUSABLE, VaryingRow};
use crate::screen::{HALF_PIXEL, SUBPIXEL_BITS, SUBPIXELS, Viewport, doubled_area, float};
use crate::simd::lanes::{LANE_NUMBERS, LANES, Lanes, is_one_register, lookup64};
use crate::state::DrawState;

/// The widest pen, in pixels: what is left of the bounds that [`GUARD_BAND`](crate::GUARD_BAND) explains.
const MAX_PEN: f32 = 256.0;

/// The triangle runs counter-clockwise. In [`Triangles::corners`], where none does, it was seen from behind.
pub(crate) const SEEN_FROM_BEHIND: i32 = 1 << 24;
/// It is the second of a line's or a point's two.
const SECOND_HALF: i32 = 1 << 25;

/// Sixteen triangles, all clockwise on screen.
pub(crate) struct Triangles<S: Simd> {
    pub x: [i32x16<S>; 3],
    pub y: [i32x16<S>; 3],
    /// The bits of an `f32`.
    pub depth: [i32x16<S>; 3],
    /// Each corner's place in the patch, a byte each, and [`SEEN_FROM_BEHIND`].
    pub corners: i32x16<S>,
}

/// What decides which triangles are worth drawing.
#[derive(Clone, Copy)]
pub(crate) struct Assembler<'a> {
    pub patch: &'a ScreenCluster,
    pub viewport: Viewport,
    pub shape: Topology,
    pub state: DrawState,
}

impl Assembler<'_> {
    /// The words of `group`'s triangles, and which are worth drawing.
    #[inline(always)]
    pub fn cull<S: Simd>(&self, simd: S, group: &IndexPacket) -> (i32x16<S>, mask32x16<S>) {
        // Taking the corners in this order makes fronts clockwise.
        let [a, b, c] = &group.corners;
        let corners = if self.state.mirrored && self.shape == Topology::Triangle { [a, b, c] } else { [a, c, b] };
        let places = Places {
            vectors: [widen(simd, corners[0]), widen(simd, corners[1]), widen(simd, corners[2])],
            one: |corner: usize, lane: usize| corners[corner][lane],
        };
        let mut words = places.word();
        let (mut x, mut y) = (places.fetch(&self.patch.x), places.fetch(&self.patch.y));
        let mut live = LANE_NUMBERS.load(simd).simd_lt(i32::from(group.lanes));
        live &= x[0].min(x[1]).min(x[2]).simd_gt(UNUSABLE);
        if self.shape != Topology::Triangle {
            words |= (LANE_NUMBERS.load(simd) & 1) * SECOND_HALF;
            self.thicken(words, &mut x, &mut y);
        }

        let ([left, right], [top, bottom]) = (self.viewport.pixel_span(0, x), self.viewport.pixel_span(1, y));
        let mut area = doubled_area(x, y);
        if self.draws_both_ways() {
            (words, area) = (area.simd_lt(0.0).select(words | SEEN_FROM_BEHIND, words), area.abs());
        }
        live &= left.simd_le(right) & top.simd_le(bottom) & area.simd_gt(0.0);
        if !self.viewport.multisample {
            live &= !misses_all_centres(x, y, [left, top], words);
        }
        (words, live)
    }

    /// The triangles of any sixteen words.
    #[inline(always)]
    pub fn assemble<S: Simd>(&self, simd: S, listed: &[i32; LANES]) -> Triangles<S> {
        let words = i32x16::load_array_ref(simd, listed);
        let mut places = Places {
            vectors: [words & 0xFF, words >> 8 & 0xFF, words >> 16 & 0xFF],
            one: |corner: usize, lane: usize| listed[lane].to_le_bytes()[corner],
        };
        let (mut x, mut y) = (places.fetch(&self.patch.x), places.fetch(&self.patch.y));
        let (mut depth, mut corners) = (places.fetch(&self.patch.depth), words);
        if self.shape != Topology::Triangle {
            self.thicken(words, &mut x, &mut y);
        }
        if self.draws_both_ways() {
            let reversed = (words & SEEN_FROM_BEHIND).simd_ne(0);
            for values in [&mut x, &mut y, &mut depth, &mut places.vectors] {
                (values[1], values[2]) = (reversed.select(values[2], values[1]), reversed.select(values[1], values[2]));
            }
            corners = places.word() | words & if self.shape == Topology::Triangle { SEEN_FROM_BEHIND } else { 0 };
        }
        Triangles { x, y, depth, corners }
    }

    fn draws_both_ways(&self) -> bool {
        !self.state.cull_back || self.shape != Topology::Triangle
    }

    /// Moves the corners of each pair of triangles out from a line's ends, or from a point, to a parallelogram's.
    #[inline(always)]
    fn thicken<S: Simd>(&self, words: i32x16<S>, x: &mut [i32x16<S>; 3], y: &mut [i32x16<S>; 3]) {
        let simd = x[0].simd;
        let radius = (self.state.line_width.clamp(0.0, MAX_PEN) * HALF_PIXEL as f32) as i32;
        let (zero, radius) = (i32x16::splat(simd, 0), i32x16::splat(simd, radius));
        // Corner 0 is the start and corner 2 the end. Corner 1 is the end in one half and the start in the other.
        let first = (words & SECOND_HALF).simd_eq(0);
        if self.shape == Topology::Point {
            *x = [x[0] - radius, first.select(x[1] + radius, x[1] - radius), x[2] + radius];
        }
        let wide = float(x[2] - x[0]).abs().simd_ge(float(y[2] - y[0]).abs());
        for (values, step) in [(x, wide.select(zero, radius)), (y, wide.select(radius, zero))] {
            *values = [values[0] - step, values[1] + step, first.select(values[2] - step, values[2] + step)];
        }
    }
}

/// Which triangles are under two pixels each way, and miss the four centres from pixel `first` on.
#[inline(always)]
fn misses_all_centres<S: Simd>(
    x: [i32x16<S>; 3],
    y: [i32x16<S>; 3],
    first: [i32x16<S>; 2],
    words: i32x16<S>,
) -> mask32x16<S> {
    let (mut from_centre, mut extent) = ([x, y], i32x16::splat(words.simd, 0));
    for ([a, b, c], first) in from_centre.iter_mut().zip(first) {
        extent |= (*a).max(*b).max(*c) - (*a).min(*b).min(*c);
        let centre = (first << SUBPIXEL_BITS) + HALF_PIXEL;
        (*a, *b, *c) = (*a - centre, *b - centre, *c - centre);
    }
    // A centre is outside if any edge's function is negative. `reversed` is -1 where the functions must be negated.
    let ([x, y], reversed) = (from_centre, (words << SEEN_FROM_BEHIND.leading_zeros()) >> 31);
    let mut outside = [i32x16::splat(words.simd, 0); 4];
    for (from, to) in [(0, 1), (1, 2), (2, 0)] {
        let here = x[from] * y[to] - x[to] * y[from] + reversed;
        let (right, down) = ((y[from] - y[to]) << SUBPIXEL_BITS, (x[to] - x[from]) << SUBPIXEL_BITS);
        for (outside, value) in outside.iter_mut().zip([here, here + right, here + down, here + right + down]) {
            *outside |= value ^ reversed;
        }
    }
    extent.simd_lt(2 * SUBPIXELS) & (outside[0] & outside[1] & outside[2] & outside[3]).simd_lt(0)
}

#[inline(always)]
fn widen<S: Simd>(simd: S, bytes: &[u8; LANES]) -> i32x16<S> {
    i32x16::from_fn(simd, |lane| i32::from(bytes[lane]))
}

/// The places in a patch of sixteen triangles' corners, both as vectors and one by one.
struct Places<S: Simd, F> {
    vectors: [i32x16<S>; 3],
    one: F,
}

impl<S: Simd, F: Fn(usize, usize) -> u8> Places<S, F> {
    #[inline(always)]
    fn word(&self) -> i32x16<S> {
        self.vectors[0] | self.vectors[1] << 8 | self.vectors[2] << 16
    }

    #[inline(always)]
    fn fetch(&self, row: &VaryingRow) -> [i32x16<S>; 3] {
        let (simd, mut fetched) = (self.vectors[0].simd, self.vectors);
        if is_one_register(simd) {
            let mut values = [Lanes::default(); 4];
            for (chunk, values) in values.iter_mut().enumerate() {
                *values = row.load(simd, chunk).bitcast::<i32x16<S>>().into();
            }
            let values = &values;
            return [lookup64(values, fetched[0]), lookup64(values, fetched[1]), lookup64(values, fetched[2])];
        }

        for (corner, fetched) in fetched.iter_mut().enumerate() {
            *fetched = i32x16::from_fn(simd, |lane| {
                row.0[usize::from((self.one)(corner, lane)) % CLUSTER_VERTICES].to_bits() as i32
            });
        }
        fetched
    }
}
