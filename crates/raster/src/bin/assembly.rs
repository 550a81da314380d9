//! Primitive assembly and culling: from indices to screen triangles, less those that can cover no sample.
//!
//! A triangle passes from culling to assembly as one *index word*: its three vertex indices, a byte each, and flags.
//! Most triangles are culled, and compacting words is far cheaper than compacting corners.

use fearless_simd::{i32x16, mask32x16, prelude::*};

use crate::bin::cluster::{CLUSTER_CHUNKS, CLUSTER_VERTICES, ScreenCluster, UNUSABLE, VaryingRow};
use crate::bin::indices::{IndexPacket, Topology};
use crate::bin::micro::{MicroTriangles, are_micro};
use crate::bin::packet::{BACK_FACING, ORDINAL_SHIFT};
use crate::screen::{
    Bounds, HALF_PIXEL, SAMPLES_AND_CENTRE, SUBPIXEL_BITS, SUBPIXELS, Viewport, doubled_area, max3, min3, sample_offset,
};
use crate::simd::lanes::{LANE_INDICES, LANES, Lanes, is_one_register, to_float};
use crate::simd::permute::lookup64;
use crate::state::DrawState;

/// The widest line, in pixels: what is left of the bounds that [`GUARD_BAND`](crate::GUARD_BAND) explains.
const MAX_LINE_WIDTH: f32 = 256.0;

/// The flag of a triangle that runs counter-clockwise. Assembly swaps two of its corners, and it is then back-facing.
const COUNTER_CLOCKWISE: i32 = BACK_FACING;
/// The flag of the second of a line's or a point's two triangles, which is the lowest bit of its ordinal.
const SECOND_HALF: i32 = 1 << ORDINAL_SHIFT;

/// Sixteen assembled triangles, with the fields of a [`Packet`](crate::bin::packet::Packet).
pub(crate) struct Triangles<S: Simd> {
    pub x: [i32x16<S>; 3],
    pub y: [i32x16<S>; 3],
    pub depth: [i32x16<S>; 3],
    pub index_words: i32x16<S>,
}

/// Culls and assembles the primitives of one cluster.
#[derive(Clone, Copy)]
pub(crate) struct Assembler<'a> {
    pub cluster: &'a ScreenCluster,
    pub viewport: Viewport,
    pub topology: Topology,
    pub state: DrawState,
}

