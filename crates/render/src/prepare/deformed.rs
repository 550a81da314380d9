//! The skinned and morphed meshes of the frame that a renderer is drawing.
//!
//! They are deformed once, before culling, however many passes read them. The results belong to the renderer and not to
//! the scene, so that several renderers can draw one scene at different moments.
//!
//! Only the clusters that the frame's look draws are deformed here. A pass that asks for anything else, such as whole
//! polygons, has [`BoundMesh`] deform a copy of that one mesh.

use std::mem;
use std::sync::Arc;

use glam::DAffine3;
use rastrum_pool::ThreadPool;
use rastrum_raster::dispatch;
use rastrum_raster::simd::InstructionSet;
use rastrum_scene::dungeon::Dungeon;
use rastrum_scene::{Deformation, Pose};

use crate::prepare::bound_mesh::BoundMesh;
use crate::prepare::cluster::deform::{CLUSTERS_PER_JOB, DeformJobs, DeformedClusters};
use crate::prepare::cluster::rigged::RiggedClusters;
use crate::prepare::cluster::variant::MeshVariant;
use crate::prepare::scene::PreparedScene;

/// How many nodes a thread poses or bounds at a time. Fewer are not worth waking it for.
const NODES_PER_JOB: usize = 8;

/// The shapes of a scene's deforming nodes at one moment. Its memory is reused from frame to frame.
#[derive(Default)]
pub(crate) struct DeformedMeshes {
    /// The first are those of [`PreparedScene::deformed_nodes`]. Any others keep their memory for another scene.
    nodes: Vec<DeformedNode>,
}

#[derive(Default)]
struct DeformedNode {
    mesh: Option<BoundMesh>,
    to_world: DAffine3,
    /// The variant that `mesh` was made for.
    variant: Option<MeshVariant>,
    clusters: DeformedClusters,
    /// Whether `clusters` have yet to take the shape of `mesh`.
    is_pending: bool,
    /// Where the next moment is evaluated, to be compared with that of `mesh`.
    next: Deformation,
    /// The memory of the deformation in `mesh`, while there is no mesh.
    spare: Deformation,
}

impl DeformedMeshes {
    /// Gives every deforming node its shape in `pose`, with the clusters of `variant`.
    pub fn update(
        &mut self,
        prepared: &PreparedScene,
        pose: &Pose,
        variant: Option<MeshVariant>,
        pool: &ThreadPool,
        instructions: InstructionSet,
    ) {
        let indices = prepared.deformed_nodes();
        if self.nodes.len() < indices.len() {
            self.nodes.resize_with(indices.len(), DeformedNode::default);
        }
        let (nodes, spare) = self.nodes.split_at_mut(indices.len());
        for node in spare {
            node.release_mesh();
        }

        // Portal culling reads the bounds even of hidden nodes.
        let needs_hidden = Dungeon::of(prepared.scene()).is_some();
        // A lone job runs on this thread, and can share the clustering of a new mesh among the others.
        let build_pool = (nodes.len() <= NODES_PER_JOB).then_some(pool);
        pool.for_each(nodes.chunks_mut(NODES_PER_JOB).zip(indices.chunks(NODES_PER_JOB)), |_, (nodes, indices)| {
            for (node, &index) in nodes.iter_mut().zip(indices) {
                let variant = variant.filter(|_| needs_hidden || !pose.is_hidden(index));
                node.begin(prepared, pose, index, variant, build_pool);
            }
        });

        let pending = nodes.iter().filter(|node| node.is_pending);
        let cluster_count: usize = pending.map(|node| node.clusters.mesh().clusters.len()).sum();
        let jobs = nodes.iter_mut().filter_map(DeformedNode::jobs).flatten();
        if cluster_count > CLUSTERS_PER_JOB {
            pool.for_each(jobs, |_, job| dispatch!(instructions, simd => job.run(simd)));
        } else {
            for job in jobs {
                dispatch!(instructions, simd => job.run(simd));
            }
        }

        pool.for_each(nodes.chunks_mut(NODES_PER_JOB), |_, nodes| {
            for node in nodes {
                node.finish(instructions);
            }
        });
    }

    /// The mesh of one of [`PreparedScene::deformed_nodes`].
    #[inline]
    pub fn mesh(&self, index: usize) -> &BoundMesh {
        self.nodes[index].mesh.as_ref().expect("a deforming node has a mesh and a deformer")
    }

    /// The transform of [`mesh`](Self::mesh), which for a skin is not that of its node.
    #[inline]
    pub fn mesh_to_world(&self, index: usize) -> &DAffine3 {
        &self.nodes[index].to_world
    }
}

impl DeformedNode {
    /// Evaluates the deformer of the node with this `index`, and starts on its clusters if their shape has changed.
    fn begin(
        &mut self,
        prepared: &PreparedScene,
        pose: &Pose,
        index: usize,
        variant: Option<MeshVariant>,
        pool: Option<&ThreadPool>,
    ) {
        let node = &prepared.scene().nodes[index];
        let Some((deformer, rest)) = node.deformer.as_ref().zip(node.content.finest_mesh()) else {
            return self.release_mesh();
        };
        let rest = &prepared.meshes()[rest];
        let rig = deformer.rig();
        self.to_world = self.next.update(deformer, index, pose.time, &pose.world);
        let is_unchanged = self.mesh.as_ref().is_some_and(|mesh| mesh.is_deformed_from(rest, &rig, &self.next));
        if is_unchanged && self.variant == variant {
            return;
        }

        self.release_mesh();
        let mut deformation = mem::take(&mut self.spare);
        deformation.weights.clone_from(&self.next.weights);
        deformation.joint_matrices.clone_from(&self.next.joint_matrices);

        let source = variant.and_then(|variant| RiggedClusters::of(rest.mesh(), rest.library(), &rig, variant, pool));
        if let Some(source) = source {
            self.clusters.begin(source);
        }
        self.is_pending = source.is_some();
        self.variant = variant;
        self.mesh = Some(rest.deformed(rig, deformation));
    }

    fn jobs(&mut self) -> Option<DeformJobs<'_>> {
        let deformation = self.mesh.as_ref()?.deformation()?;
        if self.is_pending { self.clusters.jobs(deformation) } else { None }
    }

    /// Hands the deformed clusters to the mesh.
    fn finish(&mut self, instructions: InstructionSet) {
        if mem::take(&mut self.is_pending)
            && let Some(mesh) = &mut self.mesh
            && let Some(variant) = self.variant
            && let Some(volumes) = dispatch!(instructions, simd => self.clusters.finish(simd))
        {
            mesh.set_clusters(variant, Arc::clone(self.clusters.mesh()), volumes);
        }
    }

    /// Lets go of the scene's mesh and materials, and keeps the memory.
    fn release_mesh(&mut self) {
        if let Some(deformation) = self.mesh.take().and_then(BoundMesh::into_deformation) {
            self.spare = deformation;
        }
        self.is_pending = false;
    }
}
