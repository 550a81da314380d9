//! The node hierarchy of a glTF document's default scene, with the meshes, skins, cameras and lights that it holds.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DAffine3, DMat4, DQuat, DVec3, DVec4, Mat4};
use rastrum_scene::{Content, Deformer, Node, Scene, Skin, Track};

use super::data::Data;
use super::meshes::{self, Rigging};
use super::{accessor, optics};
use crate::base::error::Error;
use crate::modern::gltf::schema;

/// What a deformed node is charged for each vertex and each morph target. It gets a copy of its mesh at each of the
/// moments by which the camera frames it.
const DEFORMED_BYTES: usize = 256;

/// For each of the document's nodes, its index in the scene, or `None` if the default scene does not hold it.
pub(super) type NodeIndices = Vec<Option<usize>>;

/// A node's translation, rotation and scale, with glTF's defaults.
pub(super) struct Trs {
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: DVec3,
}

impl Trs {
    pub fn of(node: &schema::Node) -> Self {
        Self {
            translation: node.translation.into(),
            rotation: node.rotation.map_or(DQuat::IDENTITY, |rotation| unit_quaternion(rotation.into())),
            scale: node.scale.map_or(DVec3::ONE, DVec3::from),
        }
    }
}

/// Normalises a quaternion from a file, and takes one of zero length for no rotation.
pub(super) fn unit_quaternion(xyzw: DVec4) -> DQuat {
    DQuat::from_vec4(xyzw.normalize_or(DVec4::W))
}

/// A scene of nodes and meshes, which has no materials yet.
pub(super) fn read(data: &Data) -> Result<(Scene, NodeIndices), Error> {
    let mut builder = Builder {
        data,
        scene: Scene::default(),
        node_indices: vec![None; data.document.nodes.len()],
        meshes: HashMap::new(),
        skins: HashMap::new(),
    };
    builder.add_hierarchy()?;
    for (number, node) in data.document.nodes.iter().enumerate() {
        if let Some(index) = builder.node_indices[number] {
            builder.add_contents(node, index)?;
        }
    }
    Ok((builder.scene, builder.node_indices))
}

/// The roots of the default scene. If there are no scenes, every node without a parent is one.
fn roots(data: &Data) -> Result<Vec<usize>, Error> {
    let document = data.document;
    if !document.scenes.is_empty() {
        return Ok(data.item(&document.scenes, document.scene, "scene")?.nodes.clone());
    }
    let mut has_parent = vec![false; document.nodes.len()];
    for &child in document.nodes.iter().flat_map(|node| &node.children) {
        if let Some(has_parent) = has_parent.get_mut(child) {
            *has_parent = true;
        }
    }
    Ok((0..has_parent.len()).filter(|&node| !has_parent[node]).collect())
}

fn local_transform(node: &schema::Node) -> DAffine3 {
    if let Some(matrix) = &node.matrix {
        return DAffine3::from_mat4(DMat4::from_cols_array(matrix));
    }
    let Trs { translation, rotation, scale } = Trs::of(node);
    DAffine3::from_scale_rotation_translation(scale, rotation, translation)
}

/// Each joint's node in the scene, and its inverse bind matrix.
type Joints = Arc<[(usize, DAffine3)]>;

/// A mesh that has been added to the scene.
struct SharedMesh {
    index: usize,
    rigging: Rigging,
}

/// A node of the document that is waiting to be added.
struct Pending {
    number: usize,
    /// An index in the scene.
    parent: Option<usize>,
    depth: usize,
}

/// A `number` is an index into one of the document's lists, and an `index` one into the scene's.
struct Builder<'a> {
    data: &'a Data<'a>,
    scene: Scene,
    node_indices: NodeIndices,
    /// By number. Meshes and skins are read on their first use.
    meshes: HashMap<usize, SharedMesh>,
    skins: HashMap<usize, Joints>,
}

