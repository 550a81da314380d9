//! The keyframer's half of a 3D Studio file: the hierarchy, with any number of nodes for each of the editor's objects.
//!
//! The editor keeps a mesh's vertices in world space, while a node's tracks expect them about its pivot. So the first
//! node of a mesh *bakes* the vertices into its own space, and a later instance with another pivot holds the mesh
//! through a child that makes up the difference.

use std::collections::HashMap;
use std::mem;

use glam::{DAffine3, DVec3};
use rastrum_scene::{Content, Node, NodeAnimation, Scene, Track};

use super::animation::{NodeTracks, ambient_track, raw_track};
use super::chunk::{self, child, chunks, point};
use super::editor::Object;
use super::id;
use super::tcb::FRAMES_PER_SECOND;
use crate::base::cursor::Cursor;
use crate::base::error::Error;

/// The bit of a node's flags that hides its mesh.
const HIDDEN: u16 = 0x0800;
const NO_PARENT: u16 = u16::MAX;
/// The time of a toggle that hides a node from the start.
const ALWAYS: f64 = f64::MIN;

/// Gives `scene` its nodes, whose parents may come after them, and its duration. Objects that the keyframer does not
/// name, or all if there is none, stay where the editor has them.
pub(super) fn read(keyframer: Option<Cursor>, objects: &[Object], scene: &mut Scene) -> Result<(), Error> {
    let mut builder = Builder::new(scene, objects);
    if let Some(keyframer) = keyframer {
        builder.read_nodes(keyframer)?;
        if let Some(mut header) = child(keyframer, id::KEYFRAMER_HEADER) {
            let _revision = header.u16()?;
            let _file_name = header.name()?;
            builder.scene.duration = f64::from(header.i32()?.max(0)) / FRAMES_PER_SECOND;
        }
    }
    builder.finish();
    Ok(())
}

struct NodeHeader {
    /// The name of the editor's object.
    name: String,
    flags: u16,
    parent_id: u16,
}

impl NodeHeader {
    fn read(mut header: Cursor) -> Result<Self, Error> {
        let name = header.name()?;
        let [flags, _more_flags, parent_id] = header.several(Cursor::u16)?;
        Ok(Self { name, flags, parent_id })
    }
}

/// What has become of one of the editor's objects.
#[derive(Clone, Default)]
struct Usage {
    first_node: Option<usize>,
    target_node: Option<usize>,
    /// The transform that has been applied to its mesh's vertices, once that is settled.
    baked: Option<DAffine3>,
}

struct Builder<'a> {
    scene: &'a mut Scene,
    objects: &'a [Object],
    /// One for each object.
    usages: Vec<Usage>,
    /// The first mesh of each name. A camera or a light may have the same name.
    meshes_by_name: HashMap<&'a str, usize>,
    others_by_name: HashMap<&'a str, usize>,
    /// Nodes that the file does not have. They follow its own, which so keep their numbers.
    extra_nodes: Vec<Node>,
}

impl<'a> Builder<'a> {
    fn new(scene: &'a mut Scene, objects: &'a [Object]) -> Self {
        let mut meshes_by_name = HashMap::new();
        let mut others_by_name = HashMap::new();
        for (index, object) in objects.iter().enumerate() {
            let by_name = if object.is_mesh() { &mut meshes_by_name } else { &mut others_by_name };
            by_name.entry(object.name.as_str()).or_insert(index);
        }
        let usages = vec![Usage::default(); objects.len()];
        Self { scene, objects, usages, meshes_by_name, others_by_name, extra_nodes: Vec::new() }
    }

