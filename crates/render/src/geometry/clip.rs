//! Sutherland-Hodgman clipping at the near and far planes and the guard band.
//!
//! Few clusters need it, so it is scalar, in `f64`. Its output goes through the same projection as everything else, and
//! an edge is always cut from its inner end, so neighbouring triangles still meet exactly.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use glam::{DVec3, Vec4};
use rastrum_raster::bin::{Bins, CLUSTER_VERTICES, IndexPacket, ScreenCluster, Topology, VaryingRow, clip_polygon};
use rastrum_raster::simd::{LANES, Lanes};

use crate::geometry::frustum::{ClipPlane, Frustum};
use crate::math::vector::Vec3x16;

/// The most values that a vertex carries to a fragment shader: a colour, a normal, a position, a tangent, a scale, and
/// seven pairs of texture coordinates.
pub(crate) const MAX_VARYINGS: usize = 29;

/// A vertex's fields are x, y and z in clip space, and then its varyings.
const POSITION_FIELDS: usize = 3;
const FIELDS: usize = POSITION_FIELDS + MAX_VARYINGS;

type Vertex = [f64; FIELDS];

/// The vertices of a cluster that crosses a clip plane.
#[derive(Default)]
pub(crate) struct UnclippedCluster {
    /// A row for each field.
    rows: [VaryingRow; FIELDS],
    outcodes: [Lanes<i32>; CLUSTER_VERTICES / LANES],
    /// How many of `rows` are in use.
    field_count: usize,
    /// How many of the first varyings are the bits of a [`ColorQ15`](rastrum_raster::simd::ColorQ15).
    pub packed_colors: usize,
}

impl UnclippedCluster {
    #[inline(always)]
    pub fn set_chunk<S: Simd>(&mut self, chunk: usize, clip: Vec3x16<S>, outcodes: Lanes<i32>) {
        self.outcodes[chunk] = outcodes;
        for (row, coordinate) in self.rows.iter_mut().zip(clip.to_array()) {
            row.store(chunk, coordinate);
        }
    }

    #[inline(always)]
    pub fn varyings_mut(&mut self, count: usize) -> &mut [VaryingRow] {
        self.field_count = POSITION_FIELDS + count;
        &mut self.rows[POSITION_FIELDS..self.field_count]
    }

    #[inline(always)]
    fn outcode(&self, vertex: u8) -> i32 {
        let vertex = usize::from(vertex) % CLUSTER_VERTICES;
        self.outcodes[vertex / LANES][vertex % LANES]
    }

    #[inline(always)]
    fn vertex(&self, vertex: u8) -> impl ExactSizeIterator<Item = f32> {
        self.rows[..self.field_count].iter().map(move |row| row.0[usize::from(vertex) % CLUSTER_VERTICES])
    }
}

/// Clips primitives one at a time, and gathers what is left of them into new clusters for binning.
#[derive(Default)]
pub(crate) struct Clipper {
    polygon: ClipPolygon,
    /// The gathered vertices, a row for each field.
    rows: [VaryingRow; FIELDS],
    vertex_count: usize,
    /// Of the gathered primitives; `None` if there are none.
    topology: Option<Topology>,
    index_packets: Vec<IndexPacket>,
    screen: ScreenCluster,
}

impl Clipper {
    /// Bins what is inside `frustum` of a cluster's primitives, in their order.
    #[inline(never)]
    #[simd]
    pub fn bin_cluster<S: Simd>(
        &mut self,
        simd: S,
        frustum: &Frustum,
        cluster: &UnclippedCluster,
        topology: Topology,
        index_packets: &[IndexPacket],
        bins: &mut Bins,
    ) {
        for primitive in index_packets.iter().flat_map(|packet| packet.primitives(topology)) {
            let corners = &primitive[..topology.vertex_count()];
            let mut outside_all = !0;
            let mut outside_any = 0;
            for &corner in corners {
                outside_all &= cluster.outcode(corner);
                outside_any |= cluster.outcode(corner);
            }
            if outside_all != 0 {
                continue;
            }
            self.polygon.load(corners.iter().map(|&corner| cluster.vertex(corner)), cluster.packed_colors);
            if outside_any & ClipPlane::OUTCODE_BITS != 0 {
                self.polygon.clip(frustum);
            }
            self.gather_polygon(simd, frustum, topology, bins);
        }
        self.flush(simd, frustum, bins);
    }

    /// Gathers one point, line or triangle whose vertices are x, y and z in clip space and one varying. The caller must
    /// [`flush`](Self::flush) before the draw changes.
    #[inline(always)]
    pub fn add_primitive<S: Simd>(&mut self, simd: S, frustum: &Frustum, vertices: &[Vec4], bins: &mut Bins) {
        let topology = Topology::of_polygon(vertices.len());
        if !vertices.iter().all(|&vertex| frustum.contains(vertex)) {
            self.polygon.load_with_one_varying(vertices.iter().copied());
            self.polygon.clip(frustum);
            return self.gather_polygon(simd, frustum, topology, bins);
        }
        let first = self.allocate(simd, frustum, topology, vertices.len(), bins);
        for (index, vertex) in (usize::from(first)..).zip(vertices) {
            for (row, value) in self.rows.iter_mut().zip(vertex.to_array()) {
                row.0[index % CLUSTER_VERTICES] = value;
            }
        }
        IndexPacket::append(&mut self.index_packets, 0, &[first, first + 1, first + 2][..vertices.len()]);
    }

