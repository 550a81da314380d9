//! The node hierarchy of one of a glTF document's scenes, with the meshes, skins, cameras and lights that it holds.
//!
//! A `number` is an index into one of the document's lists, and an `index` one into the scene's.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use glam::{DAffine3, Mat4};
use rastrum_scene::{Content, Deformer, Mapping, Node, Scene, Skin, Track, Variant};

use super::data::Data;
use super::meshes::{self, JoinedMesh};
use super::target::{NodeProperty, Target};
use super::trs::{local_transform, tracks_at_rest};
use super::{accessor, instancing, optics};
use crate::base::error::Error;
use crate::modern::gltf::schema::{self, Document, text};

/// What a deformed node is charged for each vertex and each morph target. It gets a copy of its mesh at each of the
/// moments by which the camera frames it.
const DEFORMED_BYTES: usize = 256;

/// Where the document's nodes and cameras are in a scene. Those that it does not hold are absent.
#[derive(Default)]
pub(super) struct Placements {
    /// The index of each node, by its number.
    pub nodes: BTreeMap<usize, usize>,
    /// The indices of the nodes that hold a node's GPU instances, by its number.
    pub instances: HashMap<usize, Range<usize>>,
    /// The indices of the nodes that hold a camera, by its number.
    pub camera_holders: HashMap<usize, Vec<usize>>,
}

/// What all of a document's scenes share.
pub(super) struct Resources {
    parents: OnceCell<Vec<Option<usize>>>,
    /// The numbers of the nodes that any clip moves or hides.
    animated: HashSet<usize>,
    /// By number. Each is read on its first use.
    meshes: HashMap<usize, JoinedMesh>,
}

impl Resources {
    pub fn new(document: &Document) -> Self {
        let mut animated = HashSet::new();
        for channel in document.animations.iter().flat_map(|animation| &animation.channels) {
            if let Some(Target::Node(number, property)) = Target::of(&channel.target)
                && !matches!(property, NodeProperty::Weights)
            {
                animated.insert(number);
            }
        }
        Self { parents: OnceCell::new(), animated, meshes: HashMap::new() }
    }

    /// The number of each node's parent. Few documents need them.
    fn parents(&self, document: &Document) -> &[Option<usize>] {
        self.parents.get_or_init(|| {
            let mut parents = vec![None; document.nodes.len()];
            for (number, node) in document.nodes.iter().enumerate() {
                for &child in node.details().children.iter().filter(|&&child| child < document.nodes.len()) {
                    parents[child] = Some(number);
                }
            }
            parents
        })
    }
}

/// The nodes, meshes and variants of the scene with this `number`. If there are no scenes, every node is in it.
pub(super) fn read(data: &Data, resources: &mut Resources, number: usize) -> Result<(Scene, Placements), Error> {
    let document = data.document;
    let roots: Cow<[usize]> = if document.scenes.is_empty() {
        (0..document.nodes.len()).filter(|&node| resources.parents(document)[node].is_none()).collect()
    } else {
        data.item(&document.scenes, number, "scene")?.nodes.as_slice().into()
    };
    let mut builder = Builder {
        data,
        resources,
        scene: Scene::default(),
        placements: Placements::default(),
        mesh_indices: HashMap::new(),
        skins: HashMap::new(),
        instanced_parts: 0,
    };
    for variant in &document.extensions.materials_variants.variants {
        let name = text(&variant.name);
        data.charge(size_of::<Variant>() + name.len())?;
        builder.scene.variants.push(Variant { name: name.to_owned(), mappings: Vec::new() });
    }
    // A list that grows leaves copies of itself behind.
    builder.scene.nodes.reserve_exact(if document.scenes.len() > 1 { roots.len() } else { document.nodes.len() });
    builder.add_hierarchy(&roots)?;
    // Skins may go on to add joints, which hold nothing.
    let numbers: Vec<usize> = builder.placements.nodes.keys().copied().collect();
    for number in numbers {
        let index = builder.placements.nodes[&number];
        builder.add_contents(number, index)?;
    }
    Ok((builder.scene, builder.placements))
}

/// Each joint's node in the scene, and its inverse bind matrix.
type Joints = Arc<[(usize, DAffine3)]>;

/// The children of one node that are waiting to be added.
struct Siblings<'a> {
    numbers: std::slice::Iter<'a, usize>,
    /// An index in the scene.
    parent: Option<usize>,
}

