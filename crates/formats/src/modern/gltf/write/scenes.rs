//! Writing a file's scenes, with the clips and the variants that they share.

use std::collections::HashSet;

use glam::DAffine3;
use rastrum_scene::{Clip, NodeAnimation, Property, Scene};
use serde_json::json;

use super::channels::Animation;
use super::document::Document;
use super::meshes::MeshWriter;
use super::nodes::{self, Animations};
use super::rigs::has_unbound_vertex;
use crate::model::export::Export;
use crate::modern::gltf::constants::extension;

/// Adds `scene` and the other scenes of its file. The materials must have been added.
pub(super) fn add_all(document: &mut Document, scene: &Scene, export: &mut Export) {
    let mut meshes = MeshWriter::new(&scene.materials);
    let mut animations =
        Animations { own: Animation::default(), of_clips: scene.clips.iter().map(|_| Animation::default()).collect() };
    let mut add_scene = |document: &mut Document, name: &str, member: &Scene| {
        let roots = nodes::add_all(document, &mut meshes, &mut animations, at_rest(member));
        let name = (!name.is_empty()).then_some(name);
        document.add("scenes", json!({"name": name, "nodes": (!roots.is_empty()).then_some(roots)}))
    };
    if scene.file_scenes.is_empty() {
        add_scene(document, "", scene);
    }
    for listed in &scene.file_scenes {
        let index = add_scene(document, &listed.name, listed.other.as_deref().unwrap_or(scene));
        if listed.other.is_none() {
            document.default_scene = index;
        }
    }
    nodes::rename_namesakes(&mut document.nodes);

    for (number, (animation, Clip { name, duration, .. })) in
        animations.of_clips.into_iter().zip(&scene.clips).enumerate()
    {
        if !animation.finish(document, name, *duration) {
            export.warn(&format!("animation {number} moves nothing that is written, and is left out"));
        }
    }
    animations.own.finish(document, "", 0.0);

    if !scene.variants.is_empty() {
        let variants: Vec<_> = scene.variants.iter().map(|variant| json!({"name": variant.name})).collect();
        document.set_root_extension(extension::MATERIALS_VARIANTS, json!({"variants": variants}));
    }
}

/// A copy of `scene` in which no clip plays, and whose hierarchy suits glTF's rules for animation and skins.
fn at_rest(scene: &Scene) -> Scene {
    let mut scene = scene.clone();
    scene.file_scenes.clear();
    scene.stop();
    // A node that a clip moves must be one glTF node, with the TRS that playing the clip would give it.
    for channel in scene.clips.iter().flat_map(|clip| &clip.channels) {
        if let Property::Position(_) | Property::Rotation(_) | Property::Scale(_) = channel.property {
            let node = &mut scene.nodes[channel.node];
            node.animation.get_or_insert_with(|| Box::new(NodeAnimation::at_rest(node.transform)));
        }
    }
    if has_skin_without_common_root(&scene) {
        scene.add_root(DAffine3::IDENTITY);
    }
    scene
}

fn has_skin_without_common_root(scene: &Scene) -> bool {
    let mut roots = Vec::with_capacity(scene.nodes.len());
    for (index, node) in scene.nodes.iter().enumerate() {
        roots.push(node.parent.map_or(index, |parent| roots[parent]));
    }
    scene.nodes.iter().enumerate().any(|(index, node)| {
        let Some((deformer, mesh)) = node.deformer.as_ref().zip(node.content.finest_mesh()) else { return false };
        let Some(skin) = &deformer.skin else { return false };
        let own_node = has_unbound_vertex(&scene.meshes[mesh], &deformer.rig(), skin.joints.len()).then_some(index);
        let joints = skin.joints.iter().map(|&(joint, _)| joint).chain(own_node);
        joints.map(|joint| roots[joint]).collect::<HashSet<_>>().len() > 1
    })
}
