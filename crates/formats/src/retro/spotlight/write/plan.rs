//! Reshaping a scene's nodes and meshes to the rules of world.dat.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use glam::DAffine3;
use rastrum_scene::dungeon::Bound;
use rastrum_scene::{Content, FieldOfView, LightKind, Mesh, Node, NodeAnimation, Scene, Track, Triangulator};

use super::aim::SampledAim;
use crate::model::export::Export;
use crate::retro::spotlight::layout::CAMERA_NEAR;
use crate::retro::spotlight::linking::Forest;

/// The full angle, in radians, of the spot that stands in for another kind of light.
const WIDE_SPOT_ANGLE: f64 = 1.8;

/// Nodes and meshes that the file can hold.
pub(super) struct Plan {
    /// Each has tracks, and each camera and light aims at an empty node. Parents may come after their children.
    pub nodes: Vec<Node>,
    /// What the nodes index. Each holds only triangles, of one material.
    pub meshes: Vec<Mesh>,
}

impl Plan {
    pub fn new(scene: &Scene, export: &mut Export) -> Self {
        let mut plan = Self { nodes: scene.nodes.clone(), meshes: Vec::new() };
        let mut parts_of_mesh = Vec::with_capacity(scene.meshes.len());
        for (index, mesh) in scene.meshes.iter().enumerate() {
            let first_part = plan.meshes.len();
            // Walls are written with their cubes.
            if !scene.world_meshes().contains(&index) {
                plan.meshes.extend(split_by_material(scene, mesh));
            }
            parts_of_mesh.push(first_part..plan.meshes.len());
        }

        for (index, node) in scene.nodes.iter().enumerate() {
            if node.animation.is_none() {
                plan.nodes[index].animation = Some(Box::new(decompose(node.transform, export)));
            }
            if let Some(mesh) = node.content.finest_mesh() {
                plan.hang_parts(index, parts_of_mesh[mesh].clone());
            } else if matches!(node.content, Content::Camera(_) | Content::Light(_)) {
                let angle = full_angle(&node.content, export);
                plan.animation_mut(index).angle.get_or_insert(Track::number(angle));
                if !node.target.is_some_and(|target| can_be_target(&scene.nodes[target])) {
                    plan.move_to_aiming_node(index, SampledAim::of(scene, index));
                }
            }
        }
        plan.shield_children_from_toggles();
        plan
    }

    fn add(&mut self, node: Node, animation: NodeAnimation) -> usize {
        self.nodes.push(Node { animation: Some(Box::new(animation)), ..node });
        self.nodes.len() - 1
    }

    fn animation_mut(&mut self, node: usize) -> &mut NodeAnimation {
        self.nodes[node].animation.get_or_insert_with(|| Box::new(at_origin()))
    }

    /// Gives `node` the first of the meshes `parts`, and a new child for each of the others.
    fn hang_parts(&mut self, node: usize, mut parts: Range<usize>) {
        self.nodes[node].content = parts.next().map_or(Content::Empty, Content::Mesh);
        let shadow_group = self.nodes[node].shadow_group;
        for part in parts {
            let toggles = self.animation_mut(node).toggles.clone();
            let child = Node { parent: Some(node), shadow_group, ..Node::new("", Content::Mesh(part)) };
            self.add(child, NodeAnimation { toggles, ..at_origin() });
        }
    }

    /// Moves the camera or light of `node` to a new root with a new target. The node stays for its children's sake.
    fn move_to_aiming_node(&mut self, node: usize, aim: SampledAim) {
        let target = self.add(Node::default(), NodeAnimation { position: aim.target, ..at_origin() });
        let original = self.animation_mut(node);
        let animation = NodeAnimation {
            position: aim.position,
            roll: Some(aim.roll),
            angle: original.angle.clone(),
            toggles: original.toggles.clone(),
            ..at_origin()
        };
        let content = std::mem::take(&mut self.nodes[node].content);
        self.add(Node { target: Some(target), ..Node::new("", content) }, animation);
    }

    /// In the engine, hiding a root hides its whole tree. A root that must hide only itself goes under a new one.
    fn shield_children_from_toggles(&mut self) {
        let forest = Forest::of(&self.nodes);
        for root in forest.roots {
            let animation = self.animation_mut(root);
            let hides_only_itself = !animation.toggles.is_empty() && !animation.hides_children;
            if hides_only_itself && !forest.children[root].is_empty() {
                self.nodes[root].parent = Some(self.add(Node::default(), at_origin()));
            }
        }
    }
}

fn at_origin() -> NodeAnimation {
    NodeAnimation::at_rest(DAffine3::IDENTITY)
}

/// Constant tracks for `transform`, with a warning if they cannot reproduce it.
fn decompose(transform: DAffine3, export: &mut Export) -> NodeAnimation {
    let animation = NodeAnimation::at_rest(transform);
    let tolerance = 1e-4 * animation.scale.at(0.0).length();
    if !animation.transform_at(0.0).matrix3.abs_diff_eq(transform.matrix3, tolerance) {
        export.warn("a node's shear is lost");
    }
    animation
}

/// In the file a target is a kind of object, so it can be nothing else.
fn can_be_target(node: &Node) -> bool {
    node.content == Content::Empty && !node.extensions.contains::<Bound>()
}

/// A camera's horizontal field of view on a 4:3 screen, or a light's outer angle. It warns of what either loses.
fn full_angle(content: &Content, export: &mut Export) -> f64 {
    match content {
        Content::Camera(camera) => {
            let camera = camera.simplified();
            if camera.near.is_some_and(|near| near != CAMERA_NEAR) || camera.far.is_some() {
                export.warn("a camera's near and far distances are lost");
            }
            match camera.fov {
                FieldOfView::Horizontal(angle) => angle,
                FieldOfView::Vertical(angle) => 2.0 * libm::atan(libm::tan(angle / 2.0) * 4.0 / 3.0),
            }
        }
        Content::Light(light) if let LightKind::Spot(spot) = light.kind => {
            if light.picture.is_some() {
                export.warn("a spotlight's picture becomes the engine's own second map");
            }
            spot.outer_angle
        }
        _ => {
            export.warn("lights that are not spots become wide spots, aimed at the middle of the scene");
            WIDE_SPOT_ANGLE
        }
    }
}

/// The faces of `mesh` as triangles, in a mesh for each material that has only the vertices that it uses.
fn split_by_material(scene: &Scene, mesh: &Mesh) -> impl Iterator<Item = Mesh> {
    #[derive(Default)]
    struct Part {
        mesh: Mesh,
        /// From the whole mesh's vertices to the part's.
        vertices: HashMap<u32, u32>,
    }

    let mut parts: BTreeMap<u32, Part> = BTreeMap::new();
    let mut triangulator = Triangulator::default();
    for face in mesh.polygons.iter().filter(|polygon| polygon.corners.len() > 2) {
        let part = parts.entry(face.material).or_default();
        let uvs = mesh.uvs_for(scene.materials[face.material as usize].base_color_map());
        for triangle in triangulator.triangulate(&mesh.positions, face.corners) {
            let corners = triangle.map(|corner| {
                let vertex = face.corners[corner as usize];
                *part.vertices.entry(vertex).or_insert_with(|| {
                    part.mesh.positions.push(mesh.positions[vertex as usize]);
                    part.mesh.uvs.extend(uvs.get(vertex as usize));
                    part.mesh.positions.len() as u32 - 1
                })
            });
            part.mesh.polygons.push(&corners, face.material);
        }
    }
    parts.into_values().map(|part| part.mesh)
}