    fn read_nodes(&mut self, keyframer: Cursor) -> Result<(), Error> {
        let mut node_by_id = HashMap::new();
        let mut parent_ids = Vec::new();
        let nodes = chunks(keyframer).filter(|(kind, _)| (id::AMBIENT_NODE..=id::SPOT_NODE).contains(kind));
        for ((kind, body), ordinal) in nodes.zip(0..=u16::MAX) {
            if kind == id::AMBIENT_NODE {
                if let Some(track) = ambient_track(body)? {
                    self.scene.environment.ambient = Some(track);
                }
            } else if let Some(header) = child(body, id::NODE_HEADER) {
                let header = NodeHeader::read(header)?;
                // Without ids, nodes are numbered in order.
                let node_id = child(body, id::NODE_ID).map_or(Ok(ordinal), |mut body| body.u16())?;
                node_by_id.insert(node_id, self.scene.nodes.len());
                parent_ids.push(header.parent_id);
                self.add_node(kind, &header, body)?;
            }
        }
        node_by_id.remove(&NO_PARENT);
        for (node, parent_id) in self.scene.nodes.iter_mut().zip(parent_ids) {
            node.parent = node_by_id.get(&parent_id).copied();
        }
        Ok(())
    }

    fn add_node(&mut self, kind: u16, header: &NodeHeader, body: Cursor) -> Result<(), Error> {
        let is_mesh = kind == id::OBJECT_NODE;
        let is_target = matches!(kind, id::CAMERA_TARGET_NODE | id::SPOT_TARGET_NODE);
        let by_name = if is_mesh { &self.meshes_by_name } else { &self.others_by_name };
        let object_index = by_name.get(header.name.as_str()).copied();
        let object = object_index.map(|index| &self.objects[index]);

        let mut tracks = NodeTracks::read(body, object, is_target)?;
        let is_hidden_here = is_mesh && header.flags & HIDDEN != 0;
        let is_hidden_in_editor = !is_target && object.is_some_and(|object| object.is_hidden);
        if is_hidden_here || is_hidden_in_editor {
            tracks.animation.toggles = vec![ALWAYS];
        }

        let node_index = self.scene.nodes.len();
        let mut node = Node::new(&header.name, Content::Empty);
        match object_index {
            // A dummy, which only carries other nodes, has its own name in another chunk.
            None => node.name = chunk::name(body, id::INSTANCE_NAME).unwrap_or(node.name),
            Some(index) if is_target => self.usages[index].target_node = Some(node_index),
            Some(index) if is_mesh => {
                self.usages[index].first_node.get_or_insert(node_index);
                node.content = self.attach_mesh(index, node_index, body, &mut tracks)?;
            }
            Some(index) => {
                let content = &self.objects[index].content;
                let kinds_agree = (kind == id::CAMERA_NODE) == matches!(content, Content::Camera(_));
                if kinds_agree {
                    self.usages[index].first_node.get_or_insert(node_index);
                    node.content = content.clone();
                }
            }
        }
        node.transform = tracks.animation.transform_at(0.0);
        node.animation = Some(Box::new(tracks.animation));
        self.scene.nodes.push(node);
        Ok(())
    }

    /// Returns the content for a mesh object's `node`. It is empty if the mesh needs an extra node instead.
    fn attach_mesh(
        &mut self,
        object: usize,
        node: usize,
        body: Cursor,
        tracks: &mut NodeTracks,
    ) -> Result<Content, Error> {
        let pivot = child(body, id::PIVOT).map_or(Ok(DVec3::ZERO), |mut pivot| point(&mut pivot))?;
        let mesh_to_node = if tracks.can_place_mesh { self.bake(object, pivot) } else { None };
        let Some(mesh_to_node) = mesh_to_node else {
            // Later instances must leave the vertices as this one finds them.
            self.usages[object].baked.get_or_insert(DAffine3::IDENTITY);
            self.extra_nodes.push(self.node_as_in_editor(object));
            return Ok(Content::Empty);
        };

        let animation = &mut tracks.animation;
        animation.swaps = self.read_morphs(body, pivot)?;
        let content = self.objects[object].content.clone();
        if mesh_to_node.abs_diff_eq(DAffine3::IDENTITY, 1e-9) {
            return Ok(content);
        }

        let mut holder = Node { parent: Some(node), transform: mesh_to_node, ..Node::new("", content) };
        if !animation.toggles.is_empty() || !animation.swaps.is_empty() {
            holder.animation = Some(Box::new(NodeAnimation {
                toggles: animation.toggles.clone(),
                swaps: mem::take(&mut animation.swaps),
                ..NodeAnimation::at_rest(mesh_to_node)
            }));
        }
        self.extra_nodes.push(holder);
        Ok(Content::Empty)
    }

