//! From a mesh to its clusters: polygons are triangulated, grouped into parts, partitioned and packed.

use std::collections::HashMap;
use std::sync::Mutex;

use glam::{Vec3, Vec3A};
use rastrum_pool::{ThreadPool, lock};
use rastrum_raster::bin::{IndexPacket, Topology};
use rastrum_raster::simd::{LANES, Lanes};
use rastrum_scene::{AlphaMode, Mesh, Triangulator};

use crate::math::sphere::Sphere;
use crate::prepare::cluster::layout::{Cluster, ClusteredMesh, NormalCone, Part, VertexAttributes};
use crate::prepare::cluster::partition::{Meshlet, Partitioner, Primitive, sort_in_morton_order};
use crate::prepare::cluster::tangents::{TangentSupply, unit_tangent};
use crate::prepare::cluster::variant::MeshVariant;
use crate::prepare::materials::MaterialLibrary;

/// How many primitives are partitioned together. Slabs let threads share a large mesh, and keep its lists in the cache.
pub(crate) const SLAB_PRIMITIVES: usize = 1 << 13;

/// The clusters of one variant of `mesh`. The result is the same with or without a `pool`.
pub(crate) fn build_clusters(
    mesh: &Mesh,
    library: &MaterialLibrary,
    variant: MeshVariant,
    pool: Option<&ThreadPool>,
) -> ClusteredMesh {
    let mesh = &*variant.apply(mesh);
    let supply = TangentSupply::of(mesh, library, variant);
    let (mesh, has_tangents) = match &supply {
        TangentSupply::None => (mesh, false),
        TangentSupply::File => (mesh, true),
        TangentSupply::Generated(split) => (&split.mesh, true),
    };
    Builder { mesh, has_tangents, keeps_meshlets: false, idle_partitioners: Mutex::default() }.build(library, pool).mesh
}

/// The clusters of `mesh` as it is, with their meshlets.
pub(super) fn build_with_meshlets(
    mesh: &Mesh,
    has_tangents: bool,
    library: &MaterialLibrary,
    pool: Option<&ThreadPool>,
) -> Clustering {
    Builder { mesh, has_tangents, keeps_meshlets: true, idle_partitioners: Mutex::default() }.build(library, pool)
}

/// Clusters, and what they were made from.
pub(super) struct Clustering {
    pub mesh: ClusteredMesh,
    /// One for each cluster, if they are kept.
    pub meshlets: Vec<Meshlet>,
}

/// The primitives of one topology and material, before they are clustered.
struct PartPrimitives {
    material: u32,
    topology: Topology,
    primitives: Vec<Primitive>,
    /// Whether they must be drawn in the file's order, as blending needs.
    keeps_order: bool,
}

/// The finite primitives of each material and topology, both in order of appearance.
fn split_into_parts(mesh: &Mesh) -> Vec<PartPrimitives> {
    let mut parts: Vec<PartPrimitives> = Vec::new();
    let mut part_indices = HashMap::new();
    let mut current = 0;
    let mut triangulator = Triangulator::default();
    let all_are_finite = mesh.positions.iter().all(|position| position.is_finite());

    for polygon in mesh.polygons.iter() {
        let corners = polygon.corners;
        if !all_are_finite && !corners.iter().all(|&corner| mesh.positions[corner as usize].is_finite()) {
            continue;
        }
        let material = polygon.material;
        let topology = Topology::of_polygon(corners.len());
        if parts.get(current).is_none_or(|part| part.material != material || part.topology != topology) {
            current = *part_indices.entry((material, topology)).or_insert_with(|| {
                // Most meshes have one part.
                let primitives = Vec::with_capacity(if parts.is_empty() { mesh.polygons.len() } else { 0 });
                parts.push(PartPrimitives { material, topology, primitives, keeps_order: false });
                parts.len() - 1
            });
        }

        let primitives = &mut parts[current].primitives;
        match *corners {
            [a] => primitives.push([a, a, a]),
            [a, b] => primitives.push([a, b, b]),
            [a, b, c] => primitives.push([a, b, c]),
            _ => {
                let triangles = triangulator.triangulate(&mesh.positions, corners);
                primitives.extend(triangles.iter().map(|triangle| triangle.map(|corner| corners[corner as usize])));
            }
        }
    }
    parts
}

