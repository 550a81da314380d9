//! The hierarchy. glTF's nodes cannot aim, hide, shear or ignore a parent's turn, so those take extra ones.

use std::collections::{BTreeSet, HashMap};
use std::f64::consts::{FRAC_PI_2, PI};

use glam::{DAffine3, DMat3, DQuat, DVec3};
use rastrum_scene::{Bounds, Camera, FieldOfView, Inherit, Light, LightKind, Node, NodeAnimation, Scene};
use serde_json::{Value, json};

use super::Builder;
use super::motion::of_node;
use crate::model::export::sample_times;
use crate::modern::gltf::POINTER;
use crate::modern::gltf::optics::{ASPECT, widened};

struct Nodes<'a> {
    builder: &'a mut Builder,
    scene: &'a Scene,
    bounds: Bounds,
    roots: Vec<usize>,
    times: Vec<f64>,
}

/// Gives the roots. `meshes` has the index that each of the scene's was written under.
pub(super) fn add(builder: &mut Builder, scene: &Scene, meshes: &[Option<usize>]) -> Vec<usize> {
    let motions = || scene.nodes.iter().flat_map(|node| &node.animation);
    let start = scene.pose(0.0);
    let bounds = scene.bounds(&start).unwrap_or(Bounds { min: DVec3::ZERO, max: DVec3::ONE });
    let mut nodes = Nodes { builder, scene, bounds, roots: Vec::new(), times: sample_times(scene).collect() };
    let changes =
        motions().flat_map(|motion| motion.toggles.iter().copied().chain(motion.swaps.iter().map(|swap| swap.0)));
    // For each moment at which it changes, the mesh that each node shows.
    let mut shown = vec![Vec::new(); scene.nodes.len()];
    for time in nodes.moments([0.0].into_iter().chain(changes)) {
        let pose = scene.pose(time);
        for (index, (node, changes)) in scene.nodes.iter().zip(&mut shown).enumerate() {
            let mesh = node.mesh_at(time).filter(|_| !pose.is_hidden(index)).and_then(|mesh| meshes[mesh]);
            changes.extend(Some((time, mesh)).filter(|_| changes.last().is_none_or(|last: &(f64, _)| last.1 != mesh)));
        }
    }

    let mut places = Vec::new();
    for (index, node) in scene.nodes.iter().enumerate() {
        let parent = node.parent.map(|parent| places[parent]);
        let place = match &node.animation {
            _ if node.inherits == Inherit::Position => nodes
                .add_in_world(&node.name, |time| DAffine3::from_translation(scene.pose(time).world[index].translation)),
            Some(motion) => nodes.add_moving(node, motion, parent),
            None => nodes.add_still(&node.name, node.transform, parent),
        };
        places.push(place);
        let holder = if node.target.is_some() {
            nodes.add_in_world(&node.name, |time| scene.pose(time).world[index])
        } else {
            place
        };
        nodes.add_meshes(holder, &shown[index]);
        if let Some(camera) = node.camera_at(0.0) {
            let camera = nodes.builder.add("cameras", nodes.camera(camera));
            nodes.node(holder)["camera"] = camera.into();
            nodes.add_zoom(camera, node);
        } else if let Some(light) = node.light_at(0.0).filter(|_| !start.is_hidden(index)) {
            let light = nodes.builder.add("lights", nodes.light(light, start.world[index].translation));
            nodes.node(holder)["extensions"] = json!({"KHR_lights_punctual": {"light": light}});
        }
    }
    for mesh in scene.world_meshes().filter_map(|mesh| meshes[mesh]) {
        nodes.add_node(json!({"mesh": mesh}), None);
    }
    nodes.builder.lists.get_mut("nodes").into_iter().for_each(|all| rename_namesakes(all));
    nodes.roots
}

