//! From a mesh to its clusters: polygons are triangulated, grouped into parts, sorted, partitioned and packed.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use rastrum_pool::{ThreadPool, lock};
use rastrum_raster::simd::LANES;
use rastrum_scene::{AlphaMode, Mesh, Splats};

use crate::math::sphere::Sphere;
use crate::prepare::cluster::layout::{Cluster, ClusteredMesh, Part, VertexAttributes};
use crate::prepare::cluster::morton::morton_order;
use crate::prepare::cluster::pack::add_cluster;
use crate::prepare::cluster::partition::{ALWAYS_FIT, Meshlet, Partitioner};
use crate::prepare::cluster::primitives::{PartPrimitives, split_into_parts};
use crate::prepare::cluster::shaded::ShadedMesh;
use crate::prepare::cluster::tangents::TangentSupply;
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
    let one_thread = ThreadPool::new(1);
    let pool = pool.unwrap_or(&one_thread);
    let build = |mesh, has_tangents| Builder { mesh, has_tangents, keeps_meshlets: false }.build(library, pool).mesh;

    let needs_only_normals = matches!(variant, MeshVariant::Smooth | MeshVariant::Faceted)
        && mesh.extensions.get::<Splats>().is_none()
        && !TangentSupply::may_be_needed(mesh, library, variant);
    if needs_only_normals {
        return build(ShadedMesh::new(mesh, variant.normals(mesh, pool).as_ref()), false);
    }
    let mesh = &*variant.apply(mesh, pool);
    match &TangentSupply::of(mesh, library, variant) {
        TangentSupply::None => build(ShadedMesh::new(mesh, None), false),
        TangentSupply::File => build(ShadedMesh::new(mesh, None), true),
        TangentSupply::Generated(split) => build(ShadedMesh::new(&split.mesh, None), true),
    }
}

/// The clusters of `mesh` as it is, with their meshlets.
pub(super) fn build_with_meshlets(
    mesh: &Mesh,
    has_tangents: bool,
    library: &MaterialLibrary,
    pool: Option<&ThreadPool>,
) -> Clustering {
    let builder = Builder { mesh: ShadedMesh::new(mesh, None), has_tangents, keeps_meshlets: true };
    builder.build(library, pool.unwrap_or(&ThreadPool::new(1)))
}

/// Clusters, and what they were made from.
pub(super) struct Clustering {
    pub mesh: ClusteredMesh,
    /// One for each cluster, if they are kept.
    pub meshlets: Vec<Meshlet>,
}

/// A part's primitives, and the order in which they are partitioned.
struct OrderedPart<'a> {
    part: PartPrimitives<'a>,
    /// `None` keeps the file's order, as blending needs.
    order: Option<Vec<u32>>,
}

/// A range of a part's primitives, in their order.
struct Slab<'a> {
    part: &'a OrderedPart<'a>,
    range: Range<usize>,
}

struct Builder<'a> {
    mesh: ShadedMesh<'a>,
    /// Whether the clusters are to have the mesh's tangents.
    has_tangents: bool,
    keeps_meshlets: bool,
}

