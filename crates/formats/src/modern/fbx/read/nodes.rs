//! The hierarchy, with the meshes and deformers that it holds.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DAffine3, DVec3};
use rastrum_scene::{Bounds, Content, Deformer, Mesh, Node, Scene};

use super::budget::Budget;
use super::materials::Usage;
use super::{blend_shapes, convert, meshes, skins};
use crate::base::error::Error;
use crate::base::weld::Welder;
use crate::model::origin::local_origin;

/// What a further deformed instance of a mesh is charged for each vertex and morph target, since it is drawn from a
/// copy of its own.
const DEFORMED_BYTES: usize = 256;
/// About what a corner takes in a copy of a mesh, with its share of a vertex.
const CORNER_BYTES: usize = 32;

/// A scene of nodes and meshes, and the usage that each index of a material stands for.
pub(super) fn read<'a>(document: &'a ufbx::Scene, budget: &mut Budget) -> Result<(Scene, Vec<Usage<'a>>), Error> {
    let rigid_meshes = document.meshes.iter().filter(|mesh| !is_deformed(mesh));
    let points = rigid_meshes.flat_map(|mesh| &mesh.vertices).map(|&point| convert::vector(point));
    let mut builder = Builder {
        scene: Scene::default(),
        origin: local_origin(Bounds::around(points)),
        is_point_cloud: document.meshes.iter().all(|mesh| mesh.faces.is_empty()),
        usages: Vec::new(),
        usage_indices: Welder::default(),
        shapes: HashMap::new(),
        mesh_indices: HashMap::new(),
    };
    for node in &document.nodes {
        budget.charge(1, owner(node).element.name.len())?;
        builder.scene.nodes.push(empty_node(node));
    }
    hide_coarse_levels(document, &mut builder.scene);
    for (index, node) in document.nodes.iter().enumerate() {
        if let Some(mesh) = &node.mesh {
            builder.place(node, index, mesh, budget)?;
        }
    }
    Ok((builder.scene, builder.usages))
}

/// The file's own node for which `ufbx` made this helper; `node` itself if it is no helper.
fn owner(mut node: &ufbx::Node) -> &ufbx::Node {
    while (node.is_geometry_transform_helper || node.is_scale_helper)
        && let Some(parent) = &node.parent
    {
        node = parent;
    }
    node
}

fn empty_node(node: &ufbx::Node) -> Node {
    // A mesh is chosen by the name of its node, so a helper that holds one needs its owner's.
    let named = if node.mesh.is_some() { owner(node) } else { node };
    Node {
        parent: node.parent.as_ref().map(|parent| parent.element.typed_id as usize),
        transform: convert::affine(&node.node_to_parent),
        is_hidden: !node.visible,
        ..Node::new(&*named.element.name, Content::Empty)
    }
}

/// The children of an LOD group are one object at falling levels of detail.
fn hide_coarse_levels(document: &ufbx::Scene, scene: &mut Scene) {
    for group in document.nodes.iter().filter(|node| node.attrib_type == ufbx::ElementType::LodGroup) {
        let levels = group.children.iter().filter(|child| !child.is_geometry_transform_helper);
        for (level, child) in levels.enumerate() {
            scene.nodes[child.element.typed_id as usize].is_hidden = level > 0;
        }
    }
}

fn is_deformed(mesh: &ufbx::Mesh) -> bool {
    !mesh.skin_deformers.is_empty() || !mesh.blend_deformers.is_empty()
}

/// One of the document's meshes, converted.
struct Shape {
    /// Its polygons' materials are slots, which each instance fills in its own way.
    mesh: Mesh,
    /// The slots that its polygons use, in order.
    slots: Vec<u32>,
    deformer: Option<Deformer>,
}

struct Builder<'a> {
    scene: Scene,
    /// What is taken from the vertices of rigid meshes, and given to their nodes.
    origin: DVec3,
    /// Whether vertices are drawn as points, which they are only in a file that has no faces at all.
    is_point_cloud: bool,
    usages: Vec<Usage<'a>>,
    usage_indices: Welder<Usage<'a>>,
    /// By the mesh's id.
    shapes: HashMap<u32, Shape>,
    /// By the mesh's id and the materials in its slots.
    mesh_indices: HashMap<(u32, Vec<u32>), usize>,
}

impl<'a> Builder<'a> {
    /// Gives the scene's node at `index` an instance of `mesh`.
    fn place(
        &mut self,
        node: &ufbx::Node,
        index: usize,
        mesh: &'a ufbx::Mesh,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let id = mesh.element.typed_id;
        let origin = if is_deformed(mesh) { DVec3::ZERO } else { self.origin };
        let is_repeat = self.shapes.contains_key(&id);
        if !is_repeat {
            self.shapes.insert(id, shape(mesh, origin, self.is_point_cloud, budget)?);
        }
        let shape = &self.shapes[&id];
        if shape.mesh.polygons.is_empty() {
            return Ok(());
        }

        budget.charge(shape.slots.len(), size_of::<Usage>())?;
        let mut materials = Vec::new();
        for &slot in &shape.slots {
            let material = node.materials.get(slot as usize).map(|material| material.element.typed_id);
            let usage = Usage::new(material, mesh, !shape.mesh.colors.is_empty());
            materials.push(self.usage_indices.index(usage, || self.usages.push(usage)));
        }
        let key = (id, materials);
        let mesh_index = match self.mesh_indices.get(&key) {
            Some(&known) => known,
            None => {
                if is_repeat {
                    budget.charge(shape.mesh.polygons.corners().len(), CORNER_BYTES)?;
                }
                let mut filled = shape.mesh.clone();
                filled.renumber_materials(&key.1);
                self.scene.meshes.push(filled.into());
                *self.mesh_indices.entry(key).or_insert(self.scene.meshes.len() - 1)
            }
        };
        if is_repeat && let Some(deformer) = &shape.deformer {
            budget.charge(shape.mesh.positions.len() + deformer.targets.len(), DEFORMED_BYTES)?;
        }

        let holder = &mut self.scene.nodes[index];
        if origin == DVec3::ZERO {
            holder.content = Content::Mesh(mesh_index);
            holder.deformer = shape.deformer.clone().map(Box::new);
        } else {
            let child = Node::new(&holder.name, Content::Mesh(mesh_index));
            self.scene.nodes.push(Node { parent: Some(index), transform: DAffine3::from_translation(origin), ..child });
        }
        Ok(())
    }
}

fn shape(source: &ufbx::Mesh, origin: DVec3, is_point_cloud: bool, budget: &mut Budget) -> Result<Shape, Error> {
    budget.source.options.limits.check_triangles(budget.source.name, source.num_triangles as u64)?;
    let meshes::Welded { mesh, slots, control_points } =
        if is_point_cloud { meshes::points(source, origin) } else { meshes::polygons(source, origin) };
    let skin = skins::read(source, &control_points, budget)?;
    let targets: Arc<[_]> = blend_shapes::targets(source, &control_points, budget)?.into();
    let weights = blend_shapes::stages(source).map(|stage| stage.track_at_rest()).collect();
    let deformer = (skin.is_some() || !targets.is_empty()).then_some(Deformer { targets, weights, skin });
    Ok(Shape { mesh, slots, deformer })
}
