//! The transform of a glTF node: a matrix, or a translation, a rotation and a scale (TRS).

use glam::{DAffine3, DMat4, DQuat, DVec3, DVec4};
use rastrum_scene::{NodeAnimation, Track};

use crate::modern::gltf::schema;

/// From the node's space to its parent's.
pub(super) fn local_transform(node: &schema::Node) -> DAffine3 {
    match &node.matrix {
        Some(matrix) => DAffine3::from_mat4(DMat4::from_cols_array(matrix)),
        None => DAffine3::from_scale_rotation_translation(scale(node), rotation(node), node.translation.into()),
    }
}

/// Constant tracks with the node's own TRS, which its transform would not give back if it mirrors or flattens.
pub(super) fn tracks_at_rest(node: &schema::Node) -> NodeAnimation {
    let decomposed = NodeAnimation::at_rest(local_transform(node));
    if node.matrix.is_some() {
        return decomposed;
    }
    NodeAnimation { rotation: Track::constant(rotation(node)), scale: Track::constant(scale(node)), ..decomposed }
}

/// Normalises a quaternion from a file, and takes one of zero length for no rotation.
pub(super) fn unit_quaternion(xyzw: DVec4) -> DQuat {
    DQuat::from_vec4(xyzw.normalize_or(DVec4::W))
}

fn rotation(node: &schema::Node) -> DQuat {
    node.rotation.map_or(DQuat::IDENTITY, |rotation| unit_quaternion(rotation.into()))
}

fn scale(node: &schema::Node) -> DVec3 {
    node.scale.map_or(DVec3::ONE, DVec3::from)
}