/// Assimp finds the node of a camera or a light by its name, and refuses a file in which another has that name too.
fn rename_namesakes(nodes: &mut [Value]) {
    let name = |node: &Value| node["name"].as_str().filter(|name| !name.is_empty()).map(str::to_owned);
    let fittings =
        nodes.iter().enumerate().filter(|(_, node)| !node["camera"].is_null() || !node["extensions"].is_null());
    let owners: HashMap<_, _> = fittings.rev().filter_map(|(index, node)| Some((name(node)?, index))).collect();
    for (index, node) in nodes.iter_mut().enumerate() {
        if let Some(name) = name(node).filter(|name| owners.get(name).is_some_and(|&owner| owner != index)) {
            node["name"] = format!("{name}.{index}").into();
        }
    }
}

impl Nodes<'_> {
    fn node(&mut self, index: usize) -> &mut Value {
        &mut self.builder.lists.entry("nodes").or_default()[index]
    }

    /// Those of `times` that are within the animation, in order.
    fn moments(&self, times: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut times: Vec<_> = times.filter(|time| (0.0..=self.scene.duration).contains(time)).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        times
    }

    fn add_node(&mut self, node: Value, parent: Option<usize>) -> usize {
        let index = self.builder.add("nodes", node);
        match parent.map(|parent| &mut self.node(parent)["children"]) {
            None => self.roots.push(index),
            Some(Value::Array(children)) => children.push(index.into()),
            Some(none) => *none = json!([index]),
        }
        index
    }

    fn add_placed(
        &mut self,
        name: &str,
        (scale, rotation, position): (DVec3, DQuat, DVec3),
        parent: Option<usize>,
    ) -> usize {
        let (finite, rotation) = (
            |vector: DVec3| vector.is_finite().then_some(vector.to_array()),
            rotation.is_finite().then_some(rotation.to_array()),
        );
        self.add_node(
            json!({"name": name, "translation": finite(position), "rotation": rotation, "scale": finite(scale)}),
            parent,
        )
    }

    /// A shear is a turn, then a scale and another turn.
    fn add_still(&mut self, name: &str, transform: DAffine3, parent: Option<usize>) -> usize {
        let inner = principal_axes(transform.matrix3);
        let outer = decomposed(transform * DAffine3::from_mat3(inner));
        if inner == DMat3::IDENTITY {
            return self.add_placed(name, outer, parent);
        }
        let outer = self.add_placed("", outer, parent);
        self.add_placed(name, (DVec3::ONE, DQuat::from_mat3(&inner.transpose()).normalize(), DVec3::ZERO), Some(outer))
    }

    fn add_moving(
        &mut self,
        node: &Node,
        NodeAnimation { position, rotation, scale, .. }: &NodeAnimation,
        parent: Option<usize>,
    ) -> usize {
        let index = self.add_placed(&node.name, (scale.at(0.0), rotation.at(0.0), position.at(0.0)), parent);
        let keys = position
            .keys()
            .iter()
            .chain(scale.keys())
            .map(|key| key.time)
            .chain(rotation.keys().iter().map(|key| key.time));
        let times = self.moments(keys.chain(self.times.iter().copied()));
        self.builder.add_curve(of_node(index, "translation"), &times, |time| position.at(time));
        self.builder.add_curve(of_node(index, "rotation"), &times, |time| rotation.at(time));
        self.builder.add_curve(of_node(index, "scale"), &times, |time| scale.at(time));
        index
    }

    fn add_in_world(&mut self, name: &str, to_world: impl Fn(f64) -> DAffine3) -> usize {
        let index = self.add_placed(name, decomposed(to_world(0.0)), None);
        self.builder.add_curve(of_node(index, "translation"), &self.times, |time| to_world(time).translation);
        self.builder.add_curve(of_node(index, "rotation"), &self.times, |time| decomposed(to_world(time)).1);
        index
    }

    /// A mesh that comes and goes is in a node of its own, which shrinks to nothing.
    fn add_meshes(&mut self, holder: usize, changes: &[(f64, Option<usize>)]) {
        if let [(_, mesh)] = changes {
            return self.node(holder)["mesh"] = json!(mesh);
        }
        for mesh in changes.iter().filter_map(|change| change.1).collect::<BTreeSet<_>>() {
            let keys: Vec<_> =
                changes.iter().map(|&(time, shown)| (time, DVec3::splat(f64::from(shown == Some(mesh))))).collect();
            let node = self.add_node(json!({"mesh": mesh, "scale": keys[0].1.to_array()}), Some(holder));
            self.builder.add_keys(of_node(node, "scale"), "STEP", keys);
        }
    }

    fn add_zoom(&mut self, camera: usize, node: &Node) {
        let pointer = format!("/cameras/{camera}/perspective/yfov");
        let target = |builder: &mut Builder| {
            let extensions = builder.extension(POINTER, json!({"pointer": pointer}));
            json!({"path": "pointer", "extensions": extensions})
        };
        let angle = |time| node.camera_at(time).map_or(0.0, |camera| yfov(camera.fov));
        self.builder.add_curve(target, &self.times, angle);
    }

    fn camera(&self, Camera { fov: field, near, far, ortho_height: height }: Camera) -> Value {
        let near = near.filter(|near| *near > 0.0).unwrap_or(self.bounds.radius().max(1e-30) * 1e-4);
        let far = far.filter(|far| *far > near);
        if let Some(height) = height {
            let far = far.unwrap_or(near * 1e6);
            let lens = json!({"xmag": height * 2.0 / 3.0, "ymag": height / 2.0, "znear": near, "zfar": far});
            return json!({"type": "orthographic", "orthographic": lens});
        }
        // glTF fixes the height, so a fixed width is kept beside it.
        let xfov = if let FieldOfView::Horizontal(angle) = field { Some(angle) } else { None };
        let lens = json!({"yfov": yfov(field), "aspectRatio": xfov.map(|_| ASPECT), "znear": near, "zfar": far});
        json!({"type": "perspective", "perspective": lens, "extras": xfov.map(|xfov| json!({"xfov": xfov}))})
    }

    /// A lamp that never faded gets the strength that lights the middle of the scene as before.
    fn light(&self, Light { kind, color, reference_distance: falloff }: Light, place: DVec3) -> Value {
        let reach = falloff.unwrap_or(place.distance(self.bounds.centre()).max(self.bounds.radius() / 4.0));
        let (name, area, spot) = match kind {
            LightKind::Directional => ("directional", 1.0, None),
            LightKind::Point => ("point", reach * reach, None),
            LightKind::Spot(spot) => {
                let outer = (spot.outer_angle / 2.0).clamp(1e-3, FRAC_PI_2 - 1e-6);
                let inner = (spot.inner_angle / 2.0).max(0.0).min(outer * 0.99);
                ("spot", reach * reach, Some(json!({"outerConeAngle": outer, "innerConeAngle": inner})))
            }
        };
        let brightest = color.max_element().max(1e-9);
        let color = (color / brightest).max(glam::Vec3::ZERO).to_array();
        json!({"type": name, "color": color, "intensity": f64::from(brightest) * area * PI, "spot": spot})
    }
}

fn yfov(field: FieldOfView) -> f64 {
    let angle = match field {
        FieldOfView::Vertical(angle) => angle,
        FieldOfView::Horizontal(angle) => widened(angle, ASPECT.recip()),
    };
    angle.clamp(1e-3, 3.1)
}

fn decomposed(transform: DAffine3) -> (DVec3, DQuat, DVec3) {
    let (scale, rotation, position) = transform.to_scale_rotation_translation();
    (scale, rotation.normalize(), position)
}

/// The turn after which `matrix`'s columns are at right angles, by one-sided Jacobi rotations.
fn principal_axes(matrix: DMat3) -> DMat3 {
    let mut axes = DMat3::IDENTITY;
    for axis in (0..3).cycle().take(30) {
        let [first, second] = [1, 2].map(|step| (matrix * axes).col((axis + step) % 3));
        if first.dot(second).abs() > 1e-6 * first.length() * second.length() {
            let angle = (2.0 * first.dot(second)).atan2(first.length_squared() - second.length_squared()) / 2.0;
            axes *= DMat3::from_axis_angle(DVec3::AXES[axis], angle);
        }
    }
    axes
}
