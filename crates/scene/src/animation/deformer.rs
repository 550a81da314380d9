//! Meshes that change shape: morph targets first, then linear blend skinning.

use std::sync::Arc;

use glam::{Affine3A, DAffine3, Mat3A, Vec3, Vec3A};

use super::curve::Vec3Curve;
use super::track::Track;
use crate::geometry::mesh::Mesh;

/// How a node's mesh changes shape. Each per-vertex list is empty or as long as the mesh's.
#[derive(Clone, Debug, PartialEq)]
pub struct Deformer {
    /// The shapes that the mesh morphs towards.
    pub targets: Arc<[MorphTarget]>,
    /// The weight of each target, as a scalar track.
    pub weights: Vec<Track<Vec3Curve>>,
    /// The joints that the morphed mesh follows.
    pub skin: Option<Skin>,
}

/// Per-vertex offsets, added to a mesh in proportion to a weight.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct MorphTarget {
    /// The offset of each position.
    pub positions: Vec<Vec3>,
    /// The offset of each normal.
    pub normals: Vec<Vec3>,
}

/// For every vertex, four pairs of an index into [`Skin::joints`] and a weight.
pub type Influences = Vec<[(u16, f32); 4]>;

/// Binds a mesh's vertices to nodes other than its own.
#[derive(Clone, Debug, PartialEq)]
pub struct Skin {
    /// Each joint's node, and its inverse bind matrix: from the mesh's space to that node's.
    pub joints: Arc<[(usize, DAffine3)]>,
    /// One or more sets of influences, which add up.
    pub influences: Arc<[Influences]>,
}

impl Deformer {
    /// Gives `mesh`, which hangs from `node`, its shape at `time`. `world` holds every node's world transform then.
    pub fn apply(&self, mesh: &mut Mesh, node: usize, time: f64, world: &[DAffine3]) {
        for (target, track) in self.targets.iter().zip(&self.weights) {
            let weight = track.at(time).x as f32;
            if weight != 0.0 {
                add_weighted(&mut mesh.positions, &target.positions, weight);
                add_weighted(&mut mesh.normals, &target.normals, weight);
            }
        }
        if let Some(skin) = &self.skin {
            skin.apply(mesh, &skin.joint_matrices(node, world));
        }
    }
}

fn add_weighted(values: &mut [Vec3], offsets: &[Vec3], weight: f32) {
    for (value, &offset) in values.iter_mut().zip(offsets) {
        *value += offset * weight;
    }
}

impl Skin {
    /// How each joint moves a vertex within the space of `node`.
    fn joint_matrices(&self, node: usize, world: &[DAffine3]) -> Vec<Affine3A> {
        // The joints alone place a skin, so the node's own transform is undone.
        let world_to_node = world[node].inverse();
        let matrix = |&(joint, inverse_bind): &(usize, DAffine3)| world_to_node * world[joint] * inverse_bind;
        self.joints.iter().map(|joint| matrix(joint).as_affine3a()).collect()
    }

    fn apply(&self, mesh: &mut Mesh, joint_matrices: &[Affine3A]) {
        for (vertex, position) in mesh.positions.iter_mut().enumerate() {
            let mut linear = Mat3A::ZERO;
            let mut translation = Vec3A::ZERO;
            let mut total_weight = 0.0;
            for &(joint, weight) in self.influences.iter().filter_map(|set| set.get(vertex)).flatten() {
                if let Some(matrix) = joint_matrices.get(usize::from(joint)) {
                    linear += matrix.matrix3 * weight;
                    translation += matrix.translation * weight;
                    total_weight += weight;
                }
            }
            if total_weight > 0.0 {
                *position = (linear * *position + Vec3::from(translation)) / total_weight;
                if let Some(normal) = mesh.normals.get_mut(vertex) {
                    *normal = (linear * *normal).normalize_or_zero();
                }
            }
        }
    }
}