    /// Projects and bins what has been gathered.
    #[inline(never)]
    #[simd]
    pub fn flush<S: Simd>(&mut self, simd: S, frustum: &Frustum, bins: &mut Bins) {
        let Some(topology) = self.topology.take() else { return };
        let [x, y, z, varyings @ ..] = &self.rows;
        for chunk in 0..self.vertex_count.div_ceil(LANES) {
            let clip = Vec3x16::new([x.load(simd, chunk), y.load(simd, chunk), z.load(simd, chunk)]);
            frustum.project(clip, &mut self.screen, chunk);
        }
        if let Some(rows) = bins.add(simd, &self.screen, topology, &self.index_packets) {
            rows.copy_from_slice(&varyings[..rows.len()]);
        }
        self.vertex_count = 0;
        self.index_packets.clear();
    }

    /// Makes room for `count` more vertices, and returns the index of the first.
    #[inline(always)]
    fn allocate<S: Simd>(
        &mut self,
        simd: S,
        frustum: &Frustum,
        topology: Topology,
        count: usize,
        bins: &mut Bins,
    ) -> u8 {
        if self.vertex_count + count > CLUSTER_VERTICES || self.topology != Some(topology) {
            self.flush(simd, frustum, bins);
        }
        let first = self.vertex_count;
        self.vertex_count += count;
        self.topology = Some(topology);
        first as u8
    }

    /// Gathers the clipped polygon, as a fan if it is a face.
    #[inline(always)]
    fn gather_polygon<S: Simd>(&mut self, simd: S, frustum: &Frustum, topology: Topology, bins: &mut Bins) {
        let count = self.polygon.vertices.len();
        if count < topology.vertex_count() {
            return;
        }
        let first = self.allocate(simd, frustum, topology, count, bins);
        for (index, vertex) in (usize::from(first)..).zip(&self.polygon.vertices) {
            for (field, (row, &value)) in self.rows[..self.polygon.field_count].iter_mut().zip(vertex).enumerate() {
                let is_packed = self.polygon.packed_fields.contains(&field);
                row.0[index % CLUSTER_VERTICES] = if is_packed { f32::from_bits(value as u32) } else { value as f32 };
            }
        }
        if topology == Topology::Triangle {
            for last in first + 2..first + count as u8 {
                IndexPacket::append(&mut self.index_packets, 0, &[first, last - 1, last]);
            }
        } else {
            IndexPacket::append(&mut self.index_packets, 0, &[first, first + 1][..topology.vertex_count()]);
        }
    }
}

/// A point, a line or a convex polygon in clip space, and the memory to clip it with.
#[derive(Default)]
pub(crate) struct ClipPolygon {
    vertices: Vec<Vertex>,
    scratch: Vec<Vertex>,
    /// How many of a vertex's fields are in use.
    field_count: usize,
    /// The fields that hold a 32-bit integer, with a colour channel in each half.
    packed_fields: Range<usize>,
}

impl ClipPolygon {
    /// Takes vertices that are x, y and z in clip space and one varying.
    pub fn load_with_one_varying(&mut self, vertices: impl Iterator<Item = Vec4>) {
        self.load(vertices.map(|vertex| vertex.to_array().into_iter()), 0);
    }

    /// Clips at every plane, not only those crossed: a cut at the near plane can end far outside the guard band.
    #[inline(never)]
    pub fn clip(&mut self, frustum: &Frustum) {
        for plane in ClipPlane::ALL {
            clip_polygon(
                &mut self.vertices,
                &mut self.scratch,
                |vertex| frustum.signed_distance(plane, DVec3::from_slice(vertex)),
                |inner, outer, t| interpolate(inner, outer, t, self.packed_fields.clone()),
            );
        }
    }

    /// The vertices' positions in clip space.
    pub fn positions(&self) -> impl Iterator<Item = DVec3> {
        self.vertices.iter().map(|vertex| DVec3::from_slice(vertex))
    }

    fn load(&mut self, vertices: impl Iterator<Item = impl ExactSizeIterator<Item = f32>>, packed_colors: usize) {
        self.packed_fields = POSITION_FIELDS..POSITION_FIELDS + packed_colors;
        self.vertices.clear();
        for fields in vertices {
            self.field_count = fields.len();
            let vertex = self.vertices.push_mut([0.0; FIELDS]);
            for (field, (slot, value)) in vertex.iter_mut().zip(fields).enumerate() {
                *slot = if self.packed_fields.contains(&field) { value.to_bits().into() } else { value.into() };
            }
        }
    }
}

fn interpolate(inner: &Vertex, outer: &Vertex, t: f64, packed_fields: Range<usize>) -> Vertex {
    let lerp = |from: f64, to: f64| from + (to - from) * t;
    let mut vertex: Vertex = std::array::from_fn(|field| lerp(inner[field], outer[field]));
    for field in packed_fields {
        let lerp_half = |shift: u32| {
            let channel = |end: &Vertex| f64::from(end[field] as u32 >> shift & 0xFFFF);
            (lerp(channel(inner), channel(outer)).round() as u32) << shift
        };
        vertex[field] = (lerp_half(0) | lerp_half(16)).into();
    }
    vertex
}
