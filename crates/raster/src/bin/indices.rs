//! The form in which primitives arrive: byte indices into a cluster's vertices, sixteen triangles to a packet.

use crate::bin::cluster::CLUSTER_VERTICES;
use crate::simd::lanes::LANES;

/// The kind of the primitives in an [`IndexPacket`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Topology {
    /// Covers the samples inside it, and those on its top and left edges.
    Triangle,
    /// A parallelogram that reaches half the line width to each side, along the line's minor axis.
    Line,
    /// A square whose side is the line width.
    Point,
}

impl Topology {
    /// The topology that draws a polygon of `count` vertices.
    pub fn of_polygon(count: usize) -> Self {
        match count {
            ..=1 => Self::Point,
            2 => Self::Line,
            _ => Self::Triangle,
        }
    }

    /// How many vertices one primitive has.
    pub fn vertex_count(self) -> usize {
        match self {
            Self::Triangle => 3,
            Self::Line => 2,
            Self::Point => 1,
        }
    }
}

/// Up to sixteen triangles, or eight lines or points of two triangles each, as indices into a
/// [`ScreenCluster`](crate::bin::ScreenCluster).
#[derive(Clone, Copy, Debug, Default)]
pub struct IndexPacket {
    /// For each corner, its vertex in each triangle.
    pub(crate) corners: [[u8; LANES]; 3],
    /// How many triangles there are.
    pub(crate) len: u8,
}

impl IndexPacket {
    /// The packet of up to sixteen `triangles`.
    #[inline]
    pub fn of_triangles(triangles: &[[u8; 3]]) -> Self {
        let mut packet = Self::default();
        for &triangle in triangles {
            packet.push_triangle(triangle);
        }
        packet
    }

    /// Adds a primitive of one, two or three `vertices` to the last of `packets[first..]`, or to a new packet. The
    /// packets from `first` on must all be of one [`Topology`].
    #[inline]
    pub fn append(packets: &mut Vec<Self>, first: usize, vertices: &[u8]) {
        if packets[first..].last().is_none_or(|packet| usize::from(packet.len) == LANES) {
            packets.push(Self::default());
        }
        let last = packets.len() - 1;
        let packet = &mut packets[last];
        match *vertices {
            [] => {}
            [point] => packet.push_line(point, point),
            [a, b, c] => packet.push_triangle([a, b, c]),
            [start, .., end] => packet.push_line(start, end),
        }
    }

    /// The vertices of each primitive, of which `topology` uses the first one, two or three.
    pub fn primitives(&self, topology: Topology) -> impl Iterator<Item = [u8; 3]> {
        let lanes_per_primitive = if topology == Topology::Triangle { 1 } else { 2 };
        (0..usize::from(self.len)).step_by(lanes_per_primitive).map(|lane| self.triangle(lane))
    }

    /// The vertices of the triangle in one lane.
    #[inline]
    pub fn triangle(&self, lane: usize) -> [u8; 3] {
        let [a, b, c] = &self.corners;
        [a[lane], b[lane], c[lane]]
    }

    /// Adds two triangles of no area, which primitive assembly widens into a parallelogram.
    #[inline]
    fn push_line(&mut self, start: u8, end: u8) {
        self.push_triangle([start, end, end]);
        self.push_triangle([start, end, start]);
    }

    #[inline]
    fn push_triangle(&mut self, vertices: [u8; 3]) {
        for (corner, vertex) in self.corners.iter_mut().zip(vertices) {
            debug_assert!(usize::from(vertex) < CLUSTER_VERTICES);
            corner[usize::from(self.len)] = vertex;
        }
        self.len += 1;
    }
}