    /// The times at which a node's morph track names other meshes, with those meshes. They are swapped, not blended.
    fn read_morphs(&mut self, body: Cursor, pivot: DVec3) -> Result<Vec<(f64, usize)>, Error> {
        let Some(track) = raw_track(body, id::MORPH_TRACK, Cursor::name)? else { return Ok(Vec::new()) };
        let mut swaps = Vec::new();
        for key in &track.keys {
            if let Some(&object) = self.meshes_by_name.get(key.value.as_str())
                && self.bake(object, pivot).is_some()
                && let Content::Mesh(mesh) = self.objects[object].content
            {
                swaps.push((key.time(), mesh));
            }
        }
        Ok(swaps)
    }

    /// Bakes a mesh into the space of a node with `pivot`, unless it is baked already. Returns the transform from its
    /// vertices to that space, or `None` if the mesh's matrix has no inverse.
    fn bake(&mut self, object: usize, pivot: DVec3) -> Option<DAffine3> {
        let Object { matrix, content, .. } = &self.objects[object];
        // A mirrored object's tracks expect its own space to be flipped along x.
        let mirror = DAffine3::from_scale(DVec3::new(matrix.matrix3.determinant().signum(), 1.0, 1.0));
        let world_to_node = DAffine3::from_translation(-pivot) * mirror * matrix.inverse();
        if !world_to_node.is_finite() {
            return None;
        }
        let mesh = &mut self.scene.meshes[content.finest_mesh()?];
        let baked = self.usages[object].baked.get_or_insert_with(|| {
            for position in &mut mesh.make_mut().positions {
                *position = world_to_node.transform_point3(position.as_dvec3()).as_vec3();
            }
            world_to_node
        });
        Some(world_to_node * baked.inverse())
    }

    /// A root node that shows an object where the editor has it.
    fn node_as_in_editor(&self, index: usize) -> Node {
        let object = &self.objects[index];
        let baked = self.usages[index].baked.unwrap_or(DAffine3::IDENTITY);
        let mut node = Node::new(&object.name, object.content.clone());
        node.transform = if object.is_mesh() { baked.inverse() } else { object.matrix };
        if object.is_hidden || object.roll != 0.0 {
            node.animation = Some(Box::new(NodeAnimation {
                roll: Some(Track::number(object.roll)),
                toggles: if object.is_hidden { vec![ALWAYS] } else { Vec::new() },
                ..NodeAnimation::at_rest(node.transform)
            }));
        }
        node
    }

    /// Adds nodes for the objects and targets that the keyframer left without, and aims cameras and spotlights.
    fn finish(mut self) {
        self.scene.nodes.append(&mut self.extra_nodes);
        for (index, object) in self.objects.iter().enumerate() {
            let Usage { first_node, target_node, .. } = self.usages[index];
            let owner = first_node.unwrap_or_else(|| self.push_node(self.node_as_in_editor(index)));
            if let Some(position) = object.target {
                let transform = DAffine3::from_translation(position);
                let stand_in = || Node { transform, ..Node::new(&object.name, Content::Empty) };
                let target = target_node.unwrap_or_else(|| self.push_node(stand_in()));
                self.scene.nodes[owner].target = Some(target);
            }
        }
    }

    fn push_node(&mut self, node: Node) -> usize {
        self.scene.nodes.push(node);
        self.scene.nodes.len() - 1
    }
}
