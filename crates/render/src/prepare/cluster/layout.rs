//! A clustered mesh in memory.
//!
//! Vertices lie in *chunks* of sixteen, with one SIMD vector for each component of each attribute, so the geometry stage
//! loads them without shuffling.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use fearless_simd::{f32x16, prelude::*};
use glam::{Affine2, Vec3, Vec4};
use rastrum_raster::bin::{IndexPacket, Topology};
use rastrum_raster::simd::{LANES, Lanes, prefetch};
use rastrum_scene::Mesh;

use crate::math::sphere::Sphere;
use crate::math::vector::Vec3x16;
use crate::prepare::cluster::blended::BlendedTriangles;

/// Where each attribute starts among a chunk's vectors. A tangent and then a colour, if there are any, follow
/// the texture coordinates, and take four each.
pub(super) const POSITION: usize = 0;
pub(super) const NORMAL: usize = 3;
const UV_SETS: usize = 6;

/// A mesh laid out for drawing.
#[derive(Default)]
pub(crate) struct ClusteredMesh {
    pub parts: Vec<Part>,
    pub clusters: Vec<Cluster>,
    pub attributes: VertexAttributes,
    /// Whether it stands for a [large cloud](crate::prepare::cluster::cloud), and so has a part but no clusters.
    pub is_cloud: bool,
    /// The chunks of every cluster, [`VertexAttributes::stride`] vectors each.
    pub(super) vectors: Vec<Lanes<f32>>,
    pub(super) index_packets: Vec<IndexPacket>,
    /// Whether its positions change from frame to frame, so that nothing may be kept that follows from them.
    pub(super) deforms: bool,
    /// Made when a view first sorts them. Deformed copies share those of their source.
    pub(super) blended: OnceLock<Option<Arc<BlendedTriangles>>>,
}

/// Where a vertex is in a [`ClusteredMesh`]: sixteen times its chunk's first vector, plus its lane.
#[derive(Clone, Copy, Default)]
pub(crate) struct VertexAddress(usize);

impl VertexAddress {
    #[inline(always)]
    pub(super) fn first_vector(self) -> usize {
        self.0 / LANES
    }

    #[inline(always)]
    pub(super) fn lane(self) -> usize {
        self.0 % LANES
    }
}

/// What a mesh's vertices have besides a position and a normal.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct VertexAttributes {
    pub uv_sets: usize,
    /// Only if a material of the mesh needs them, and never in a faceted variant.
    pub has_tangents: bool,
    pub has_colors: bool,
}

/// The primitives of a mesh that have one topology and one material.
#[derive(Clone)]
pub(crate) struct Part {
    pub material: u32,
    pub topology: Topology,
    pub clusters: Range<usize>,
    pub sphere: Sphere,
}

/// Up to 64 vertices and the primitives between them.
#[derive(Clone)]
pub(crate) struct Cluster {
    pub sphere: Sphere,
    pub(super) normal_cone: NormalCone,
    /// How many chunks its vertices fill. The last vertex is repeated to fill the last chunk.
    pub(super) chunks: u8,
    pub(super) first_vector: u32,
    pub(super) index_packets: Range<u32>,
}

/// A cone around the normals of a cluster's triangles.
#[derive(Clone, Copy)]
pub(super) struct NormalCone {
    pub axis: Vec3,
    /// The sine of the widest angle between a normal and the axis; above 1 if that is a right angle or more.
    pub sin_half_angle: f32,
}

impl NormalCone {
    pub const ALL_DIRECTIONS: Self = Self { axis: Vec3::ZERO, sin_half_angle: 2.0 };

    /// The cone about `axis` that holds every normal whose dot product with it is `min_cos` or more.
    #[inline(always)]
    pub fn new(axis: Vec3, min_cos: f32) -> Self {
        /// Covers rounding, which the square root magnifies for a flat cluster.
        const MARGIN: f32 = 0.002;

        let sin_half_angle = if min_cos > 0.0 { (1.0 - min_cos * min_cos).sqrt() + MARGIN } else { 2.0 };
        Self { axis, sin_half_angle }
    }
}

impl VertexAttributes {
    pub(super) fn of(mesh: &Mesh, has_tangents: bool) -> Self {
        Self { uv_sets: mesh.uv_sets().count(), has_tangents, has_colors: !mesh.colors.is_empty() }
    }

    /// How many vectors a chunk has.
    #[inline(always)]
    pub fn stride(self) -> usize {
        self.tangent_start() + 4 * usize::from(self.has_tangents) + 4 * usize::from(self.has_colors)
    }

    /// Where a tangent starts among a chunk's vectors.
    #[inline(always)]
    pub(super) fn tangent_start(self) -> usize {
        UV_SETS + 2 * self.uv_sets
    }
}

impl Cluster {
    #[inline(always)]
    pub fn chunk_count(&self) -> usize {
        usize::from(self.chunks)
    }

    /// Whether `eye`, in homogeneous coordinates of the mesh's space, is certainly behind all of the cluster's triangles.
    #[inline(always)]
    pub fn is_back_facing(&self, eye: Vec4) -> bool {
        let NormalCone { axis, sin_half_angle } = self.normal_cone;
        let from_eye = self.sphere.centre * eye.w - eye.truncate();
        from_eye.dot(axis) > sin_half_angle * from_eye.length() + self.sphere.radius * eye.w && sin_half_angle < 1.0
    }
}