impl Builder<'_> {
    /// Adds empty nodes, depth first. Children are pushed in reverse, so that they come out in the file's order.
    fn add_hierarchy(&mut self) -> Result<(), Error> {
        let data = self.data;
        let mut stack: Vec<_> =
            roots(data)?.into_iter().rev().map(|number| Pending { number, parent: None, depth: 1 }).collect();
        while let Some(Pending { number, parent, depth }) = stack.pop() {
            data.source.options.limits.check_nesting(data.source.name, depth)?;
            let node = data.item(&data.document.nodes, number, "node")?;
            if self.node_indices[number].is_some() {
                return Err(data.fault(format_args!("node {number} has two parents, or is its own ancestor")));
            }
            let index = self.scene.nodes.len();
            self.node_indices[number] = Some(index);

            let name = match node.mesh.and_then(|mesh| data.document.meshes.get(mesh)) {
                Some(mesh) if node.name.is_empty() => &mesh.name,
                _ => &node.name,
            };
            data.charge(name.len())?;
            self.scene.nodes.push(Node { parent, transform: local_transform(node), ..Node::new(name, Content::Empty) });
            for &child in node.children.iter().rev() {
                stack.push(Pending { number: child, parent: Some(index), depth: depth + 1 });
            }
        }
        Ok(())
    }

    /// A glTF node may hold a mesh, a camera and a light. The scene's holds one thing, so any more go in children.
    fn add_contents(&mut self, node: &schema::Node, index: usize) -> Result<(), Error> {
        let data = self.data;
        let mut contents = Vec::new();
        if let Some(number) = node.mesh {
            contents.push(Content::Mesh(self.add_mesh(number)?));
            self.scene.nodes[index].deformer = self.deformer(node, number)?.map(Box::new);
        }
        if let Some(number) = node.camera {
            let camera = data.item(&data.document.cameras, number, "camera")?;
            contents.extend(optics::camera(camera).map(Content::Camera));
        }
        if let Some(number) = node.extensions.lights_punctual.light {
            let light = data.item(&data.document.extensions.lights_punctual.lights, number, "light")?;
            contents.push(Content::Light(optics::light(light)));
        }

        let mut contents = contents.into_iter();
        self.scene.nodes[index].content = contents.next().unwrap_or_default();
        for content in contents {
            self.scene.nodes.push(Node { parent: Some(index), ..Node::new(&node.name, content) });
        }
        Ok(())
    }

    /// Returns the mesh's index.
    fn add_mesh(&mut self, number: usize) -> Result<usize, Error> {
        if let Some(known) = self.meshes.get(&number) {
            return Ok(known.index);
        }
        let (mesh, rigging) = meshes::read(self.data, self.data.item(&self.data.document.meshes, number, "mesh")?)?;
        let index = self.scene.meshes.len();
        self.scene.meshes.push(mesh.into());
        self.meshes.insert(number, SharedMesh { index, rigging });
        Ok(index)
    }

    /// How `node` deforms its mesh, which has been added. `None` if it has neither a skin nor morph targets.
    fn deformer(&mut self, node: &schema::Node, mesh_number: usize) -> Result<Option<Deformer>, Error> {
        let mesh = &self.meshes[&mesh_number];
        let vertex_count = self.scene.meshes[mesh.index].positions.len();
        let targets = Arc::clone(&mesh.rigging.targets);
        let influences = Arc::clone(&mesh.rigging.influences);
        let skin = match node.skin {
            Some(number) if !influences.is_empty() => Some(Skin { joints: self.joints(number)?, influences }),
            _ => None,
        };
        if skin.is_none() && targets.is_empty() {
            return Ok(None);
        }
        self.data.charge((vertex_count + targets.len()) * DEFORMED_BYTES)?;
        let initial =
            if node.weights.is_empty() { &self.data.document.meshes[mesh_number].weights } else { &node.weights };
        let weights =
            (0..targets.len()).map(|target| Track::number(initial.get(target).copied().unwrap_or(0.0))).collect();
        Ok(Some(Deformer { targets, weights, skin }))
    }

    fn joints(&mut self, skin_number: usize) -> Result<Joints, Error> {
        if let Some(known) = self.skins.get(&skin_number) {
            return Ok(Arc::clone(known));
        }
        let data = self.data;
        let skin = data.item(&data.document.skins, skin_number, "skin")?;
        let inverse_binds = match skin.inverse_bind_matrices {
            Some(number) => accessor::floats::<16>(data, number)?,
            None => Vec::new(),
        };
        let mut joints = Vec::new();
        for (at, &number) in skin.joints.iter().enumerate() {
            let Some(index) = *data.item(&self.node_indices, number, "node")? else {
                return Err(data.fault(format_args!("joint {number} is not in the scene")));
            };
            let inverse_bind = inverse_binds.get(at).map_or(Mat4::IDENTITY, Mat4::from_cols_array);
            joints.push((index, DAffine3::from_mat4(inverse_bind.as_dmat4())));
        }
        let joints = Joints::from(joints);
        self.skins.insert(skin_number, Arc::clone(&joints));
        Ok(joints)
    }
}
