//! From a `<visual_scene>` to a scene's nodes and meshes. A node that is instanced is copied for each instance.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use glam::{DAffine3, DVec3};
use rastrum_scene::{Content, Deformer, Node, Scene, Skin, Track};

use super::controller::{Binding, Morph, Stack};
use super::document::{Document, Element};
use super::geometry;
use super::materials::Materials;
use super::transform::{self, Space};
use crate::base::error::{Error, quoted};

/// About the memory that a node takes, from reading to drawing.
const NODE_BYTES: usize = 2048;

/// A scene in the making, with the origins of its nodes.
pub(super) struct Graph<'a> {
    document: &'a Document<'a>,
    pub scene: Scene,
    pub materials: Materials<'a>,
    /// Each of the scene's nodes that stands for a `<node>`, with that element, in order.
    pub placed: Vec<(usize, Element<'a>)>,
    /// Each node that shows a mesh.
    pub instances: Vec<Instance<'a>>,
    shapes: HashMap<ShapeKey, Rc<Shape>>,
    has_cameras_or_lights: bool,
}

pub(super) struct Instance<'a> {
    pub node: usize,
    element: Element<'a>,
    pub shape: Rc<Shape>,
}

/// What the instances of a geometry or a controller share, if they bind the same materials.
pub(super) struct Shape {
    mesh: usize,
    /// What has been subtracted from the mesh's positions.
    origin: DVec3,
    pub morph: Option<Morph>,
    binding: Option<Binding>,
}

#[derive(PartialEq, Eq, Hash)]
struct ShapeKey {
    /// The indices of the mesh, the morph and the skin.
    elements: [Option<usize>; 3],
    materials: Vec<u32>,
}

/// A `<node>` that is waiting to be placed.
struct Pending<'a> {
    element: Element<'a>,
    parent: Option<usize>,
    parent_space: Space,
    depth: usize,
}

impl<'a> Graph<'a> {
    /// Places the visual scene that the document chooses, or else its first, or else each of its geometries.
    pub fn build(document: &'a Document<'a>, materials: Materials<'a>) -> Result<Self, Error> {
        let mut graph = Self {
            document,
            scene: Scene::default(),
            materials,
            placed: Vec::new(),
            instances: Vec::new(),
            shapes: HashMap::new(),
            has_cameras_or_lights: false,
        };
        let root = document.root();
        let space = Space::SCENE.within(root);
        let choice = root.child("scene").and_then(|scene| scene.child("instance_visual_scene"));
        match choice.and_then(|it| it.follow("url", "visual_scene")).or_else(|| root.descendant("visual_scene")) {
            Some(visual_scene) => graph.add_tree(visual_scene, space.within(visual_scene))?,
            None => graph.add_geometries(space)?,
        }
        graph.add_deformers()?;
        if root.descendants_named("visual_scene").count() > 1 {
            document.warn("all visual scenes but one are left out");
        }
        if graph.has_cameras_or_lights {
            document.warn("cameras and lights are left out");
        }
        Ok(graph)
    }

    fn add_geometries(&mut self, space: Space) -> Result<(), Error> {
        let parent = self.change_space(None, Space::SCENE, space)?;
        for geometry in self.document.root().descendants_named("geometry") {
            if let Some(stack) = Stack::of_geometry(geometry) {
                let node = self.add_node(geometry.label(), parent, DAffine3::IDENTITY)?;
                self.add_instance(node, geometry, stack)?;
            }
        }
        Ok(())
    }

    /// Walks depth first, so that a node's descendants follow it directly.
    fn add_tree(&mut self, visual_scene: Element<'a>, space: Space) -> Result<(), Error> {
        let parent = self.change_space(None, Space::SCENE, space)?;
        let mut waiting = Vec::new();
        push_children(&mut waiting, &Pending { element: visual_scene, parent, parent_space: space, depth: 1 })?;
        while let Some(Pending { element, parent, parent_space, depth }) = waiting.pop() {
            self.document.check_nesting(depth)?;
            let space = parent_space.within(element);
            let parent = self.change_space(parent, parent_space, space)?;
            let node = self.add_node(element.label(), parent, transform::product(&transform::steps(element)?))?;
            self.placed.push((node, element));
            for child in element.children() {
                match child.name() {
                    "instance_geometry" | "instance_controller" => {
                        self.document.spend(NODE_BYTES / 8)?;
                        if let Some(stack) = Stack::of(child) {
                            self.add_instance(node, child, stack)?;
                        }
                    }
                    "instance_camera" | "instance_light" => self.has_cameras_or_lights = true,
                    _ => {}
                }
            }
            push_children(
                &mut waiting,
                &Pending { element, parent: Some(node), parent_space: space, depth: depth + 1 },
            )?;
        }
        Ok(())
    }

    /// The parent for what is given in `inner` space: `parent` itself, or a new child of it that converts.
    fn change_space(&mut self, parent: Option<usize>, outer: Space, inner: Space) -> Result<Option<usize>, Error> {
        if inner == outer { Ok(parent) } else { self.add_node(String::new(), parent, inner.to(outer)).map(Some) }
    }

    fn add_node(&mut self, name: String, parent: Option<usize>, transform: DAffine3) -> Result<usize, Error> {
        self.document.spend(NODE_BYTES + name.len())?;
        self.scene.nodes.push(Node { parent, transform, ..Node::new(name, Content::Empty) });
        Ok(self.scene.nodes.len() - 1)
    }

    /// Shows a mesh at `node`, or at a new child if that has one already or the mesh needs an offset.
    fn add_instance(&mut self, mut node: usize, element: Element<'a>, stack: Stack<'a>) -> Result<(), Error> {
        let shape = self.shape(element, stack)?;
        if self.scene.nodes[node].content != Content::Empty || shape.origin != DVec3::ZERO {
            let name = self.scene.nodes[node].name.clone();
            node = self.add_node(name, Some(node), DAffine3::from_translation(shape.origin))?;
        }
        self.scene.nodes[node].content = Content::Mesh(shape.mesh);
        self.instances.push(Instance { node, element, shape });
        Ok(())
    }

