//! Bringing a model's nodes into a scene. Its meshes and textures are shared, not copied.

use std::sync::Arc;

use glam::DAffine3;
use rastrum_render::PreparedScene;
use rastrum_scene::dungeon::{Dungeon, StartCell};
use rastrum_scene::{Content, Environment, Node};

use crate::assets::mesh::Mesh;
use crate::assets::shape::Shape;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::scene::graph::{Scene, finite};
use crate::scene::handles::NodeId;
use crate::transform::Transform;

/// How much of one of a model's nodes is brought in.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Nothing,
    /// Only its place and its motion, which a node that is brought in depends on.
    Frame,
    Whole,
}

impl Scene {
    /// Adds a copy of all of `model`'s nodes, with their animation, lights and cameras, below one new node, which it
    /// returns. A model may be attached any number of times; its meshes and textures are held once.
    ///
    /// Of its clips and variants, only those that it was opened with come along. Its background, fog and look stay behind,
    /// and the walls of its dungeon become plain shapes. To keep those, make
    /// the scene [from](Self::from) the model.
    pub fn attach(&mut self, model: &Model, transform: impl Into<Transform>) -> Result<NodeId> {
        let transform = finite(transform.into())?;
        with_fixed(model, |source| {
            let root = self.attach_parts(model, source, &vec![Part::Whole; source.scene().nodes.len()], transform)?;
            for wall in source.scene().world_meshes() {
                let wall = self.add_shape(&shape_of(source, wall), Transform::IDENTITY)?;
                self.set_parent(wall, root)?;
            }
            Ok(root)
        })
    }

    /// [Attaches](Self::attach) only the first of `model`'s nodes that has this name, with all below it, such as one object
    /// of a ROM. It lies below the new node as it lay in the model's world.
    pub fn attach_object(&mut self, model: &Model, name: &str, transform: impl Into<Transform>) -> Result<NodeId> {
        let transform = finite(transform.into())?;
        with_fixed(model, |source| {
            let nodes = &source.scene().nodes;
            let exact = nodes.iter().position(|node| node.name == name);
            let object = exact.or_else(|| nodes.iter().position(|node| node.name.eq_ignore_ascii_case(name)));
            let object = object.ok_or_else(|| Error::usage(format_args!("the model has no node named {name:?}")))?;
            self.attach_parts(model, source, &parts_for(nodes, object), transform)
        })
    }

    fn attach_parts(
        &mut self,
        model: &Model,
        source: &PreparedScene,
        parts: &[Part],
        transform: DAffine3,
    ) -> Result<NodeId> {
        let root = self.push_content(Content::Empty, transform);
        for node in self.copy_nodes(source, parts)? {
            // Cells are numbered within the model's own dungeon.
            self.node_mut(node)?.extensions.remove::<StartCell>();
            if self.parent(node)?.is_none() {
                self.set_parent(node, root)?;
            }
        }
        self.set_node_duration(root, source.scene().duration)?;
        self.model.sources.include(&model.sources);
        Ok(root)
    }

    /// Adds `source`'s nodes in order, as far as `parts` says, and returns them.
    fn copy_nodes(&mut self, source: &PreparedScene, parts: &[Part]) -> Result<Vec<NodeId>> {
        let mut next_index = self.graph().nodes.len();
        let mut new_indices = Vec::with_capacity(parts.len());
        for &part in parts {
            new_indices.push(next_index);
            next_index += usize::from(part != Part::Nothing);
        }

        let mut copies = Vec::new();
        for (node, &part) in source.scene().nodes.iter().zip(parts).filter(|(_, part)| **part != Part::Nothing) {
            let mut node = node.clone();
            if part == Part::Frame {
                node.empty();
            }
            node.renumber_nodes(|old| new_indices[old]);
            self.adopt_assets(source, &mut node);
            copies.push(self.push(node));
        }
        for &copy in &copies {
            if let Some(parent) = self.parent(copy)? {
                self.handles.link(parent, copy);
            }
            if self.node(copy)?.target.is_some() {
                self.aimers.insert(copy);
            }
        }
        Ok(copies)
    }

