//! Reshaping a scene's nodes into world.dat's: each has tracks, a mesh has one material, and whatever aims has a target
//! that is nothing else.

use std::collections::{BTreeMap, HashMap};

use glam::{DAffine3, DVec3};
use rastrum_scene::{
    Content, Cookie, FieldOfView, Key, Light, LightKind, Mesh, Node, NodeAnimation, Scene, Spot, Track, Triangulator,
    Vec3Curve, roll_of,
};

use super::families;
use crate::model::export::{Export, sample_times};

pub(super) struct Planner<'a> {
    scene: &'a Scene,
    nodes: Vec<Node>,
    /// Each mesh of the scene, as triangles, by material.
    pieces: Vec<Vec<usize>>,
    meshes: Vec<Mesh>,
}

impl<'a> Planner<'a> {
    /// The nodes, whose parents may come after them, and the meshes that they index.
    pub fn plan(scene: &'a Scene, export: &mut Export) -> (Vec<Node>, Vec<Mesh>) {
        let mut planner = Self { scene, nodes: scene.nodes.clone(), pieces: Vec::new(), meshes: Vec::new() };
        for (index, mesh) in scene.meshes.iter().enumerate() {
            let first = planner.meshes.len();
            planner.meshes.extend(if scene.world_meshes().contains(&index) {
                Vec::new()
            } else {
                by_material(scene, mesh)
            });
            planner.pieces.push((first..planner.meshes.len()).collect());
        }
        for index in 0..scene.nodes.len() {
            let node = &mut planner.nodes[index];
            let motion = node.animation.get_or_insert_with(|| Box::new(NodeAnimation::at_rest(node.transform)));
            if scene.nodes[index].animation.is_none()
                && !motion
                    .transform_at(0.0)
                    .matrix3
                    .abs_diff_eq(node.transform.matrix3, 1e-4 * motion.scale.at(0.0).length())
            {
                export.warn("a node's shear is lost");
            }
            match node.content {
                Content::Camera(_) | Content::Light(_) => planner.plan_viewer(index, export),
                _ => planner.plan_mesh(index),
            }
        }
        // A node at the top would hide its whole tree, so one that must not goes under a new one.
        for index in families(&planner.nodes)
            .iter()
            .enumerate()
            .filter(|(_, children)| !children.is_empty())
            .map(|(index, _)| index)
        {
            let Some(Node { parent: None, animation: Some(motion), .. }) = planner.nodes.get(index) else { continue };
            if !motion.toggles.is_empty() && !motion.hides_children {
                planner.nodes[index].parent =
                    Some(planner.add(Node::default(), NodeAnimation::at_rest(DAffine3::IDENTITY)));
            }
        }
        (planner.nodes, planner.meshes)
    }

    fn add(&mut self, node: Node, motion: NodeAnimation) -> usize {
        self.nodes.push(Node { animation: Some(Box::new(motion)), ..node });
        self.nodes.len() - 1
    }

    fn plan_mesh(&mut self, index: usize) {
        let Some(mesh) = self.nodes[index].content.finest_mesh() else { return };
        let mut pieces = self.pieces[mesh].clone().into_iter().map(Content::Mesh);
        self.nodes[index].content = pieces.next().unwrap_or_default();
        for content in pieces {
            let Node { shadow_group, animation: motion, .. } = &self.nodes[index];
            let toggles = motion.iter().flat_map(|motion| motion.toggles.clone()).collect();
            let node = Node { parent: Some(index), shadow_group: *shadow_group, ..Node::new("", content) };
            self.add(node, NodeAnimation { toggles, ..NodeAnimation::at_rest(DAffine3::IDENTITY) });
        }
    }