    fn shape(&mut self, instance: Element<'a>, stack: Stack<'a>) -> Result<Rc<Shape>, Error> {
        let elements = [Some(stack.mesh), stack.morph, stack.skin].map(|element| Some(element?.index));
        let key = ShapeKey { elements, materials: self.materials.bind(stack.mesh, instance)? };
        if let Some(known) = self.shapes.get(&key) {
            return Ok(Rc::clone(known));
        }
        let geometry = geometry::build(stack.mesh, key.materials.iter().copied())?;
        let shape = Rc::new(Shape {
            mesh: self.scene.meshes.len(),
            origin: geometry.origin,
            morph: stack.morph.map(|morph| Morph::read(morph, &geometry)).transpose()?,
            binding: stack.skin.map(|skin| Binding::read(skin, &geometry)).transpose()?,
        });
        self.scene.meshes.push(geometry.mesh.into());
        self.shapes.insert(key, Rc::clone(&shape));
        Ok(shape)
    }

    /// Gives each instance of a controller its deformer. This comes last, since a joint may follow its skin.
    fn add_deformers(&mut self) -> Result<(), Error> {
        let mut joints = None;
        for instance in &self.instances {
            let Shape { morph, binding, .. } = &*instance.shape;
            if morph.is_none() && binding.is_none() {
                continue;
            }
            let mut deformer = Deformer { targets: [].into(), weights: Vec::new(), skin: None };
            if let Some(morph) = morph {
                self.document.spend(morph.weights.len() * NODE_BYTES / 8)?;
                deformer.targets = morph.targets.clone();
                deformer.weights = morph.weights.iter().copied().map(Track::number).collect();
            }
            if let Some(binding) = binding {
                let joints = joints.get_or_insert_with(|| Joints::new(&self.scene, &self.placed));
                deformer.skin = joints.skin(instance, binding)?;
            }
            self.scene.nodes[instance.node].deformer = Some(Box::new(deformer));
        }
        Ok(())
    }
}

/// Queues the nodes that `holder.element` contains or instances, with the rest of `holder`, the first on top.
fn push_children<'a>(waiting: &mut Vec<Pending<'a>>, holder: &Pending<'a>) -> Result<(), Error> {
    let first = waiting.len();
    for child in holder.element.children() {
        let element = match child.name() {
            "node" => Some(child),
            "instance_node" => child.follow("url", "node"),
            _ => continue,
        };
        child.document.spend(size_of::<Pending>())?;
        waiting.extend(element.map(|element| Pending { element, ..*holder }));
    }
    waiting[first..].reverse();
    Ok(())
}

/// Finds the nodes that skins name as their joints.
struct Joints {
    /// The nodes that have each sid, each id and each name, in order. A skin should use sids, but all three occur.
    by_attribute: [HashMap<String, Vec<usize>>; 3],
    /// For each node, the index that follows its last descendant.
    subtree_ends: Vec<usize>,
}

impl Joints {
    fn new(scene: &Scene, placed: &[(usize, Element)]) -> Self {
        let by_attribute = ["sid", "id", "name"].map(|attribute| {
            let mut nodes: HashMap<String, Vec<usize>> = HashMap::new();
            for &(node, element) in placed {
                if let Some(value) = element.attribute(attribute) {
                    nodes.entry(value).or_default().push(node);
                }
            }
            nodes
        });
        let mut subtree_ends: Vec<usize> = (1..=scene.nodes.len()).collect();
        for (index, node) in scene.nodes.iter().enumerate().rev() {
            if let Some(parent) = node.parent {
                subtree_ends[parent] = subtree_ends[parent].max(subtree_ends[index]);
            }
        }
        Self { by_attribute, subtree_ends }
    }

    /// The skin of `instance`. If a joint is missing there is none, and that is a warning.
    fn skin(&self, instance: &Instance, binding: &Binding) -> Result<Option<Skin>, Error> {
        let [_, by_id, _] = &self.by_attribute;
        let mut skeletons = Vec::new();
        for skeleton in instance.element.children_named("skeleton") {
            // Of a skeleton that is instanced several times, the copy nearest to the skin is its own.
            let copies = by_id.get(skeleton.text().trim_start_matches('#')).map_or(&[][..], Vec::as_slice);
            skeleton.document.spend(copies.len())?;
            let root = copies.iter().min_by_key(|root| root.abs_diff(instance.node));
            skeletons.extend(root.map(|&root| root..self.subtree_ends[root]));
        }
        skeletons.push(0..self.subtree_ends.len());

        let mut joints = Vec::new();
        for (name, inverse_bind) in &binding.joints {
            instance.element.document.spend((size_of::<DAffine3>() + name.len()) * skeletons.len())?;
            let found = skeletons.iter().find_map(|skeleton| self.find(name, skeleton));
            let Some(node) = (if name.is_empty() { Some(instance.node) } else { found }) else {
                instance.element.warn(&format!("a skin is ignored, since its joint {} is missing", quoted(name)));
                return Ok(None);
            };
            joints.push((node, *inverse_bind));
        }
        Ok(Some(Skin { joints: joints.into(), influences: binding.influences.clone() }))
    }

    fn find(&self, name: &str, within: &Range<usize>) -> Option<usize> {
        self.by_attribute.iter().find_map(|index| {
            let nodes = index.get(name)?;
            let first = nodes.partition_point(|&node| node < within.start);
            nodes.get(first).copied().filter(|node| within.contains(node))
        })
    }
}
