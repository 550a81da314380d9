//! Copying any few triangles of a clustered mesh into a cluster of their own, to draw them in another order or
//! without the others.

use glam::Vec3;
use rastrum_raster::bin::{CLUSTER_VERTICES, IndexPacket};
use rastrum_raster::simd::{LANES, Lanes};

use crate::math::sphere::Sphere;
use crate::prepare::cluster::layout::{Cluster, ClusteredMesh, NormalCone, VertexAddress};

/// How many triangles a gathered cluster holds, since they share no vertices.
pub(crate) const GATHERED_TRIANGLES: usize = CLUSTER_VERTICES / 3;

impl ClusteredMesh {
    /// Fills this mesh, reusing its memory, with the vertices and indices of 1 to [`GATHERED_TRIANGLES`] `triangles` of
    /// `source`. Returns their cluster, whose bounds hold everything.
    pub fn gather(&mut self, source: &Self, triangles: impl Iterator<Item = [VertexAddress; 3]>) -> Cluster {
        let mut vertices = [VertexAddress::default(); CLUSTER_VERTICES];
        let mut count = 0;
        self.index_packets.clear();
        for corners in triangles {
            vertices[count..count + 3].copy_from_slice(&corners);
            IndexPacket::append(&mut self.index_packets, 0, &[0, 1, 2].map(|corner| (count + corner) as u8));
            count += 3;
        }
        let last = vertices[count - 1];
        vertices[count..].fill(last);

        let stride = source.attributes.stride();
        let chunks = count.div_ceil(LANES);
        self.attributes = source.attributes;
        self.vectors.resize(CLUSTER_VERTICES / LANES * stride, Lanes::default());
        for (rows, addresses) in self.vectors.chunks_exact_mut(stride).zip(vertices.as_chunks::<LANES>().0).take(chunks)
        {
            for (lane, address) in addresses.iter().enumerate() {
                for (row, source_row) in rows.iter_mut().zip(&source.vectors[address.first_vector()..]) {
                    row[lane] = source_row[address.lane()];
                }
            }
        }
        self.only_cluster(count)
    }

    /// The cluster of all that has been gathered, which has `vertex_count` vertices.
    pub(super) fn only_cluster(&self, vertex_count: usize) -> Cluster {
        Cluster {
            sphere: Sphere { centre: Vec3::ZERO, radius: f32::INFINITY },
            normal_cone: NormalCone::ALL_DIRECTIONS,
            chunks: vertex_count.div_ceil(LANES) as u8,
            first_vector: 0,
            index_packets: 0..self.index_packets.len() as u32,
        }
    }
}
