//! How meshes change shape: by morph targets first, and then by linear blend skinning.

use std::hash::Hash;
use std::sync::Arc;

use glam::{DAffine3, Vec3};

use super::curve::Vec3Curve;
use super::track::Track;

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
    /// The name in the file; may be empty.
    pub name: String,
    /// The offset of each position.
    pub positions: Vec<Vec3>,
    /// The offset of each normal.
    pub normals: Vec<Vec3>,
}

/// For every vertex, four pairs of an index into [`Skin::joints`] and a weight.
pub type Influences = Vec<[(u16, f32); 4]>;

/// Binds a mesh's vertices to joints, which alone place them: the transform of the mesh's own node is ignored.
#[derive(Clone, Debug, PartialEq)]
pub struct Skin {
    /// Each joint's node, and its inverse bind matrix: from the mesh's space to that node's.
    pub joints: Arc<[(usize, DAffine3)]>,
    /// One or more sets of influences, which add up.
    pub influences: Arc<[Influences]>,
}

/// The per-vertex data of a [`Deformer`], which all nodes that deform one mesh share.
#[derive(Clone, Debug)]
pub struct Rig {
    /// The shapes that the mesh morphs towards.
    pub targets: Arc<[MorphTarget]>,
    /// The skin's sets of influences, if there is a skin.
    influences: Option<Arc<[Influences]>>,
    joint_count: usize,
}

/// One joint's part in placing a vertex.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Influence {
    /// An index into [`Deformation::joint_matrices`](crate::Deformation::joint_matrices).
    pub joint: usize,
    /// The weights of a vertex add up to 1.
    pub weight: f32,
}

impl Deformer {
    /// Its per-vertex data, which is shared and not copied.
    pub fn rig(&self) -> Rig {
        Rig {
            targets: Arc::clone(&self.targets),
            influences: self.skin.as_ref().map(|skin| Arc::clone(&skin.influences)),
            joint_count: self.skin.as_ref().map_or(0, |skin| skin.joints.len()),
        }
    }

    /// Whether its morph weights never change. Its joints may still move.
    pub fn is_still(&self) -> bool {
        self.weights.iter().all(|track| track.keys().len() == 1)
    }
}

impl Rig {
    /// Whether joints move the vertices.
    pub fn is_skinned(&self) -> bool {
        self.influences.is_some()
    }

    /// A value that two living rigs have in common only if they share their data.
    pub fn identity(&self) -> impl Hash + Eq + use<> {
        (self.targets.as_ptr().addr(), self.influences.as_ref().map(|sets| sets.as_ptr().addr()), self.joint_count)
    }

    /// The joints that place `vertex`; there is at least one.
    ///
    /// A vertex that the skin gives no weight follows the mesh's own node, which counts as a joint after the last.
    pub fn influences(&self, vertex: usize) -> impl Iterator<Item = Influence> {
        let sets = self.influences.as_deref().unwrap_or_default();
        let stored = (sets.iter().filter_map(move |set| set.get(vertex)).flatten())
            .map(|&(joint, weight)| Influence { joint: joint.into(), weight })
            .filter(|influence| influence.joint < self.joint_count && influence.weight != 0.0);
        let total: f32 = stored.clone().map(|influence| influence.weight).sum();
        let is_bound = total > 0.0;
        let own_node = (!is_bound).then_some(Influence { joint: self.joint_count, weight: 1.0 });
        let normalized = move |influence: Influence| Influence { weight: influence.weight / total, ..influence };
        stored.filter(move |_| is_bound).map(normalized).chain(own_node)
    }
}