    /// Turns `node`'s indices of `source`'s meshes and images into this scene's.
    fn adopt_assets(&mut self, source: &PreparedScene, node: &mut Node) {
        for mesh in node.meshes_mut() {
            *mesh = self.meshes.acquire(&mut self.model.prepared, &shape_of(source, *mesh), None);
        }
        if let Some(image) = node.content.cookie_image_mut() {
            *image = self.model.prepared.add_cookie(&source.scene().images[*image]);
        }
    }
}

/// The model with all that it has, to be edited: its nodes keep their [numbers](NodeId::number), and its dungeon,
/// background, fog, palette and look stay.
impl From<&Model> for Scene {
    fn from(model: &Model) -> Self {
        let mut scene = Self::new();
        with_fixed(model, |source| {
            let graph = source.scene();
            *scene.environment_mut() = Environment { is_collection: false, ..graph.environment.clone() };
            *scene.extensions_mut() = graph.extensions.clone();
            if let Some(dungeon) = Dungeon::of(graph) {
                scene.insert_dungeon(dungeon.clone(), dungeon.meshes().map(|wall| shape_of(source, wall)));
            }
            let nodes = scene.copy_nodes(source, &vec![Part::Whole; graph.nodes.len()]);
            let first = nodes.expect("nodes that were just added are there").first().copied();
            if let Some(first) = first {
                scene.set_node_duration(first, graph.duration).expect("a node that was just added is there");
            }
        });
        scene.model.sources = model.sources.clone();
        scene
    }
}

impl Model {
    /// A model with a node for each mesh, in order, unless one's indices or lists do not fit its vertices.
    pub fn from_meshes(meshes: impl IntoIterator<Item = Mesh>) -> Result<Self> {
        let mut scene = Scene::new();
        for (number, mesh) in meshes.into_iter().enumerate() {
            scene.add_shape(&Shape::described_as(format_args!("mesh {number}"), mesh)?, Transform::IDENTITY)?;
        }
        Ok(Self::made_in_code(PreparedScene::new(scene.model.prepared.flattened().into_owned()), "mesh"))
    }

    /// Each of its meshes once, to be placed in a [`Scene`]. [`Shape::materials`] leads on to its materials and textures.
    pub fn shapes(&self) -> impl Iterator<Item = Shape> {
        let meshes = self.prepared.meshes().iter().filter(|mesh| !mesh.mesh().positions.is_empty());
        meshes.map(|mesh| Shape(Arc::clone(mesh)))
    }
}

/// Calls `read` with `model` as a scene whose list of nodes has no gaps, and has parents before their children.
fn with_fixed<T>(model: &Model, read: impl FnOnce(&PreparedScene) -> T) -> T {
    if model.prepared.is_editable() { read(&model.prepared.snapshot()) } else { read(&model.prepared) }
}

fn shape_of(source: &PreparedScene, mesh: usize) -> Shape {
    Shape(Arc::clone(&source.meshes()[mesh]))
}

/// `object` and all below it whole, and as frames the ancestors, targets and joints that those depend on.
fn parts_for(nodes: &[Node], object: usize) -> Vec<Part> {
    let mut parts = vec![Part::Nothing; nodes.len()];
    let mut needed = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        if index == object || node.parent.is_some_and(|parent| parts[parent] == Part::Whole) {
            parts[index] = Part::Whole;
            let joints = node.deformer.iter().flat_map(|deformer| &deformer.skin).flat_map(|skin| skin.joints.iter());
            needed.extend(node.parent.into_iter().chain(node.target).chain(joints.map(|&(joint, _)| joint)));
        }
    }
    while let Some(index) = needed.pop() {
        if parts[index] == Part::Nothing {
            parts[index] = Part::Frame;
            needed.extend(nodes[index].parent.into_iter().chain(nodes[index].target));
        }
    }
    parts
}