struct Builder<'a> {
    data: &'a Data<'a>,
    resources: &'a mut Resources,
    scene: Scene,
    placements: Placements,
    /// By number, for the meshes that have been added.
    mesh_indices: HashMap<usize, usize>,
    /// By number. Each is read on its first use.
    skins: HashMap<usize, Joints>,
    /// The parts that GPU instancing has placed so far.
    instanced_parts: u64,
}

impl Builder<'_> {
    /// Adds empty nodes, depth first and in the file's order.
    fn add_hierarchy(&mut self, roots: &[usize]) -> Result<(), Error> {
        let data = self.data;
        let mut stack = vec![Siblings { numbers: roots.iter(), parent: None }];
        while let Some(siblings) = stack.last_mut() {
            let parent = siblings.parent;
            let Some(&number) = siblings.numbers.next() else {
                stack.pop();
                continue;
            };
            data.source.options.limits.check_nesting(data.source.name, stack.len())?;
            let index = self.add_empty(number, parent)?;
            stack
                .push(Siblings { numbers: data.document.nodes[number].details().children.iter(), parent: Some(index) });
        }
        Ok(())
    }

    /// Adds a node without what it holds, and returns its index.
    fn add_empty(&mut self, number: usize, parent: Option<usize>) -> Result<usize, Error> {
        let data = self.data;
        let node = data.item(&data.document.nodes, number, "node")?;
        let index = self.scene.nodes.len();
        if self.placements.nodes.insert(number, index).is_some() {
            return Err(data.fault(format_args!("node {number} has two parents, or is its own ancestor")));
        }
        let name: &str = match node.mesh().and_then(|mesh| data.document.meshes.get(mesh)) {
            Some(mesh) if node.name.is_empty() => &mesh.name,
            _ => &node.name,
        };
        data.charge(name.len())?;
        self.scene.nodes.push(Node {
            parent,
            transform: local_transform(node),
            is_hidden: node.extensions().node_visibility.visible == Some(false),
            animation: self.resources.animated.contains(&number).then(|| Box::new(tracks_at_rest(node))),
            ..Node::new(name, Content::Empty)
        });
        Ok(index)
    }

    /// A glTF node may hold a mesh, a camera and a light. The scene's holds one thing, so any more go in children.
    fn add_contents(&mut self, number: usize, index: usize) -> Result<(), Error> {
        let data = self.data;
        let node = &data.document.nodes[number];
        if let Some(mesh_number) = node.mesh() {
            let mesh = self.add_mesh(mesh_number)?;
            let instances = self.add_instances(node, index, mesh)?;
            for holder in instances.clone().unwrap_or(index..index + 1) {
                self.scene.nodes[holder].content = Content::Mesh(mesh);
                self.scene.nodes[holder].deformer = self.deformer(node, mesh_number)?.map(Box::new);
            }
            self.placements.instances.extend(instances.map(|holders| (number, holders)));
        }
        if let Some(camera_number) = node.details().camera
            && let Some(camera) = optics::camera(data.item(&data.document.cameras, camera_number, "camera")?)
        {
            let holder = self.hold(index, &node.name, Content::Camera(Box::new(camera)));
            self.placements.camera_holders.entry(camera_number).or_default().push(holder);
        }
        if let Some(light_number) = node.extensions().lights_punctual.light {
            let light = data.item(&data.document.extensions.lights_punctual.lights, light_number, "light")?;
            self.hold(index, &node.name, Content::Light(Box::new(optics::light(light))));
        }
        Ok(())
    }

    /// Puts `content` in the node `index`, or if that is taken in a new child called `name`. Returns the holder's index.
    fn hold(&mut self, index: usize, name: &str, content: Content) -> usize {
        if self.scene.nodes[index].content == Content::Empty {
            self.scene.nodes[index].content = content;
            return index;
        }
        self.scene.nodes.push(Node { parent: Some(index), ..Node::new(name, content) });
        self.scene.nodes.len() - 1
    }

    /// Gives the node `index` an empty child for each GPU instance of `mesh`, if it has any, and returns their indices.
    fn add_instances(&mut self, node: &schema::Node, index: usize, mesh: usize) -> Result<Option<Range<usize>>, Error> {
        let data = self.data;
        let attributes = &node.extensions().gpu_instancing.attributes;
        let Some(count) = instancing::count(data, attributes)? else { return Ok(None) };
        let parts_each = self.scene.meshes[mesh].polygons.material_count().max(1) as u64;
        self.instanced_parts = self.instanced_parts.saturating_add(parts_each.saturating_mul(count as u64));
        data.source.options.limits.check_parts(data.source.name, self.instanced_parts)?;
        let name = self.scene.nodes[index].name.clone();
        data.charge(count.saturating_mul(size_of::<Node>() + name.len()))?;

        let first = self.scene.nodes.len();
        self.scene.nodes.reserve(count);
        for transform in instancing::transforms(data, attributes, count)? {
            self.scene.nodes.push(Node { parent: Some(index), transform, ..Node::new(&name, Content::Empty) });
        }
        Ok(Some(first..first + count))
    }

    /// Returns the mesh's index.
    fn add_mesh(&mut self, number: usize) -> Result<usize, Error> {
        if let Some(&index) = self.mesh_indices.get(&number) {
            return Ok(index);
        }
        let data = self.data;
        let source = data.item(&data.document.meshes, number, "mesh")?;
        let joined = match self.resources.meshes.entry(number) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(meshes::read(data, source)?),
        };
        let mesh = self.scene.meshes.len();
        self.scene.meshes.push(joined.mesh.clone());
        self.mesh_indices.insert(number, mesh);

        data.charge(source.primitives.len())?;
        for (primitive, polygons) in meshes::drawn_primitives(source).zip(&joined.polygon_ranges) {
            for mapping in &primitive.extensions.materials_variants.mappings {
                data.item(&data.document.materials, mapping.material, "material")?;
                data.charge((1 + mapping.variants.len()) * size_of::<Mapping>())?;
                for &variant in &mapping.variants {
                    data.item(&self.scene.variants, variant, "variant")?;
                    let material = mapping.material as u32;
                    self.scene.variants[variant].mappings.push(Mapping { mesh, polygons: polygons.clone(), material });
                }
            }
        }
        Ok(mesh)
    }

    /// How `node` deforms its mesh, which has been added. `None` if it has neither a skin nor morph targets.
    fn deformer(&mut self, node: &schema::Node, mesh_number: usize) -> Result<Option<Deformer>, Error> {
        let joined = &self.resources.meshes[&mesh_number];
        let vertex_count = joined.mesh.positions.len();
        let targets = Arc::clone(&joined.targets);
        let influences = Arc::clone(&joined.influences);
        let skin = match node.details().skin {
            Some(number) if !influences.is_empty() => Some(Skin { joints: self.joints(number)?, influences }),
            _ => None,
        };
        if skin.is_none() && targets.is_empty() {
            return Ok(None);
        }
        self.data.charge((vertex_count + targets.len()) * DEFORMED_BYTES)?;
        let own = &node.details().weights;
        let initial = if own.is_empty() { &self.data.document.meshes[mesh_number].weights } else { own };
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
        data.charge(skin.joints.len() * size_of::<(usize, DAffine3)>())?;
        let mut joints = Vec::new();
        for (at, &number) in skin.joints.iter().enumerate() {
            let inverse_bind = inverse_binds.get(at).map_or(Mat4::IDENTITY, Mat4::from_cols_array);
            joints.push((self.joint_index(number)?, DAffine3::from_mat4(inverse_bind.as_dmat4())));
        }
        let joints = Joints::from(joints);
        self.skins.insert(skin_number, Arc::clone(&joints));
        Ok(joints)
    }

    /// The index of a joint. One that is outside the scene still moves the skin, so it is added with its ancestors,
    /// though without what they hold.
    fn joint_index(&mut self, number: usize) -> Result<usize, Error> {
        let data = self.data;
        let mut missing = Vec::new();
        let mut next = Some(number);
        while let Some(ancestor) = next.filter(|ancestor| !self.placements.nodes.contains_key(ancestor)) {
            data.source.options.limits.check_nesting(data.source.name, missing.len())?;
            missing.push(ancestor);
            next = *data.item(self.resources.parents(data.document), ancestor, "node")?;
        }
        let mut parent = next.map(|ancestor| self.placements.nodes[&ancestor]);
        for ancestor in missing.into_iter().rev() {
            parent = Some(self.add_empty(ancestor, parent)?);
        }
        Ok(self.placements.nodes[&number])
    }
}
