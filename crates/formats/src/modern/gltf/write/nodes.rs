//! Writing the node hierarchy.
//!
//! glTF's nodes can do less than the scene's, so some take extra ones:
//!
//! | the scene's node | is written as |
//! | --- | --- |
//! | has a shear | two nodes |
//! | inherits only its position | a root, with its world position sampled |
//! | aims at a target | a further root that holds its content, with its world transform sampled |
//! | hides by its own animation, or swaps meshes | a child for each mesh, scaled to nothing while it does not show |
//! | is a joint of one skin twice | a child for the second time |

use std::collections::{BTreeSet, HashMap, HashSet};
use std::mem;

use glam::{DAffine3, DMat4, DVec3};
use rastrum_scene::{
    Bounds, Channel, Deformer, FieldOfView, Inherit, Node, NodeAnimation, Pose, Property, Scene, Skin,
};
use serde_json::{Value, json};

use super::channels::{Animation, Interpolation, Target};
use super::document::Document;
use super::meshes::{MeshWriter, VariedRun, varied_runs};
use super::sampling::{Keyframe, add_curve, sampler_of, sorted_within, times_within};
use super::transform::{Decomposition, Trs, decompose};
use super::{clips, optics, rigs};
use crate::model::export::sample_times;
use crate::modern::gltf::constants::extension;
use crate::modern::gltf::fov;

/// The scene's mesh that a node shows from each time on, if any. There is a key only where that changes.
type MeshTimeline = Vec<Keyframe<Option<usize>>>;

/// The animations that all of a document's scenes add channels to.
pub(super) struct Animations {
    /// For the tracks that nodes have without any clip.
    pub own: Animation,
    pub of_clips: Vec<Animation>,
}

/// What the document has for one of the scene's nodes.
struct Written {
    /// The node that has its transform and its children.
    node: usize,
    /// The nodes that hold its meshes.
    mesh_holders: Vec<usize>,
    camera: Option<usize>,
}

/// Adds the nodes of a scene in which no clip plays, with all that they hold. Returns those that have no parent.
pub(super) fn add_all(
    document: &mut Document,
    meshes: &mut MeshWriter,
    animations: &mut Animations,
    mut scene: Scene,
) -> Vec<usize> {
    // glTF hides these by an extension, so they are written with their meshes like any other.
    let hidden: Vec<bool> = scene.nodes.iter_mut().map(|node| mem::take(&mut node.is_hidden)).collect();
    let scene = &scene;
    let start = scene.pose(0.0);
    let mut writer = Writer {
        document,
        meshes,
        animation: &mut animations.own,
        scene,
        varied_runs: varied_runs(scene),
        bounds: scene.bounds(&start).unwrap_or(Bounds { min: DVec3::ZERO, max: DVec3::ONE }),
        start,
        sample_times: sample_times(scene).collect(),
        roots: Vec::new(),
        written: Vec::new(),
        skins: HashMap::new(),
    };

    for (index, timeline) in mesh_timelines(scene).iter().enumerate() {
        writer.add_with_contents(index, timeline);
        if hidden[index] {
            let node = writer.written[index].node;
            writer.document.set_node_extension(node, extension::NODE_VISIBILITY, json!({"visible": false}));
        }
    }
    for mesh in scene.world_meshes() {
        if let Some(mesh) = writer.mesh_index(mesh, None) {
            writer.add_node(json!({"mesh": mesh}), None);
        }
    }
    // A joint may come after the mesh that follows it.
    for index in 0..scene.nodes.len() {
        writer.attach_deformer(index);
    }
    for (clip, animation) in scene.clips.iter().zip(&mut animations.of_clips) {
        for channel in &clip.channels {
            writer.add_channel(animation, channel, clip.duration);
        }
    }
    writer.roots
}

/// A timeline for each of the scene's nodes.
fn mesh_timelines(scene: &Scene) -> Vec<MeshTimeline> {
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
    for time in sorted_within(times, scene.duration) {
        let pose = scene.pose(time);
        for (index, timeline) in timelines.iter_mut().enumerate() {
            let mesh = scene.nodes[index].mesh_at(time).filter(|_| !pose.is_hidden(index));
            if timeline.last().is_none_or(|last| last.value != mesh) {
                timeline.push(Keyframe { time, value: mesh });
            }
        }
    }
    timelines
}