struct Builder<'a> {
    mesh: &'a Mesh,
    /// Whether the clusters are to have the mesh's tangents.
    has_tangents: bool,
    keeps_meshlets: bool,
    /// A partitioner's tables are as long as the mesh, so each thread makes at most one.
    idle_partitioners: Mutex<Vec<Partitioner>>,
}

impl Builder<'_> {
    fn build(&self, library: &MaterialLibrary, pool: Option<&ThreadPool>) -> Clustering {
        let mut built = self.empty();
        for mut part in split_into_parts(self.mesh) {
            part.keeps_order = library.material(part.material).alpha_mode == AlphaMode::Blend;
            if !part.keeps_order {
                sort_in_morton_order(&self.mesh.positions, &mut part.primitives);
            }
            self.add_part(&mut built, &part, pool);
        }
        built
    }

    fn empty(&self) -> Clustering {
        let attributes = VertexAttributes::of(self.mesh, self.has_tangents);
        Clustering { mesh: ClusteredMesh { attributes, ..ClusteredMesh::default() }, meshlets: Vec::new() }
    }

    fn add_part(&self, built: &mut Clustering, part: &PartPrimitives, pool: Option<&ThreadPool>) {
        let first_cluster = built.mesh.clusters.len();
        let slabs = part.primitives.chunks(SLAB_PRIMITIVES);
        match pool {
            Some(pool) if slabs.len() > 1 => {
                let mut slab_clusters: Vec<_> = slabs.clone().map(|_| self.empty()).collect();
                pool.for_each(slab_clusters.iter_mut().zip(slabs), |_, (clustered, slab)| {
                    self.add_slab(clustered, part, slab)
                });
                append(built, slab_clusters);
            }
            _ => {
                for slab in slabs {
                    self.add_slab(built, part, slab);
                }
            }
        }
        let built = &mut built.mesh;
        let clusters = first_cluster..built.clusters.len();
        let sphere = Sphere::around(built.clusters[clusters.clone()].iter().map(|cluster| cluster.sphere));
        built.parts.push(Part { material: part.material, topology: part.topology, clusters, sphere });
    }

    fn add_slab(&self, built: &mut Clustering, part: &PartPrimitives, slab: &[Primitive]) {
        let Clustering { mesh: built, meshlets } = built;
        // A closed surface has half as many vertices as triangles. Clusters repeat half of those, and pad their last chunk.
        let expected_vertices = slab.len() * 7 / 8;
        built.vectors.reserve(expected_vertices / LANES * built.attributes.stride());

        let idle = lock(&self.idle_partitioners).pop();
        let mut partitioner = idle.unwrap_or_else(|| Partitioner::new(self.mesh.positions.len()));
        let add_cluster = |meshlet: &Meshlet| {
            self.add_cluster(built, part.topology, meshlet);
            if self.keeps_meshlets {
                meshlets.push(meshlet.clone());
            }
        };
        if part.keeps_order {
            partitioner.split_in_order(slab, add_cluster);
        } else {
            partitioner.split_compactly(slab, add_cluster);
        }
        lock(&self.idle_partitioners).push(partitioner);
    }

    fn add_cluster(&self, built: &mut ClusteredMesh, topology: Topology, meshlet: &Meshlet) {
        let first_vector = built.vectors.len() as u32;
        for vertices in meshlet.vertices.chunks(LANES) {
            add_chunk(built, self.mesh, &self.mesh.normals, vertices);
        }

        let first_packet = built.index_packets.len();
        for corners in &meshlet.primitives {
            IndexPacket::append(&mut built.index_packets, first_packet, &corners[..topology.vertex_count()]);
        }

        let sphere = Sphere::around_points(meshlet.vertices.iter().map(|&vertex| self.mesh.positions[vertex as usize]));
        built.clusters.push(Cluster {
            sphere,
            normal_cone: self.normal_cone(meshlet, sphere.radius),
            chunks: meshlet.vertices.len().div_ceil(LANES) as u8,
            first_vector,
            index_packets: first_packet as u32..built.index_packets.len() as u32,
        });
    }

    /// Edges are divided by `radius`, so that their cross products stay within the range of `f32`.
    fn normal_cone(&self, meshlet: &Meshlet, radius: f32) -> NormalCone {
        let scale = radius.recip();
        let position = |corner: u8| Vec3A::from(self.mesh.positions[meshlet.vertices[usize::from(corner)] as usize]);
        let mut normals = Vec::with_capacity(meshlet.primitives.len());
        for corners in &meshlet.primitives {
            let [a, b, c] = corners.map(position);
            normals.extend(((b - a) * scale).cross((c - a) * scale).try_normalize());
        }
        let axis = normals.iter().sum::<Vec3A>().normalize_or_zero();
        let min_cos = normals.iter().map(|normal| normal.dot(axis)).fold(1.0, f32::min);
        NormalCone::new(axis.into(), min_cos)
    }
}