impl Builder<'_> {
    fn build(&self, library: &MaterialLibrary, pool: &ThreadPool) -> Clustering {
        let parts = self.ordered_parts(library, pool);
        let mut slabs = Vec::new();
        for part in &parts {
            let count = part.part.primitives.len();
            let slab = |start: usize| Slab { part, range: start..count.min(start + SLAB_PRIMITIVES) };
            slabs.extend((0..count).step_by(SLAB_PRIMITIVES).map(slab));
        }
        let primitive_count = slabs.iter().map(|slab| slab.range.len()).sum();
        let joined = Mutex::new(Joined::new(self.with_room_for(primitive_count, self.mesh.vertex_count())));

        // Slabs are taken in order, so that few wait to be joined.
        let next_slab = AtomicUsize::new(0);
        pool.for_each_index(pool.threads().min(slabs.len()), |_, _| {
            let mut partitioner = Partitioner::default();
            loop {
                let number = next_slab.fetch_add(1, Ordering::Relaxed);
                let Some(slab) = slabs.get(number) else { break };
                let clustered = self.cluster_slab(slab, &mut partitioner);
                lock(&joined).add(number, clustered);
            }
        });

        let Joined { mut built, slab_ends, .. } = joined.into_inner().expect("a thread's panic has been resumed");
        let mesh = &mut built.mesh;
        let mut slab_count = 0;
        for OrderedPart { part, .. } in &parts {
            slab_count += part.primitives.len().div_ceil(SLAB_PRIMITIVES);
            let clusters = mesh.parts.last().map_or(0, |last| last.clusters.end)..slab_ends[slab_count - 1];
            let sphere = Sphere::around(mesh.clusters[clusters.clone()].iter().map(|cluster| cluster.sphere));
            mesh.parts.push(Part { material: part.material, topology: part.topology, clusters, sphere });
        }
        built
    }

    fn ordered_parts(&self, library: &MaterialLibrary, pool: &ThreadPool) -> Vec<OrderedPart<'_>> {
        let parts = split_into_parts(&self.mesh, pool);
        let orders = pool.map(&parts, |part| {
            let is_blended = library.material(part.material).alpha_mode == AlphaMode::Blend;
            (!is_blended && part.primitives.len() > ALWAYS_FIT)
                .then(|| morton_order(&self.mesh, &part.primitives, pool))
        });
        parts.into_iter().zip(orders).map(|(part, order)| OrderedPart { part, order }).collect()
    }

    /// No clusters, but about enough room for those of so many primitives and vertices.
    fn with_room_for(&self, primitives: usize, vertices: usize) -> Clustering {
        let attributes = VertexAttributes::of(self.mesh.source, self.has_tangents);
        // Clusters repeat the vertices on their borders, and pad their last chunks and packets.
        let lanes = (vertices + primitives / 2).min(primitives * 25 / 8);
        let mesh = ClusteredMesh {
            attributes,
            vectors: Vec::with_capacity(lanes.div_ceil(LANES) * attributes.stride()),
            index_packets: Vec::with_capacity((primitives * 5 / 4).div_ceil(LANES)),
            ..ClusteredMesh::default()
        };
        Clustering { mesh, meshlets: Vec::new() }
    }

    fn cluster_slab(
        &self,
        Slab { part: OrderedPart { part, order }, range }: &Slab,
        partitioner: &mut Partitioner,
    ) -> Clustering {
        match order {
            Some(order) => {
                // Gathered in a loop of its own, in which the cache's misses overlap.
                let primitives: Vec<_> =
                    order[range.clone()].iter().map(|&index| part.primitives[index as usize]).collect();
                partitioner.load(&primitives);
            }
            None => partitioner.load(&part.primitives[range.clone()]),
        }
        let mut built = self.with_room_for(range.len(), partitioner.vertex_count());
        let mut add = |meshlet: &Meshlet| {
            add_cluster(&mut built.mesh, &self.mesh, part.topology, meshlet);
            if self.keeps_meshlets {
                built.meshlets.push(meshlet.clone());
            }
        };
        if order.is_some() {
            partitioner.split_compactly(&mut add);
        } else {
            partitioner.split_in_order(&mut add);
        }
        built
    }
}

/// Joins the clusters of slabs in their order as they are finished, so that a mesh's are never in memory twice.
struct Joined {
    built: Clustering,
    /// For each slab that has been joined, where its clusters end.
    slab_ends: Vec<usize>,
    /// The slabs that were finished before an earlier one, by number.
    waiting: BTreeMap<usize, Clustering>,
}

impl Joined {
    fn new(built: Clustering) -> Self {
        Self { built, slab_ends: Vec::new(), waiting: BTreeMap::new() }
    }

    fn add(&mut self, number: usize, slab: Clustering) {
        self.waiting.insert(number, slab);
        while let Some(next) = self.waiting.remove(&self.slab_ends.len()) {
            self.append(next);
        }
    }

    fn append(&mut self, Clustering { mesh: slab, meshlets }: Clustering) {
        self.built.meshlets.extend(meshlets);
        let built = &mut self.built.mesh;
        let vector_offset = built.vectors.len() as u32;
        let packet_offset = built.index_packets.len() as u32;
        built.clusters.extend(slab.clusters.into_iter().map(|cluster| Cluster {
            first_vector: cluster.first_vector + vector_offset,
            index_packets: cluster.index_packets.start + packet_offset..cluster.index_packets.end + packet_offset,
            ..cluster
        }));
        built.vectors.extend(slab.vectors);
        built.index_packets.extend(slab.index_packets);
        self.slab_ends.push(built.clusters.len());
    }
}