impl Assembler<'_> {
    /// Returns the index words of a packet's triangles, and which of them survive culling. `index` is the packet's
    /// among those of its cluster.
    #[inline(always)]
    pub fn cull<S: Simd>(&self, simd: S, packet: &IndexPacket, index: usize) -> (i32x16<S>, mask32x16<S>) {
        // Taking the corners in this order makes front faces clockwise.
        let [a, b, c] = &packet.corners;
        let corners = if self.state.mirrored && self.topology == Topology::Triangle { [a, b, c] } else { [a, c, b] };
        let indices = VertexIndices {
            vectors: [widen(simd, corners[0]), widen(simd, corners[1]), widen(simd, corners[2])],
            scalar: |corner: usize, lane: usize| corners[corner][lane],
        };
        let mut words = indices.to_words() | (LANE_INDICES.load(simd) + (index * LANES) as i32) << ORDINAL_SHIFT;
        let mut x = indices.gather(&self.cluster.x);
        let mut y = indices.gather(&self.cluster.y);

        let mut survives = LANE_INDICES.load(simd).simd_lt(i32::from(packet.len));
        survives &= min3(x).simd_gt(UNUSABLE);
        if self.topology != Topology::Triangle {
            self.widen_lines(words, &mut x, &mut y);
        }

        let bounds = self.viewport.pixel_bounds(x, y);
        let mut area = doubled_area(x, y);
        if self.keeps_both_windings() {
            words = area.simd_lt(0.0).select(words | COUNTER_CLOCKWISE, words);
            area = area.abs();
        }
        survives &= bounds.left.simd_le(bounds.right) & bounds.top.simd_le(bounds.bottom) & area.simd_gt(0.0);
        if !self.viewport.multisample {
            survives &= !falls_between_centres(x, y, bounds, words);
        } else if (survives & are_micro(x, y)).any_true() {
            survives &= !falls_between_samples(x, y, words);
        }
        (words, survives)
    }

    /// The clockwise triangles of any sixteen index words from [`cull`](Self::cull).
    #[inline(always)]
    pub fn assemble<S: Simd>(&self, simd: S, survivors: &[i32; LANES]) -> Triangles<S> {
        let words = i32x16::load_array_ref(simd, survivors);
        let mut indices = VertexIndices {
            vectors: [words & 0xFF, words >> 8 & 0xFF, words >> 16 & 0xFF],
            scalar: |corner: usize, lane: usize| survivors[lane].to_le_bytes()[corner],
        };
        let mut x = indices.gather(&self.cluster.x);
        let mut y = indices.gather(&self.cluster.y);
        let mut depth = indices.gather(&self.cluster.depth);
        if self.topology != Topology::Triangle {
            self.widen_lines(words, &mut x, &mut y);
        }

        let mut index_words = words;
        if self.keeps_both_windings() {
            let is_reversed = (words & COUNTER_CLOCKWISE).simd_ne(0);
            for corners in [&mut x, &mut y, &mut depth, &mut indices.vectors] {
                *corners = reversed_where(is_reversed, *corners);
            }
            // Lines and points have no back.
            let kept_flags = if self.topology == Topology::Triangle { BACK_FACING | !0 << ORDINAL_SHIFT } else { 0 };
            index_words = indices.to_words() | (words & kept_flags);
        }
        Triangles { x, y, depth, index_words }
    }

    #[inline(always)]
    fn keeps_both_windings(&self) -> bool {
        !self.state.cull_back || self.topology != Topology::Triangle
    }

    /// Moves the corners of each pair of triangles out from a line's ends, or from a point, to a parallelogram's.
    ///
    /// Corner 0 is the line's start and corner 2 its end. Corner 1 is the end in one half and the start in the other.
    #[inline(always)]
    fn widen_lines<S: Simd>(&self, words: i32x16<S>, x: &mut [i32x16<S>; 3], y: &mut [i32x16<S>; 3]) {
        let simd = words.simd;
        let radius = i32x16::splat(simd, line_radius(self.state.line_width));
        let is_first_half = (words & SECOND_HALF).simd_eq(0);
        if self.topology == Topology::Point {
            // A point is a horizontal line as long as it is wide.
            *x = [x[0] - radius, is_first_half.select(x[1] + radius, x[1] - radius), x[2] + radius];
        }

        let is_x_major = to_float(x[2] - x[0]).abs().simd_ge(to_float(y[2] - y[0]).abs());
        let zero = i32x16::splat(simd, 0);
        let offset_x = is_x_major.select(zero, radius);
        let offset_y = is_x_major.select(radius, zero);
        *x = [x[0] - offset_x, x[1] + offset_x, is_first_half.select(x[2] - offset_x, x[2] + offset_x)];
        *y = [y[0] - offset_y, y[1] + offset_y, is_first_half.select(y[2] - offset_y, y[2] + offset_y)];
    }
}

/// How many subpixels a line or a point that is `width` pixels wide reaches to each side.
#[inline(always)]
pub(crate) fn line_radius(width: f32) -> i32 {
    (width.clamp(0.0, MAX_LINE_WIDTH) * HALF_PIXEL as f32) as i32
}