    fn plan_viewer(&mut self, index: usize, export: &mut Export) {
        let node = &self.scene.nodes[index];
        let opening = match node.content {
            Content::Camera(camera) => match camera.fov {
                FieldOfView::Horizontal(angle) => angle,
                FieldOfView::Vertical(angle) => 2.0 * ((angle / 2.0).tan() * 4.0 / 3.0).atan(),
            },
            Content::Light(Light {
                kind: LightKind::Spot(Spot { outer_angle: opening, cookie: pattern, .. }), ..
            }) => {
                if matches!(pattern, Cookie::Image(_)) {
                    export.warn("a spotlight's picture becomes the engine's own second map");
                }
                opening
            }
            _ => {
                export.warn("lights that are not spots become wide spots, aimed at the middle of the scene");
                1.8
            }
        };
        self.nodes[index]
            .animation
            .iter_mut()
            .for_each(|motion| _ = motion.angle.get_or_insert(Track::number(opening)));
        if node.target.is_none_or(|target| {
            self.scene.nodes[target].content != Content::Empty
                || self.scene.nodes[target].extensions.contains::<rastrum_scene::dungeon::Bound>()
        }) {
            self.aim_by_samples(index);
        }
    }

    /// Gives a camera or a light that turns with its node a target and a roll that do the same.
    fn aim_by_samples(&mut self, index: usize) {
        let (scene, node) = (self.scene, &self.scene.nodes[index]);
        let bounds = scene.bounds(&scene.pose(0.0));
        let (middle, reach) = bounds.map_or((DVec3::ZERO, 1.0), |bounds| (bounds.centre(), bounds.radius().max(1e-3)));
        let mut keys: [Vec<Key<Vec3Curve>>; 3] = Default::default();
        for time in sample_times(scene) {
            let DAffine3 { matrix3: axes, translation: at } = scene.pose(time).world[index];
            let back = axes.z_axis.normalize_or(DVec3::Z);
            let [at, target] = match node.light_at(time).map(|light| light.kind) {
                Some(LightKind::Point) => [at, middle],
                Some(LightKind::Directional) => [middle + back * 2.0 * reach, middle],
                _ => [at, at - back * reach],
            };

            let roll = DVec3::X * roll_of(axes.x_axis, back);
            keys.iter_mut()
                .zip([at, target, roll])
                .for_each(|(keys, value)| keys.push(Key::new(time, value, Vec3Curve::Linear)));
        }
        let [position, target, roll] = keys.map(|mut keys| {
            keys.truncate(if keys.iter().all(|key| key.value == keys[0].value) { 1 } else { keys.len() });
            Track::new(keys, false).unwrap_or(Track::number(0.0))
        });
        let rest = NodeAnimation::at_rest(DAffine3::IDENTITY);
        let target = Some(self.add(Node::default(), NodeAnimation { position: target, ..rest.clone() }));
        // The node stays for its children's sake, and a new one takes over what it held.
        let old = self.nodes[index].animation.as_deref().unwrap_or(&rest);
        let motion = NodeAnimation {
            position,
            roll: Some(roll),
            angle: old.angle.clone(),
            toggles: old.toggles.clone(),
            ..rest.clone()
        };
        let content = std::mem::take(&mut self.nodes[index].content);
        self.add(Node { target, ..Node::new("", content) }, motion);
    }
}

/// A mesh's faces as triangles, in a mesh for each material that has only the vertices that it uses.
fn by_material(scene: &Scene, mesh: &Mesh) -> Vec<Mesh> {
    let mut pieces: BTreeMap<u32, (Mesh, HashMap<u32, u32>)> = BTreeMap::new();
    let mut triangulator = Triangulator::default();
    for polygon in mesh.polygons.iter().filter(|polygon| polygon.corners.len() > 2) {
        let (piece, places) = pieces.entry(polygon.material).or_default();
        for triangle in triangulator.triangulate(&mesh.positions, polygon.corners) {
            let corners = triangle.map(|corner| polygon.corners[corner as usize]).map(|vertex| {
                *places.entry(vertex).or_insert_with(|| {
                    piece.positions.push(mesh.positions[vertex as usize]);
                    piece.uvs.extend(
                        mesh.uvs_for(scene.materials[polygon.material as usize].base_color_map()).get(vertex as usize),
                    );
                    piece.positions.len() as u32 - 1
                })
            });
            piece.polygons.push(&corners, polygon.material);
        }
    }
    pieces.into_values().map(|(piece, _)| piece).collect()
}