/// Appends a chunk of up to sixteen `vertices` of `mesh`, with `normals` in place of its own.
pub(super) fn add_chunk(built: &mut ClusteredMesh, mesh: &Mesh, normals: &[Vec3], vertices: &[u32]) {
    let vectors = &mut built.vectors;
    add_attribute(vectors, vertices, |vertex| mesh.positions[vertex].to_array());
    add_attribute(vectors, vertices, |vertex| {
        normals.get(vertex).map_or([0.0; 3], |&normal| Vec3A::from(normal).normalize_or_zero().into())
    });
    for uvs in mesh.uv_sets() {
        add_attribute(vectors, vertices, |vertex| uvs[vertex].to_array());
    }
    if built.attributes.has_tangents {
        add_attribute(vectors, vertices, |vertex| unit_tangent(mesh.tangents[vertex]).to_array());
    }
    if built.attributes.has_colors {
        add_attribute(vectors, vertices, |vertex| mesh.colors[vertex].to_array());
    }
}

/// Appends one vector for each component of an attribute. Lanes beyond `vertices` repeat the last one.
fn add_attribute<const N: usize>(vectors: &mut Vec<Lanes<f32>>, vertices: &[u32], value: impl Fn(usize) -> [f32; N]) {
    let mut components = [Lanes::default(); N];
    for lane in 0..LANES {
        let vertex = vertices[lane.min(vertices.len() - 1)];
        for (component, value) in components.iter_mut().zip(value(vertex as usize)) {
            component[lane] = value;
        }
    }
    vectors.extend(components);
}

/// Moves the clusters of `slab_clusters` to the end of `built`.
fn append(built: &mut Clustering, slab_clusters: Vec<Clustering>) {
    let Clustering { mesh: built, meshlets: all_meshlets } = built;
    built.vectors.reserve(slab_clusters.iter().map(|clustered| clustered.mesh.vectors.len()).sum());
    for Clustering { mesh: clustered, meshlets } in slab_clusters {
        all_meshlets.extend(meshlets);
        let vector_offset = built.vectors.len() as u32;
        let packet_offset = built.index_packets.len() as u32;
        built.clusters.extend(clustered.clusters.into_iter().map(|cluster| Cluster {
            first_vector: cluster.first_vector + vector_offset,
            index_packets: cluster.index_packets.start + packet_offset..cluster.index_packets.end + packet_offset,
            ..cluster
        }));
        built.vectors.extend(clustered.vectors);
        built.index_packets.extend(clustered.index_packets);
    }
}
