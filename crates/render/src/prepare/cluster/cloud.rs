//! Large point clouds, which are never clustered: few of their points show, so each pass gathers those as it draws.

use std::ops::Range;

use rastrum_raster::bin::{IndexPacket, Topology};
use rastrum_raster::simd::LANES;
use rastrum_scene::{AlphaMode, Mesh, Splats};

use crate::math::sphere::Sphere;
use crate::prepare::cluster::layout::{Cluster, ClusteredMesh, Part, VertexAttributes};
use crate::prepare::cluster::pack::add_chunk;
use crate::prepare::cluster::shaded::ShadedMesh;
use crate::prepare::cluster::variant::MeshVariant;
use crate::prepare::materials::MaterialLibrary;

/// A smaller cloud is clustered, since most of its points show in a picture of a usual size.
const MIN_POINTS: usize = 1 << 19;

/// Its one part counts as having one cluster, though there is none.
const NOMINAL_CLUSTERS: Range<usize> = 0..1;

/// Whether `mesh` is a large cloud: each of its vertices in turn is a point, and all have one unblended material.
pub(crate) fn is_large_cloud(mesh: &Mesh, library: &MaterialLibrary) -> bool {
    let Mesh { positions, polygons, .. } = mesh;
    positions.len() >= MIN_POINTS
        && polygons.len() == positions.len()
        && polygons.shared_size() == Some(1)
        && !mesh.extensions.contains::<Splats>()
        && polygons.shared_material().is_some_and(|material| library.material(material).alpha_mode != AlphaMode::Blend)
        && polygons.corners().iter().zip(0..).all(|(&vertex, index)| vertex == index)
}

impl ClusteredMesh {
    /// What stands for the clusters of a [large cloud](is_large_cloud), which `sphere` holds.
    pub fn of_cloud(cloud: &Mesh, sphere: Sphere) -> Self {
        let material = cloud.polygons.get(0).material;
        Self {
            parts: vec![Part { material, topology: Topology::Point, clusters: NOMINAL_CLUSTERS, sphere }],
            attributes: VertexAttributes::of(cloud, false),
            is_cloud: true,
            ..Self::default()
        }
    }

    /// Fills this mesh, reusing its memory, with 1 to 64 `points` of `cloud`. Returns their cluster, whose
    /// bounds hold everything.
    pub fn gather_points(&mut self, cloud: &Mesh, variant: MeshVariant, points: &[u32]) -> Cluster {
        self.attributes = VertexAttributes::of(cloud, false);
        self.vectors.clear();
        // A point has no plane to take a normal from.
        let normals = if variant.is_faceted() { &[] } else { &cloud.normals[..] };
        for vertices in points.chunks(LANES) {
            add_chunk(self, &ShadedMesh::with_normals(cloud, normals), vertices);
        }
        self.index_packets.clear();
        for vertex in 0..points.len() as u8 {
            IndexPacket::append(&mut self.index_packets, 0, &[vertex]);
        }
        self.only_cluster(points.len())
    }
}
