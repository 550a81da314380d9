//! The clusters of a mesh at rest, with what deforms each chunk of their vertices.
//!
//! Neighbouring vertices follow the same few joints, so a chunk lists those, each with a row of sixteen weights. Blending
//! then broadcasts matrices and gathers nothing, however many influences a vertex has. Likewise a chunk lists only the
//! morph targets that move it.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use glam::Vec3;
use rastrum_pool::ThreadPool;
use rastrum_raster::bin::Topology;
use rastrum_raster::simd::{LANES, Lanes};
use rastrum_scene::{Asset, Influence, Mesh, Rig};

use crate::prepare::cluster::blended::BlendedTriangles;
use crate::prepare::cluster::build::{Clustering, build_with_meshlets};
use crate::prepare::cluster::layout::ClusteredMesh;
use crate::prepare::cluster::partition::Meshlet;
use crate::prepare::cluster::unweld::Unwelded;
use crate::prepare::cluster::variant::MeshVariant;
use crate::prepare::materials::MaterialLibrary;

/// One variant of a mesh, ready to be deformed into any shape of one rig.
pub(crate) struct RiggedClusters {
    pub(super) rest: ClusteredMesh,
    /// One for each chunk of `rest`.
    pub(super) chunks: Vec<ChunkRig>,
    pub(super) morphs: Vec<ChunkMorph>,
    pub(super) joints: Vec<ChunkJoint>,
    /// For each cluster, its indices into `triangles`.
    pub(super) triangle_ranges: Vec<Range<usize>>,
    pub(super) triangles: Vec<TrianglePacket>,
    /// For each chunk, the triangle whose normal each lane takes. Empty if no face is flat-shaded.
    pub(super) flat_faces: Vec<TrianglePacket>,
}

/// What deforms sixteen vertices.
pub(super) struct ChunkRig {
    /// Indices into [`RiggedClusters::morphs`].
    pub morphs: Range<usize>,
    /// Indices into [`RiggedClusters::joints`]; empty without a skin. They are in the skin's order, so that a vertex
    /// that several clusters hold is rounded alike in each, and no crack opens between them.
    pub joints: Range<usize>,
}

/// One morph target's offsets for a chunk.
pub(super) struct ChunkMorph {
    pub target: usize,
    pub position: [Lanes<f32>; 3],
    /// For rest normals of unit length.
    pub normal: [Lanes<f32>; 3],
}

/// One joint's weights for a chunk.
pub(super) struct ChunkJoint {
    pub joint: usize,
    pub weights: Lanes<f32>,
}

/// Sixteen triangles of one cluster. A lane with no triangle has three equal corners, and so no normal.
#[derive(Clone, Copy, Default)]
pub(super) struct TrianglePacket {
    /// For each corner, its vertex in each triangle.
    pub corners: [[u8; LANES]; 3],
}

impl TrianglePacket {
    fn set(&mut self, lane: usize, triangle: [u8; 3]) {
        for (corner, vertex) in self.corners.iter_mut().zip(triangle) {
            corner[lane] = vertex;
        }
    }
}

/// An entry of a mesh's cache.
struct CacheEntry {
    /// The entry's key holds the rig's identity, which no other rig can take while this one lives.
    _rig: Rig,
    clusters: Option<Arc<RiggedClusters>>,
}

