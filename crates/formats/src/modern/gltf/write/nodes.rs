//! Writing the node hierarchy.
//!
//! glTF's nodes can do less than the scene's, so some take extra ones:
//!
//! | the scene's node | is written as |
//! | --- | --- |
//! | has a shear | two nodes |
//! | inherits only its position | a root, with its world position sampled |
//! | aims at a target | a further root that holds its content, with its world transform sampled |
//! | hides, or swaps meshes | a child for each mesh, scaled to nothing while it does not show |

use std::collections::{BTreeSet, HashMap};

use glam::{DAffine3, DVec3};
use rastrum_scene::{Bounds, Inherit, Node, NodeAnimation, Pose, Scene};
use serde_json::{Value, json};

use super::animation::{Keyframe, Target, add_curve, add_steps};
use super::document::Document;
use super::optics;
use super::transform::{Decomposition, Trs, decompose};
use crate::model::export::sample_times;
use crate::modern::gltf::constants::extension;

/// The document's mesh that a node shows from each time on, if any. There is a key only where that changes.
type MeshTimeline = Vec<Keyframe<Option<usize>>>;

/// `mesh_indices` has the document's index for each of the scene's meshes that was written.
pub(super) fn add_all(document: &mut Document, scene: &Scene, mesh_indices: &[Option<usize>]) {
    let start = scene.pose(0.0);
    let bounds = scene.bounds(&start).unwrap_or(Bounds { min: DVec3::ZERO, max: DVec3::ONE });
    let mut writer = Writer { document, scene, start, bounds, sample_times: sample_times(scene).collect() };

    let timelines = mesh_timelines(scene, mesh_indices);
    let mut written = Vec::new();
    for (index, node) in scene.nodes.iter().enumerate() {
        let transform_node = writer.add_transform(index, node.parent.map(|parent| written[parent]));
        written.push(transform_node);
        // Aiming turns a node's content, but not its children.
        let holder = match node.target {
            Some(_) => writer.add_sampled_root(&node.name, &|time| scene.pose(time).world[index]),
            None => transform_node,
        };
        writer.attach_meshes(holder, &timelines[index]);
        writer.attach_camera(holder, node);
        writer.attach_light(holder, index);
    }
    for mesh in scene.world_meshes().filter_map(|mesh| mesh_indices[mesh]) {
        writer.add_node(json!({"mesh": mesh}), None);
    }
    rename_namesakes(&mut document.nodes);
}

/// A timeline for each of the scene's nodes.
fn mesh_timelines(scene: &Scene, mesh_indices: &[Option<usize>]) -> Vec<MeshTimeline> {
    let mut times = vec![0.0];
    for animation in scene.nodes.iter().flat_map(|node| &node.animation) {
        times.extend(&animation.toggles);
        times.extend(animation.swaps.iter().map(|&(time, _mesh)| time));
    }
    // Toggles that loop list only their first round, so the later rounds are sampled.
    if scene.nodes.iter().flat_map(|node| &node.animation).any(|animation| animation.toggle_loop.is_some()) {
        times.extend(sample_times(scene));
    }
    let mut timelines = vec![MeshTimeline::new(); scene.nodes.len()];
    for time in sorted_within_animation(times, scene) {
        let pose = scene.pose(time);
        for (index, timeline) in timelines.iter_mut().enumerate() {
            let visible = scene.nodes[index].mesh_at(time).filter(|_| !pose.is_hidden(index));
            let mesh = visible.and_then(|mesh| mesh_indices[mesh]);
            if timeline.last().is_none_or(|last| last.value != mesh) {
                timeline.push(Keyframe { time, value: mesh });
            }
        }
    }
    timelines
}

/// The distinct `times` from the start of the scene's animation to its end, in order.
fn sorted_within_animation(mut times: Vec<f64>, scene: &Scene) -> Vec<f64> {
    times.retain(|time| (0.0..=scene.duration).contains(time));
    times.sort_by(f64::total_cmp);
    times.dedup();
    times
}

/// Assimp finds the node of a camera or a light by its name, and refuses a file in which another node has that name
/// too. So the first such node keeps the name, and its namesakes get their indices appended.
fn rename_namesakes(nodes: &mut [Value]) {
    let name_of = |node: &Value| node["name"].as_str().filter(|name| !name.is_empty()).map(str::to_owned);
    let mut owners = HashMap::new();
    for (index, node) in nodes.iter().enumerate() {
        let has_camera_or_light = !node["camera"].is_null() || !node["extensions"].is_null();
        if has_camera_or_light && let Some(name) = name_of(node) {
            owners.entry(name).or_insert(index);
        }
    }
    for (index, node) in nodes.iter_mut().enumerate() {
        if let Some(name) = name_of(node)
            && owners.get(&name).is_some_and(|&owner| owner != index)
        {
            node["name"] = format!("{name}.{index}").into();
        }
    }
}

/// Its `add_` methods return the index of the document's new node. A `parent` or a `holder` is such an index too.
struct Writer<'a> {
    document: &'a mut Document,
    scene: &'a Scene,
    /// The pose at time zero.
    start: Pose,
    bounds: Bounds,
    sample_times: Vec<f64>,
}

