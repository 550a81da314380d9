//! A scene, with what drawing it needs and can keep from frame to frame.

use std::sync::{Arc, OnceLock};

use glam::DAffine3;
use rastrum_scene::dungeon::Dungeon;
use rastrum_scene::{Asset, Cache, Content, Look, Mesh, Node, Pose, Scene};

use crate::math::memo::Memo;
use crate::prepare::bound_mesh::BoundMesh;
use crate::prepare::framing_hull::FramingHull;
use crate::prepare::materials::MaterialLibrary;
use crate::settings::builder::Settings;

/// A scene that any number of renderers can draw at once.
pub struct PreparedScene {
    scene: Scene,
    /// One for each of the scene's meshes.
    meshes: Vec<Arc<BoundMesh>>,
    index: NodeIndex,
    hull: OnceLock<FramingHull>,
    /// Keyed by the time.
    deformed: Memo<f64, DeformedMeshes>,
    /// Whether a caller moves its nodes, so that nothing may be baked from where they are.
    is_dynamic: bool,
    /// What later stages derive from the whole scene. It is emptied when a node moves.
    pub(crate) cache: Cache,
}

/// The indices of the few nodes of each rare kind, so that a frame need not search all nodes for them.
#[derive(Default)]
struct NodeIndex {
    cameras: Vec<usize>,
    lights: Vec<usize>,
    deformed: Vec<usize>,
}

/// The shapes of a scene's skinned and morphed meshes at one moment.
pub(crate) struct DeformedMeshes {
    /// One for each of [`PreparedScene::deformed_nodes`].
    pub meshes: Vec<BoundMesh>,
    /// What later stages derive from the whole scene in this shape.
    pub cache: Cache,
}

impl NodeIndex {
    fn of(nodes: &[Node]) -> Self {
        let mut index = Self::default();
        for (number, node) in nodes.iter().enumerate() {
            match node.content {
                Content::Camera(_) => index.cameras.push(number),
                Content::Light(_) => index.lights.push(number),
                Content::Mesh(_) if node.deformer.is_some() => index.deformed.push(number),
                _ => {}
            }
        }
        index
    }
}

impl PreparedScene {
    /// Takes a scene to draw. The costly work waits until a picture needs it.
    pub fn new(scene: Scene) -> Self {
        let library = Arc::new(MaterialLibrary::of(&scene));
        let bind = |mesh: &Asset<Mesh>| Arc::new(BoundMesh::new(mesh.clone(), Arc::clone(&library)));
        Self {
            meshes: scene.meshes.iter().map(bind).collect(),
            index: NodeIndex::of(&scene.nodes),
            hull: OnceLock::new(),
            deformed: Memo::default(),
            is_dynamic: false,
            cache: Cache::default(),
            scene,
        }
    }

    /// The scene.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// Gives a node a fixed transform in place of its animation. Returns `None` if there is no such node.
    pub fn move_node(&mut self, node: usize, transform: DAffine3) -> Option<()> {
        let node = self.scene.nodes.get_mut(node)?;
        node.transform = transform;
        node.animation = None;
        self.is_dynamic = true;
        self.deformed = Memo::default();
        self.cache = Cache::default();
        Some(())
    }

    /// The look that `settings` give this scene.
    pub fn look(&self, settings: &Settings) -> Look {
        settings.look.unwrap_or(self.scene.environment.look)
    }

    /// The nodes that hold cameras, with their indices.
    pub fn cameras(&self) -> impl Iterator<Item = (usize, &Node)> {
        self.index.cameras.iter().map(|&index| (index, &self.scene.nodes[index]))
    }

    /// A distance that suits a second's flight; above zero.
    pub fn pace(&self) -> f64 {
        let pace = match Dungeon::of(&self.scene) {
            Some(dungeon) => dungeon.cell_size() * 1.5,
            None => self.hull().bounds.radius() / 8.0,
        };
        if pace.is_normal() { pace } else { 1.0 }
    }

    /// The scene's meshes with their materials, index for index.
    pub(crate) fn meshes(&self) -> &[Arc<BoundMesh>] {
        &self.meshes
    }

    /// The indices of the nodes that hold lights, even those that are hidden at some moments.
    pub(crate) fn light_nodes(&self) -> &[usize] {
        &self.index.lights
    }

    /// The indices of the nodes whose meshes are skinned or morphed, in rising order.
    pub(crate) fn deformed_nodes(&self) -> &[usize] {
        &self.index.deformed
    }

    pub(crate) fn is_dynamic(&self) -> bool {
        self.is_dynamic
    }

    /// What a default view frames.
    pub(crate) fn hull(&self) -> &FramingHull {
        self.hull.get_or_init(|| FramingHull::of(&self.scene))
    }

    /// The skinned and morphed meshes in `pose`, if the scene has any.
    pub(crate) fn deform(&self, pose: &Pose) -> Option<Arc<DeformedMeshes>> {
        if self.index.deformed.is_empty() {
            return None;
        }
        Some(self.deformed.get(&pose.time, || {
            let meshes = self.index.deformed.iter().filter_map(|&node| self.deform_node(node, pose));
            DeformedMeshes { meshes: meshes.collect(), cache: Cache::default() }
        }))
    }

    fn deform_node(&self, index: usize, pose: &Pose) -> Option<BoundMesh> {
        let node = &self.scene.nodes[index];
        let rest = &self.meshes[node.content.finest_mesh()?];
        let mut mesh = Mesh::clone(rest.mesh());
        node.deformer.as_ref()?.apply(&mut mesh, index, pose.time, &pose.world);
        Some(BoundMesh::new(Asset::new(mesh), Arc::clone(rest.library())))
    }
}