impl RiggedClusters {
    /// The rigged clusters of `mesh`, which keeps them; `None` if its normals cannot be found cluster by cluster.
    pub fn of<'a>(
        mesh: &'a Asset<Mesh>,
        library: &MaterialLibrary,
        rig: &Rig,
        variant: MeshVariant,
        pool: Option<&ThreadPool>,
    ) -> Option<&'a Arc<Self>> {
        let mut hasher = DefaultHasher::new();
        (library.cluster_key(), rig.identity(), variant).hash(&mut hasher);
        let entry = mesh.cache().keyed(hasher.finish(), || CacheEntry {
            _rig: rig.clone(),
            clusters: Unwelded::new(mesh, library, variant)
                .map(|mesh| Arc::new(Self::build(&mesh, library, rig, pool))),
        });
        entry.clusters.as_ref()
    }

    fn build(unwelded: &Unwelded, library: &MaterialLibrary, rig: &Rig, pool: Option<&ThreadPool>) -> Self {
        let Clustering { mesh: mut rest, meshlets } =
            build_with_meshlets(&unwelded.mesh, unwelded.has_tangents, library, pool);
        rest.deforms = true;
        // Listed now, so that a frame that copies `rest` has nothing to allocate.
        BlendedTriangles::of(&rest, library);
        let parts = rest.parts.clone();
        let mut rigged = Self {
            rest,
            chunks: Vec::new(),
            morphs: Vec::new(),
            joints: Vec::new(),
            triangle_ranges: Vec::new(),
            triangles: Vec::new(),
            flat_faces: Vec::new(),
        };
        for part in parts {
            for meshlet in &meshlets[part.clusters] {
                rigged.add_cluster(unwelded, rig, meshlet, part.topology);
            }
        }
        rigged
    }

    fn add_cluster(&mut self, unwelded: &Unwelded, rig: &Rig, meshlet: &Meshlet, topology: Topology) {
        for vertices in meshlet.vertices.chunks(LANES) {
            let vertices = std::array::from_fn(|lane| vertices[lane.min(vertices.len() - 1)]);
            let morphs = self.add_morphs(unwelded, rig, vertices);
            let joints = self.add_joints(unwelded, rig, vertices);
            self.chunks.push(ChunkRig { morphs, joints });
        }

        let triangles = if topology == Topology::Triangle { &meshlet.primitives[..] } else { &[] };
        let first_packet = self.triangles.len();
        for triangles in triangles.chunks(LANES) {
            let mut packet = TrianglePacket::default();
            for (lane, &triangle) in triangles.iter().enumerate() {
                packet.set(lane, triangle);
            }
            self.triangles.push(packet);
        }
        self.triangle_ranges.push(first_packet..self.triangles.len());

        if unwelded.has_flat_faces {
            self.add_flat_faces(&unwelded.mesh, &meshlet.vertices, triangles);
        }
    }

    fn add_morphs(&mut self, unwelded: &Unwelded, rig: &Rig, vertices: [u32; LANES]) -> Range<usize> {
        let first = self.morphs.len();
        let mesh = &*unwelded.mesh;
        let sources = vertices.map(|vertex| unwelded.source_vertex(vertex));
        let normal_scales = vertices
            .map(|vertex| if mesh.has_normal(vertex) { mesh.normals[vertex as usize].length_recip() } else { 0.0 });
        for (index, target) in rig.targets.iter().enumerate() {
            let offset = |offsets: &[Vec3], lane: usize| offsets.get(sources[lane]).copied().unwrap_or_default();
            let position = rows_of(|lane| offset(&target.positions, lane));
            let normal = rows_of(|lane| offset(&target.normals, lane) * normal_scales[lane]);
            if position.iter().chain(&normal).any(|row| *row != Lanes::default()) {
                self.morphs.push(ChunkMorph { target: index, position, normal });
            }
        }
        first..self.morphs.len()
    }

    fn add_joints(&mut self, unwelded: &Unwelded, rig: &Rig, vertices: [u32; LANES]) -> Range<usize> {
        let first = self.joints.len();
        if !rig.is_skinned() {
            return first..first;
        }
        for (lane, vertex) in vertices.into_iter().enumerate() {
            for Influence { joint, weight } in rig.influences(unwelded.source_vertex(vertex)) {
                let index =
                    self.joints[first..].binary_search_by_key(&joint, |row| row.joint).unwrap_or_else(|index| {
                        self.joints.insert(first + index, ChunkJoint { joint, weights: Lanes::default() });
                        index
                    });
                self.joints[first + index].weights[lane] += weight;
            }
        }
        first..self.joints.len()
    }

    /// Notes the triangle of each of a cluster's `vertices` that has no normal. No other triangle shares such a vertex.
    fn add_flat_faces(&mut self, mesh: &Mesh, vertices: &[u32], triangles: &[[u8; 3]]) {
        let first_chunk = self.flat_faces.len();
        self.flat_faces.resize(self.chunks.len(), TrianglePacket::default());
        for &triangle in triangles {
            for corner in triangle.map(usize::from) {
                if !mesh.has_normal(vertices[corner]) {
                    self.flat_faces[first_chunk + corner / LANES].set(corner % LANES, triangle);
                }
            }
        }
    }
}

/// A row for each component of a vector that each lane has.
fn rows_of(vector: impl Fn(usize) -> Vec3) -> [Lanes<f32>; 3] {
    let vectors: [Vec3; LANES] = std::array::from_fn(vector);
    std::array::from_fn(|axis| Lanes(vectors.map(|vector| vector[axis])))
}