/// Assimp finds the node of a camera or a light by its name, and refuses a file in which another node has that name
/// too. So the first such node keeps the name, and its namesakes get their indices appended.
pub(super) fn rename_namesakes(nodes: &mut [Value]) {
    let name_of = |node: &Value| node["name"].as_str().filter(|name| !name.is_empty()).map(str::to_owned);
    let mut owners = HashMap::new();
    for (index, node) in nodes.iter().enumerate() {
        let has_camera_or_light =
            !node["camera"].is_null() || !node["extensions"][extension::LIGHTS_PUNCTUAL].is_null();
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
struct Writer<'a, 'm> {
    document: &'a mut Document,
    meshes: &'a mut MeshWriter<'m>,
    /// For the nodes' own tracks.
    animation: &'a mut Animation,
    scene: &'a Scene,
    /// For each of the scene's meshes.
    varied_runs: Vec<Vec<VariedRun>>,
    /// The pose at time zero.
    start: Pose,
    bounds: Bounds,
    sample_times: Vec<f64>,
    roots: Vec<usize>,
    /// For each of the scene's nodes that has been added.
    written: Vec<Written>,
    /// The document's skins, by the address of their joints and by the mesh's own node if that counts as one.
    skins: HashMap<(usize, Option<usize>), usize>,
}

impl Writer<'_, '_> {
    /// Adds the scene's node `index`, whose parent has been added, with its meshes, its camera and its light.
    fn add_with_contents(&mut self, index: usize, timeline: &MeshTimeline) {
        let scene = self.scene;
        let source = &scene.nodes[index];
        let node = self.add_transform(index, source.parent.map(|parent| self.written[parent].node));
        // Aiming turns a node's content, but not its children.
        let holder = match source.target {
            Some(_) => self.add_sampled_root(&source.name, &|time| scene.pose(time).world[index]),
            None => node,
        };
        let mesh_holders = self.attach_meshes(holder, timeline, source.deformer.as_deref());
        let camera = self.attach_camera(holder, source);
        self.attach_light(holder, index);
        self.written.push(Written { node, mesh_holders, camera });
    }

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
        let vector_times = position.keys().iter().chain(scale.keys()).map(|key| key.time);
        let times = times_within(vector_times.chain(rotation.keys().iter().map(|key| key.time)), self.scene.duration);
        add_curve(self.animation, Target::Translation(node), &times, &|time| position.at(time));
        add_curve(self.animation, Target::Rotation(node), &times, &|time| rotation.at(time));
        add_curve(self.animation, Target::Scale(node), &times, &|time| scale.at(time));
        node
    }

    /// Adds a root that follows the position and rotation of `to_world`, a function of time.
    fn add_sampled_root(&mut self, name: &str, to_world: &dyn Fn(f64) -> DAffine3) -> usize {
        let node = self.add_trs(name, Trs::nearest_to(to_world(0.0)), None);
        let times = &self.sample_times;
        add_curve(self.animation, Target::Translation(node), times, &|time| to_world(time).translation);
        add_curve(self.animation, Target::Rotation(node), times, &|time| Trs::nearest_to(to_world(time)).rotation);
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
            None => self.roots.push(index),
            Some(parent) => match &mut self.document.nodes[parent]["children"] {
                Value::Array(children) => children.push(index.into()),
                absent => *absent = json!([index]),
            },
        }
        index
    }

    /// The document's index for the scene's `mesh`, unless it has nothing to draw.
    fn mesh_index(&mut self, mesh: usize, deformer: Option<&Deformer>) -> Option<usize> {
        self.meshes.index_of(self.document, &self.scene.meshes[mesh], deformer, &self.varied_runs[mesh])
    }

    /// Returns the nodes that have been given a mesh.
    fn attach_meshes(&mut self, holder: usize, timeline: &MeshTimeline, deformer: Option<&Deformer>) -> Vec<usize> {
        let meshes: BTreeSet<usize> = timeline.iter().filter_map(|key| key.value).collect();
        let mut mesh_holders = Vec::new();
        for mesh in meshes {
            let Some(written_mesh) = self.mesh_index(mesh, deformer) else { continue };
            if timeline.len() == 1 {
                self.document.nodes[holder]["mesh"] = written_mesh.into();
                return vec![holder];
            }
            let scale = |shown| if shown == Some(mesh) { DVec3::ONE } else { DVec3::ZERO };
            let keys: Vec<_> =
                timeline.iter().map(|key| Keyframe { time: key.time, value: scale(key.value) }).collect();
            let child = self.add_node(json!({"mesh": written_mesh, "scale": keys[0].value.to_array()}), Some(holder));
            self.animation.add(Target::Scale(child), sampler_of(Interpolation::Step, keys));
            mesh_holders.push(child);
        }
        mesh_holders
    }

    /// Gives the holders of the meshes of the scene's node `index` its morph weights and its skin.
    fn attach_deformer(&mut self, index: usize) {
        let scene = self.scene;
        let node = &scene.nodes[index];
        let Some((deformer, mesh)) = node.deformer.as_ref().zip(node.content.finest_mesh()) else { return };
        for holder in self.written[index].mesh_holders.clone() {
            if !deformer.targets.is_empty() {
                self.document.nodes[holder]["weights"] = rigs::rest_weights(deformer);
                if !deformer.is_still() {
                    self.animation.add(Target::Weights(holder), clips::scalars(&deformer.weights, scene.duration));
                }
            }
            if let Some(skin) = &deformer.skin {
                let needs_own_node = rigs::has_unbound_vertex(&scene.meshes[mesh], &deformer.rig(), skin.joints.len());
                self.document.nodes[holder]["skin"] = self.skin_index(skin, needs_own_node.then_some(index)).into();
            }
        }
    }

    /// The document's index for `skin`, with the scene's `own_node` as one more joint. It is added if it is new.
    fn skin_index(&mut self, skin: &Skin, own_node: Option<usize>) -> usize {
        let key = (skin.joints.as_ptr().addr(), own_node);
        if let Some(&known) = self.skins.get(&key) {
            return known;
        }
        let mut seen = HashSet::new();
        let mut joints = Vec::new();
        let mut inverse_binds = Vec::new();
        for (joint, inverse_bind) in skin.joints.iter().copied().chain(own_node.map(|node| (node, DAffine3::IDENTITY)))
        {
            let node = self.written[joint].node;
            joints.push(if seen.insert(node) { node } else { self.add_node(json!({}), Some(node)) });
            inverse_binds.push(DMat4::from(inverse_bind).as_mat4().to_cols_array());
        }
        let inverse_binds = self.document.add_floats(inverse_binds.into_iter(), None);
        let index = self.document.add("skins", json!({"joints": joints, "inverseBindMatrices": inverse_binds}));
        self.skins.insert(key, index);
        index
    }

    /// Returns the index of the document's camera, if `node` has one.
    fn attach_camera(&mut self, holder: usize, node: &Node) -> Option<usize> {
        let camera = self.document.add("cameras", optics::camera(node.camera_at(0.0)?, self.bounds));
        self.document.nodes[holder]["camera"] = camera.into();
        let yfov = |time| node.camera_at(time).map_or(0.0, |camera| optics::yfov(camera.simplified().fov));
        add_curve(self.animation, Target::Yfov(camera), &self.sample_times, &yfov);
        Some(camera)
    }

    /// Attaches the light of the scene's node `index` as it is at the start, unless it is hidden then.
    fn attach_light(&mut self, holder: usize, index: usize) {
        let Some(light) = self.scene.nodes[index].light_at(0.0).filter(|_| !self.start.is_hidden(index)) else {
            return;
        };
        let reference = json!({"light": self.document.lights.len()});
        self.document.lights.push(optics::light(light, self.start.world[index].translation, self.bounds));
        self.document.set_node_extension(holder, extension::LIGHTS_PUNCTUAL, reference);
    }

    /// Adds a channel of a clip that lasts `duration`, unless its node has been written without the property.
    fn add_channel(&mut self, animation: &mut Animation, channel: &Channel, duration: f64) {
        let source = &self.scene.nodes[channel.node];
        let Written { node, ref mesh_holders, camera } = self.written[channel.node];
        match &channel.property {
            Property::Position(track) => animation.add(Target::Translation(node), clips::vectors(track, duration)),
            Property::Rotation(track) => animation.add(Target::Rotation(node), clips::rotations(track, duration)),
            Property::Scale(track) => animation.add(Target::Scale(node), clips::vectors(track, duration)),
            Property::Weights(tracks) => {
                let Some(deformer) = source.deformer.as_ref().filter(|deformer| !deformer.weights.is_empty()) else {
                    return;
                };
                let mut weights = deformer.weights.clone();
                for (weight, track) in weights.iter_mut().zip(tracks) {
                    weight.clone_from(track);
                }
                for &holder in mesh_holders {
                    animation.add(Target::Weights(holder), clips::scalars(&weights, duration));
                }
            }
            Property::Visibility(toggles) => {
                // A pointer needs its extension's object to be there.
                if self.document.nodes[node]["extensions"][extension::NODE_VISIBILITY].is_null() {
                    self.document.set_node_extension(node, extension::NODE_VISIBILITY, json!({"visible": true}));
                }
                animation.add(Target::Visible(node), clips::visibility(toggles));
            }
            Property::FieldOfView(track) => {
                let Some((camera, lens)) = camera.zip(source.camera_at(0.0)) else { return };
                let mut sampler = clips::scalars(std::slice::from_ref(track), duration);
                if let FieldOfView::Horizontal(_) = lens.fov {
                    for angle in &mut sampler.values {
                        *angle = fov::to_vertical(f64::from(*angle)) as f32;
                    }
                }
                animation.add(Target::Yfov(camera), sampler);
            }
        }
    }
}
