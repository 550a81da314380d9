//! From FBX's skin deformers, which have a cluster of weights for each joint, to skins.

use glam::DAffine3;
use rastrum_scene::{Influences, Skin};

use super::budget::Budget;
use super::convert;
use crate::base::error::Error;

/// The most joints that a vertex follows.
pub(super) const MAX_INFLUENCES: usize = 16;
const INFLUENCES_PER_SET: usize = 4;

/// The skin of `mesh`, if it has one, for vertices that lie at these `control_points`.
pub(super) fn read(mesh: &ufbx::Mesh, control_points: &[u32], budget: &mut Budget) -> Result<Option<Skin>, Error> {
    let Some(skin) = mesh.skin_deformers.first().filter(|skin| skin.max_weights_per_vertex > 0) else {
        return Ok(None);
    };
    if u16::try_from(skin.clusters.len()).is_err() {
        return Err(Error::new(budget.source.name, format_args!("a skin has over {} joints", u16::MAX)));
    }
    budget.charge(skin.clusters.len(), size_of::<(usize, DAffine3)>())?;
    let joints = skin.clusters.iter().map(|cluster| {
        // A cluster without a node is not listed.
        let node = cluster.bone_node.as_ref().map_or(0, |node| node.element.typed_id as usize);
        (node, convert::affine(&cluster.geometry_to_bone))
    });

    let set_count = skin.max_weights_per_vertex.min(MAX_INFLUENCES).div_ceil(INFLUENCES_PER_SET);
    let unbound = [(0, 0.0); INFLUENCES_PER_SET];
    budget.charge(control_points.len(), set_count * size_of_val(&unbound))?;
    let mut sets: Vec<Influences> = vec![vec![unbound; control_points.len()]; set_count];
    for (vertex, &control_point) in control_points.iter().enumerate() {
        let Some(range) = skin.vertices.get(control_point as usize) else { continue };
        // The strongest come first.
        let weights = skin.weights.iter().skip(range.weight_begin as usize).take(range.num_weights as usize);
        for (rank, weight) in weights.take(MAX_INFLUENCES).enumerate() {
            let influence = (weight.cluster_index as u16, weight.weight as f32);
            sets[rank / INFLUENCES_PER_SET][vertex][rank % INFLUENCES_PER_SET] = influence;
        }
    }
    Ok(Some(Skin { joints: joints.collect(), influences: sets.into() }))
}