impl Writer<'_> {
    /// Adds the node or nodes that give the transform of the scene's node `index`.
    fn add_transform(&mut self, index: usize, parent: Option<usize>) -> usize {
        let scene = self.scene;
        let node = &scene.nodes[index];
        if node.inherits == Inherit::Position {
            let to_world = |time| DAffine3::from_translation(scene.pose(time).world[index].translation);
            return self.add_sampled_root(&node.name, &to_world);
        }
        match &node.animation {
            Some(animation) => self.add_animated(&node.name, animation, parent),
            None => self.add_static(&node.name, node.transform, parent),
        }
    }

    fn add_static(&mut self, name: &str, transform: DAffine3, parent: Option<usize>) -> usize {
        let Decomposition { outer, inner } = decompose(transform);
        let Some(inner) = inner else { return self.add_trs(name, outer, parent) };
        let outer_node = self.add_trs("", outer, parent);
        self.add_trs(name, inner, Some(outer_node))
    }

    fn add_animated(&mut self, name: &str, animation: &NodeAnimation, parent: Option<usize>) -> usize {
        let NodeAnimation { position, rotation, scale, .. } = animation;
        let at_start = Trs { translation: position.at(0.0), rotation: rotation.at(0.0), scale: scale.at(0.0) };
        let node = self.add_trs(name, at_start, parent);

        // A curve may have a corner at any of its keys.
        let mut times = Vec::new();
        times.extend(position.keys().iter().chain(scale.keys()).map(|key| key.time));
        times.extend(rotation.keys().iter().map(|key| key.time));
        times.extend(&self.sample_times);
        let times = sorted_within_animation(times, self.scene);
        add_curve(self.document, Target::Translation(node), &times, &|time| position.at(time));
        add_curve(self.document, Target::Rotation(node), &times, &|time| rotation.at(time));
        add_curve(self.document, Target::Scale(node), &times, &|time| scale.at(time));
        node
    }

    /// Adds a root that follows the position and rotation of `to_world`, a function of time.
    fn add_sampled_root(&mut self, name: &str, to_world: &dyn Fn(f64) -> DAffine3) -> usize {
        let node = self.add_trs(name, Trs::nearest_to(to_world(0.0)), None);
        let times = &self.sample_times;
        add_curve(self.document, Target::Translation(node), times, &|time| to_world(time).translation);
        add_curve(self.document, Target::Rotation(node), times, &|time| Trs::nearest_to(to_world(time)).rotation);
        node
    }

    /// A part of `trs` that is not finite is left out.
    fn add_trs(&mut self, name: &str, trs: Trs, parent: Option<usize>) -> usize {
        let Trs { translation, rotation, scale } = trs;
        let node = json!({
            "name": name,
            "translation": translation.is_finite().then_some(translation.to_array()),
            "rotation": rotation.is_finite().then_some(rotation.to_array()),
            "scale": scale.is_finite().then_some(scale.to_array()),
        });
        self.add_node(node, parent)
    }

    fn add_node(&mut self, node: Value, parent: Option<usize>) -> usize {
        let index = self.document.nodes.len();
        self.document.nodes.push(node);
        match parent {
            None => self.document.roots.push(index),
            Some(parent) => match &mut self.document.nodes[parent]["children"] {
                Value::Array(children) => children.push(index.into()),
                absent => *absent = json!([index]),
            },
        }
        index
    }

    fn attach_meshes(&mut self, holder: usize, timeline: &MeshTimeline) {
        if let [constant] = timeline[..] {
            self.document.nodes[holder]["mesh"] = json!(constant.value);
            return;
        }
        let meshes: BTreeSet<usize> = timeline.iter().filter_map(|key| key.value).collect();
        for mesh in meshes {
            let scale = |shown| if shown == Some(mesh) { DVec3::ONE } else { DVec3::ZERO };
            let keys: Vec<_> =
                timeline.iter().map(|key| Keyframe { time: key.time, value: scale(key.value) }).collect();
            let child = self.add_node(json!({"mesh": mesh, "scale": keys[0].value.to_array()}), Some(holder));
            add_steps(self.document, Target::Scale(child), keys);
        }
    }

    fn attach_camera(&mut self, holder: usize, node: &Node) {
        let Some(camera) = node.camera_at(0.0) else { return };
        let camera = self.document.add("cameras", optics::camera(camera, self.bounds));
        self.document.nodes[holder]["camera"] = camera.into();
        let yfov = |time| node.camera_at(time).map_or(0.0, |camera| optics::yfov(camera.simplified().fov));
        add_curve(self.document, Target::Yfov(camera), &self.sample_times, &yfov);
    }

    /// Attaches the light of the scene's node `index` as it is at the start, unless it is hidden then.
    fn attach_light(&mut self, holder: usize, index: usize) {
        let Some(light) = self.scene.nodes[index].light_at(0.0).filter(|_| !self.start.is_hidden(index)) else {
            return;
        };
        let reference = json!({"light": self.document.lights.len()});
        self.document.lights.push(optics::light(light, self.start.world[index].translation, self.bounds));
        self.document.nodes[holder]["extensions"] = self.document.extension(extension::LIGHTS_PUNCTUAL, reference);
    }
}
