//! VRM avatars: GLB files whose extensions add toon shading, expressions and physics to a model that stands without
//! them.

use crate::modern::gltf::constants::extension;
use crate::modern::gltf::schema::{Document, NodeObject, Preface, Scene};

/// A half turn about y, as a quaternion.
const HALF_TURN: [f64; 4] = [0.0, 1.0, 0.0, 0.0];

/// Turns a VRM 0 avatar, which faces -z, to face +z as VRM 1 and glTF do. Each scene gets a new root for that, so that
/// skins and clips turn with it.
pub(super) fn face_forwards(preface: &Preface, document: &mut Document) {
    let uses = |name: &str| preface.extensions_used.iter().any(|used| used == name);
    if !uses(extension::VRM_0) || uses(extension::VRM_1) {
        return;
    }
    for Scene { nodes: roots, .. } in &mut document.scenes {
        let children = std::mem::replace(roots, vec![document.nodes.len()]);
        let root = NodeObject { children, rotation: Some(HALF_TURN), ..NodeObject::default() };
        document.nodes.push(Box::new(root.into()));
    }
}
