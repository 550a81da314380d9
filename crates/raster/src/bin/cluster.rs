//! The form in which primitives arrive: few enough vertices to look up with register permutes.

use fearless_simd::{f32x16, i32x16, prelude::*};

use crate::screen::{GUARD_BAND, MAX_SIDE, SUBPIXELS};
use crate::simd::lanes::LANES;

/// The most vertices in a [`ScreenCluster`].
pub const CLUSTER_VERTICES: usize = 64;

/// One value for each vertex of a patch.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct VaryingRow(pub [f32; CLUSTER_VERTICES]);

impl Default for VaryingRow {
    fn default() -> Self {
        Self([0.0; CLUSTER_VERTICES])
    }
}

impl VaryingRow {
    /// The values of vertices `16 * chunk` onwards.
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, chunk: usize) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.0.as_chunks().0[chunk % 4])
    }

    /// Sets them.
    #[inline(always)]
    pub fn store<S: Simd>(&mut self, chunk: usize, values: f32x16<S>) {
        self.0.as_chunks_mut().0[chunk % 4] = values.to_array();
    }
}

/// The x of a vertex that is not finite, or lies beyond the guard band. It is far enough from the ends of `i32` for
/// nothing to wrap it round.
pub(crate) const UNUSABLE: i32 = -(1 << 30);

/// The screen positions of up to 64 vertices.
#[derive(Clone, Default)]
pub struct ScreenCluster {
    /// The bits of `i32`s, in subpixels.
    pub(crate) x: VaryingRow,
    pub(crate) y: VaryingRow,
    pub(crate) depth: VaryingRow,
}

impl ScreenCluster {
    /// Places vertices `16 * chunk` onwards, snapping `x` and `y` to 1/256 pixel.
    #[inline(always)]
    pub fn set_positions<S: Simd>(&mut self, chunk: usize, x: f32x16<S>, y: f32x16<S>, depth: f32x16<S>) {
        const MIDDLE: f32 = (MAX_SIDE / 2) as f32;
        const REACH: f32 = MIDDLE + GUARD_BAND as f32;
        let usable = (x - MIDDLE).abs().simd_le(REACH) & (y - MIDDLE).abs().simd_le(REACH) & depth.is_finite();
        let unusable = i32x16::splat(x.simd, UNUSABLE);
        for (row, at) in [(&mut self.x, x), (&mut self.y, y)] {
            row.store(chunk, usable.select((at * SUBPIXELS as f32).round_ties_even().to_int(), unusable).bitcast());
        }
        self.depth.store(chunk, depth);
    }
}

/// The kind of the primitives in a [`IndexPacket`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Topology {
    /// Covers the samples inside it, and those on its top and left edges.
    Triangle,
    /// A parallelogram that reaches half a pen's width either way along the axis on which the line is shorter.
    Line,
    /// A square as wide as the pen.
    Point,
}

impl Topology {
    /// The shape that draws a polygon of `count` corners.
    pub fn of_polygon(count: usize) -> Self {
        match count {
            ..=1 => Self::Point,
            2 => Self::Line,
            _ => Self::Triangle,
        }
    }

    /// How many vertices one has.
    pub fn vertex_count(self) -> usize {
        match self {
            Self::Triangle => 3,
            Self::Line => 2,
            Self::Point => 1,
        }
    }
}

/// Sixteen triangles, or eight lines or points as two triangles each, by their vertices' places in a [`ScreenCluster`].
#[derive(Clone, Copy, Debug, Default)]
pub struct IndexPacket {
    pub(crate) corners: [[u8; LANES]; 3],
    pub(crate) lanes: u8,
}

impl IndexPacket {
    /// Adds a primitive of one, two or three corners to the last of `groups[first..]`, or to a new group. The groups
    /// from `first` on must all be of one [`Topology`].
    #[inline]
    pub fn append(groups: &mut Vec<Self>, first: usize, corners: &[u8]) {
        if groups[first..].last().is_none_or(|group| usize::from(group.lanes) == LANES) {
            groups.push(Self::default());
        }
        let last = groups.len() - 1;
        match *corners {
            [a, b, c] => groups[last].push([a, b, c]),
            [a, .., b] | [a @ b] => {
                groups[last].push([a, b, b]);
                groups[last].push([a, b, a]);
            }
            [] => {}
        }
    }

    /// The corners of each primitive, of which a [`Topology`] uses the first one, two or three.
    pub fn primitives(&self, shape: Topology) -> impl Iterator<Item = [u8; 3]> {
        let lanes = (0..usize::from(self.lanes)).step_by(if shape == Topology::Triangle { 1 } else { 2 });
        lanes.map(|lane| [self.corners[0][lane], self.corners[1][lane], self.corners[2][lane]])
    }

    #[inline]
    fn push(&mut self, triangle: [u8; 3]) {
        for (row, corner) in self.corners.iter_mut().zip(triangle) {
            debug_assert!(usize::from(corner) < CLUSTER_VERTICES);
            row[usize::from(self.lanes)] = corner;
        }
        self.lanes += 1;
    }
}
