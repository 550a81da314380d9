//! Meshes that change shape: morph targets, then a skin over joints.

use std::borrow::Cow;
use std::sync::Arc;

use glam::{DAffine3, Mat3A, Vec3, Vec3A};

use crate::{Content, Mesh, Path, Pose, Scene, Track};

/// How a node's mesh changes shape. Its lists have an item for each of the mesh's vertices, or none.
#[derive(Clone, Debug, PartialEq)]
pub struct Deformer {
    /// The shapes that the mesh moves towards.
    pub targets: Arc<[MorphTarget]>,
    /// How far, for each.
    pub weights: Vec<Track<Path>>,
    /// What it then follows.
    pub skin: Option<Skin>,
}

/// Changes to a mesh's vertices.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct MorphTarget {
    /// Added to their positions.
    pub positions: Vec<Vec3>,
    /// Added to their normals.
    pub normals: Vec<Vec3>,
}

/// Four places in [`Skin::joints`], each with its share, for every vertex.
pub type Influences = Vec<[(u16, f32); 4]>;

/// Vertices that follow other nodes than their own.
#[derive(Clone, Debug, PartialEq)]
pub struct Skin {
    /// Each joint's node, and the way from the mesh's space to that node's.
    pub joints: Arc<[(usize, DAffine3)]>,
    /// One or more sets, which add up.
    pub influences: Arc<[Influences]>,
}

impl Scene {
    /// Whether any mesh changes shape.
    pub fn has_deformers(&self) -> bool {
        self.nodes.iter().any(|node| node.deformer.is_some())
    }

    /// The scene with every mesh in the shape that it has at `time`, for good. Its nodes still move.
    pub fn shaped(&self, time: f64) -> Cow<'_, Self> {
        if !self.has_deformers() {
            return Cow::Borrowed(self);
        }
        let (pose, mut scene, mut holders) = (self.pose(time), self.clone(), vec![0; self.meshes.len()]);
        self.nodes.iter().flat_map(|node| node.content.meshes()).for_each(|mesh| holders[mesh] += 1);
        for (index, node) in scene.nodes.iter_mut().enumerate() {
            let (Some(deformer), Content::Mesh(mesh)) = (node.deformer.take(), &mut node.content) else { continue };
            holders[*mesh] -= 1;
            if holders[*mesh] > 0 {
                scene.meshes.push(self.meshes[*mesh].clone());
                *mesh = scene.meshes.len() - 1;
            }
            deformer.apply(&mut scene.meshes[*mesh], &pose, index);
        }
        Cow::Owned(scene)
    }
}

impl Deformer {
    fn apply(&self, mesh: &mut Mesh, pose: &Pose, node: usize) {
        let weights = self.weights.iter().map(|track| track.at(pose.time).x as f32);
        for (target, weight) in self.targets.iter().zip(weights).filter(|(_, weight)| *weight != 0.0) {
            for (values, changes) in [(&mut mesh.positions, &target.positions), (&mut mesh.normals, &target.normals)] {
                values.iter_mut().zip(changes).for_each(|(value, change)| *value += *change * weight);
            }
        }
        let Some(Skin { joints, influences }) = &self.skin else { return };
        // The joints alone place a skin, so the node's own transform is undone.
        let from_world = pose.world[node].inverse();
        let joints: Vec<_> =
            joints.iter().map(|(joint, bind)| (from_world * pose.world[*joint] * *bind).as_affine3a()).collect();
        for (vertex, position) in mesh.positions.iter_mut().enumerate() {
            let (mut linear, mut offset, mut total) = (Mat3A::ZERO, Vec3A::ZERO, 0.0);
            for &(joint, share) in influences.iter().filter_map(|set| set.get(vertex)).flatten() {
                if let Some(joint) = joints.get(usize::from(joint)) {
                    (linear, offset, total) =
                        (linear + joint.matrix3 * share, offset + joint.translation * share, total + share);
                }
            }
            if total > 0.0 {
                *position = (linear * *position + Vec3::from(offset)) / total;
                mesh.normals
                    .get_mut(vertex)
                    .into_iter()
                    .for_each(|normal| *normal = (linear * *normal).normalize_or_zero());
            }
        }
    }
}
