//! Writing what deforms a mesh: its morph targets, and its vertices' joints and weights.

use glam::Vec3;
use rastrum_scene::{Deformer, Influence, Mesh, MorphTarget, Rig};
use serde_json::{Value, json};

use super::document::Document;
use crate::modern::gltf::constants::target;

const TARGET: Option<u32> = Some(target::ARRAY_BUFFER);

/// Whether any vertex of a skinned `mesh` has no weight, so that its own node counts as a joint after the last.
pub(super) fn has_unbound_vertex(mesh: &Mesh, rig: &Rig, joint_count: usize) -> bool {
    let is_unbound = |vertex| rig.influences(vertex).any(|influence| influence.joint == joint_count);
    (0..mesh.positions.len()).any(is_unbound)
}

/// Adds the `JOINTS_n` and `WEIGHTS_n` of `vertices` to a primitive's `attributes`, in as many sets as they need.
pub(super) fn add_influences(document: &mut Document, attributes: &mut Value, rig: &Rig, vertices: &[usize]) {
    const NONE: Influence = Influence { joint: 0, weight: 0.0 };

    let influences: Vec<_> = vertices.iter().map(|&vertex| valid_influences(rig, vertex)).collect();
    let set_count = influences.iter().map(|of_vertex| of_vertex.len().div_ceil(4)).max().unwrap_or(0);
    for set in 0..set_count {
        let fours = influences.iter().map(|of_vertex| -> [Influence; 4] {
            std::array::from_fn(|at| of_vertex.get(4 * set + at).copied().unwrap_or(NONE))
        });
        let joints = fours.clone().map(|four| four.map(|influence| influence.joint as u16));
        let weights = fours.map(|four| four.map(|influence| influence.weight));
        attributes[format!("JOINTS_{set}")] = document.add_joints(joints).into();
        attributes[format!("WEIGHTS_{set}")] = document.add_floats(weights, TARGET).into();
    }
}

/// A vertex's influences as glTF asks for them: no joint twice, and positive weights that add up to 1.
fn valid_influences(rig: &Rig, vertex: usize) -> Vec<Influence> {
    let mut influences: Vec<Influence> = Vec::new();
    for influence in rig.influences(vertex).filter(|influence| influence.weight > 0.0) {
        match influences.iter_mut().find(|known| known.joint == influence.joint) {
            Some(known) => known.weight += influence.weight,
            None => influences.push(influence),
        }
    }
    let total: f64 = influences.iter().map(|influence| f64::from(influence.weight)).sum();
    for influence in &mut influences {
        influence.weight = (f64::from(influence.weight) / total) as f32;
    }
    influences
}

/// The weights of the morph targets while no clip plays.
pub(super) fn rest_weights(deformer: &Deformer) -> Value {
    let weight = |target: usize| deformer.weights.get(target).map(|track| track.at(0.0).x);
    (0..deformer.targets.len())
        .map(|target| weight(target).filter(|weight| weight.is_finite()).unwrap_or(0.0))
        .collect()
}

/// Adds the offsets of `vertices` of `mesh`, and returns an entry of a primitive's `targets`.
pub(super) fn add_target(
    document: &mut Document,
    mesh: &Mesh,
    target: &MorphTarget,
    vertices: &[usize],
    with_normals: bool,
) -> Value {
    let offset = |offsets: &[Vec3], vertex: usize| offsets.get(vertex).copied().unwrap_or_default();
    let positions = vertices.iter().map(|&vertex| offset(&target.positions, vertex).to_array());
    let mut attributes = json!({"POSITION": document.add_floats(positions, TARGET)});
    if with_normals && !target.normals.is_empty() {
        // Normals are written at unit length, so their offsets are scaled alike.
        let normals = vertices.iter().map(|&vertex| {
            let length = mesh.normals.get(vertex).map_or(1.0, |normal| normal.length());
            (offset(&target.normals, vertex) / length).to_array()
        });
        attributes["NORMAL"] = document.add_floats(normals, TARGET).into();
    }
    attributes
}