impl ClusteredMesh {
    /// Makes this a copy of `source`, reusing its memory.
    pub(super) fn copy_from(&mut self, source: &Self) {
        self.parts.clone_from(&source.parts);
        self.clusters.clone_from(&source.clusters);
        self.attributes = source.attributes;
        self.vectors.clone_from(&source.vectors);
        self.index_packets.clone_from(&source.index_packets);
        self.deforms = source.deforms;
        self.blended.clone_from(&source.blended);
    }

    /// The corners of each of the primitives of `cluster`, which must be triangles.
    pub(super) fn triangles(&self, cluster: &Cluster) -> impl Iterator<Item = [VertexAddress; 3]> {
        let triangles = self.index_packets(cluster).iter().flat_map(|packet| packet.primitives(Topology::Triangle));
        triangles.map(move |corners| self.addresses(cluster, corners))
    }

    /// The corners of one of the [`triangles`](Self::triangles) of `cluster`.
    #[inline]
    pub fn triangle(&self, cluster: &Cluster, index: usize) -> [VertexAddress; 3] {
        self.addresses(cluster, self.index_packets(cluster)[index / LANES].triangle(index % LANES))
    }

    #[inline]
    fn addresses(&self, cluster: &Cluster, vertices: [u8; 3]) -> [VertexAddress; 3] {
        let stride = self.attributes.stride();
        let first_vector = cluster.first_vector as usize;
        let address = |vertex: usize| VertexAddress((first_vector + vertex / LANES * stride) * LANES + vertex % LANES);
        vertices.map(|vertex| address(vertex.into()))
    }

    #[inline]
    pub(super) fn position(&self, vertex: VertexAddress) -> Vec3 {
        let rows = &self.vectors[vertex.first_vector() + POSITION..][..3];
        Vec3::new(rows[0][vertex.lane()], rows[1][vertex.lane()], rows[2][vertex.lane()])
    }

    #[inline(always)]
    pub fn chunk<S: Simd>(&self, simd: S, cluster: &Cluster, chunk: usize) -> VertexChunk<'_, S> {
        let stride = self.attributes.stride();
        let vectors = &self.vectors[cluster.first_vector as usize + chunk * stride..][..stride];
        VertexChunk { simd, vectors, tangent_start: self.attributes.tangent_start() }
    }

    #[inline(always)]
    pub fn index_packets(&self, cluster: &Cluster) -> &[IndexPacket] {
        &self.index_packets[cluster.index_packets.start as usize..cluster.index_packets.end as usize]
    }

    /// Asks for a cluster's vertices and indices to be brought into the cache.
    #[inline(always)]
    pub fn prefetch<S: Simd>(&self, simd: S, cluster: &Cluster) {
        let vectors = cluster.chunk_count() * self.attributes.stride();
        prefetch(simd, &self.vectors[cluster.first_vector as usize..][..vectors]);
        prefetch(simd, self.index_packets(cluster));
    }
}

/// Sixteen vertices of a cluster.
#[derive(Clone, Copy)]
pub(crate) struct VertexChunk<'a, S> {
    simd: S,
    vectors: &'a [Lanes<f32>],
    tangent_start: usize,
}

impl<S: Simd> VertexChunk<'_, S> {
    #[inline(always)]
    pub fn position(self) -> Vec3x16<S> {
        Vec3x16::new(self.load(POSITION))
    }

    /// Of unit length, or zero.
    #[inline(always)]
    pub fn normal(self) -> Vec3x16<S> {
        Vec3x16::new(self.load(NORMAL))
    }

    /// One set of texture coordinates, which the mesh must have, after `transform`.
    #[inline(always)]
    pub fn uv(self, set: usize, transform: &Affine2) -> [f32x16<S>; 2] {
        let [u, v] = self.load(UV_SETS + 2 * set);
        let Affine2 { matrix2, translation } = transform;
        [
            u * matrix2.x_axis.x + v * matrix2.y_axis.x + translation.x,
            u * matrix2.x_axis.y + v * matrix2.y_axis.y + translation.y,
        ]
    }

    /// The tangent, which the mesh must have: x, y and z of unit length, and a w of 1 or -1. The bitangent is the normal
    /// cross the tangent, times w, and points where v falls. A vertex whose materials need no tangent may have zeros.
    #[inline(always)]
    pub fn tangent(self) -> [f32x16<S>; 4] {
        self.load(self.tangent_start)
    }

    /// Red, green, blue and alpha, which the mesh must have.
    #[inline(always)]
    pub fn color(self) -> [f32x16<S>; 4] {
        self.load(self.vectors.len() - 4)
    }

    #[inline(always)]
    fn load<const N: usize>(self, first: usize) -> [f32x16<S>; N] {
        let mut components = [f32x16::splat(self.simd, 0.0); N];
        for (component, vector) in components.iter_mut().zip(&self.vectors[first..first + N]) {
            *component = vector.load(self.simd);
        }
        components
    }
}
