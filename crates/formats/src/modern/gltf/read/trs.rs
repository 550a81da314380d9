//! The transform of a glTF node: a matrix, or a translation, a rotation and a scale (TRS).

use glam::{DAffine3, DMat4, DQuat, DVec3, DVec4};
use rastrum_scene::{NodeAnimation, Track};

use crate::modern::gltf::schema::{Node, Transform, Trs};

/// From the node's space to its parent's.
pub(super) fn local_transform(node: &Node) -> DAffine3 {
    match &node.transform {
        Transform::Translation(translation) => compose(&Trs { translation: *translation, ..Trs::default() }),
        Transform::Trs(trs) => compose(trs),
        Transform::Matrix(matrix) => DAffine3::from_mat4(DMat4::from_cols_array(matrix)),
    }
}

/// Constant tracks with the node's own TRS, which its transform would not give back if it mirrors or flattens.
pub(super) fn tracks_at_rest(node: &Node) -> NodeAnimation {
    let decomposed = NodeAnimation::at_rest(local_transform(node));
    let Transform::Trs(trs) = &node.transform else { return decomposed };
    NodeAnimation { rotation: Track::constant(rotation(trs)), scale: Track::constant(scale(trs)), ..decomposed }
}

/// Normalises a quaternion from a file, and takes one of zero length for no rotation.
pub(super) fn unit_quaternion(xyzw: DVec4) -> DQuat {
    DQuat::from_vec4(xyzw.normalize_or(DVec4::W))
}

fn compose(trs: &Trs) -> DAffine3 {
    DAffine3::from_scale_rotation_translation(scale(trs), rotation(trs), trs.translation.into())
}

fn rotation(trs: &Trs) -> DQuat {
    trs.rotation.map_or(DQuat::IDENTITY, |rotation| unit_quaternion(rotation.into()))
}

fn scale(trs: &Trs) -> DVec3 {
    trs.scale.map_or(DVec3::ONE, DVec3::from)
}