/// Small-triangle culling: which triangles are under two pixels on each axis, and miss the 2x2 pixel centres at the top
/// left of their `bounds`.
#[inline(always)]
fn falls_between_centres<S: Simd>(
    x: [i32x16<S>; 3],
    y: [i32x16<S>; 3],
    bounds: Bounds<S>,
    words: i32x16<S>,
) -> mask32x16<S> {
    let extent = (max3(x) - min3(x)) | (max3(y) - min3(y));
    let x = relative_to_centre(x, bounds.left);
    let y = relative_to_centre(y, bounds.top);

    // -1 where the edge functions must be negated, which `(value - 1) ^ -1` does, and 0 elsewhere.
    let negation = (words << COUNTER_CLOCKWISE.leading_zeros()) >> 31;
    // A centre's sign bit is set once any edge function is negative there.
    let mut outside = [i32x16::splat(words.simd, 0); 4];
    for (start, end) in [(0, 1), (1, 2), (2, 0)] {
        let top_left = x[start] * y[end] - x[end] * y[start] + negation;
        let step_x = (y[start] - y[end]) << SUBPIXEL_BITS;
        let step_y = (x[end] - x[start]) << SUBPIXEL_BITS;
        let values = [top_left, top_left + step_x, top_left + step_y, top_left + step_x + step_y];
        for (outside, value) in outside.iter_mut().zip(values) {
            *outside |= value ^ negation;
        }
    }
    extent.simd_lt(2 * SUBPIXELS) & (outside[0] & outside[1] & outside[2] & outside[3]).simd_lt(0)
}

/// Small-triangle culling under MSAA: which are micro-triangles that cover no sample and no pixel's centre.
#[inline(always)]
fn falls_between_samples<S: Simd>(x: [i32x16<S>; 3], y: [i32x16<S>; 3], words: i32x16<S>) -> mask32x16<S> {
    let is_reversed = (words & COUNTER_CLOCKWISE).simd_ne(0);
    let triangles = MicroTriangles::new(reversed_where(is_reversed, x), reversed_where(is_reversed, y));
    let mut misses_all = are_micro(x, y);
    for sample in 0..SAMPLES_AND_CENTRE {
        misses_all &= !triangles.covers(sample_offset::<SAMPLES_AND_CENTRE>(sample));
    }
    misses_all
}

/// A value at each corner, with the last two swapped in some lanes.
#[inline(always)]
fn reversed_where<S: Simd>(is_reversed: mask32x16<S>, [first, second, third]: [i32x16<S>; 3]) -> [i32x16<S>; 3] {
    [first, is_reversed.select(third, second), is_reversed.select(second, third)]
}

/// One subpixel coordinate of three corners, measured from the centre of `pixel`.
#[inline(always)]
fn relative_to_centre<S: Simd>([a, b, c]: [i32x16<S>; 3], pixel: i32x16<S>) -> [i32x16<S>; 3] {
    let centre = (pixel << SUBPIXEL_BITS) + HALF_PIXEL;
    [a - centre, b - centre, c - centre]
}

#[inline(always)]
fn widen<S: Simd>(simd: S, bytes: &[u8; LANES]) -> i32x16<S> {
    i32x16::from_fn(simd, |lane| i32::from(bytes[lane]))
}

/// The vertex indices of sixteen triangles in two forms, since instruction sets differ in which they gather faster by.
struct VertexIndices<S: Simd, F> {
    /// By corner.
    vectors: [i32x16<S>; 3],
    /// Reads the index for a corner and a lane from memory.
    scalar: F,
}

impl<S: Simd, F: Fn(usize, usize) -> u8> VertexIndices<S, F> {
    #[inline(always)]
    fn to_words(&self) -> i32x16<S> {
        self.vectors[0] | self.vectors[1] << 8 | self.vectors[2] << 16
    }

    /// The bits of `row`'s value at each corner.
    #[inline(always)]
    fn gather(&self, row: &VaryingRow) -> [i32x16<S>; 3] {
        let [a, b, c] = self.vectors;
        let simd = a.simd;
        if is_one_register(simd) {
            let mut table = [Lanes::default(); CLUSTER_CHUNKS];
            for (chunk, values) in table.iter_mut().enumerate() {
                *values = row.load(simd, chunk).bitcast::<i32x16<S>>().into();
            }
            return [lookup64(&table, a), lookup64(&table, b), lookup64(&table, c)];
        }

        let mut gathered = self.vectors;
        for (corner, values) in gathered.iter_mut().enumerate() {
            *values = i32x16::from_fn(simd, |lane| {
                let vertex = usize::from((self.scalar)(corner, lane));
                row.0[vertex % CLUSTER_VERTICES].to_bits() as i32
            });
        }
        gathered
    }
}
