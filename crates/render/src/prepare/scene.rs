//! A scene, with what drawing it needs and can keep from frame to frame.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use glam::DAffine3;
use rastrum_scene::dungeon::Dungeon;
use rastrum_scene::{Asset, Bounds, Cache, Content, Framing, Look, Mesh, Node, Scene};

use crate::prepare::bound_mesh::BoundMesh;
use crate::prepare::framing_hull::{FramingHull, MomentHull};
use crate::prepare::materials::MaterialLibrary;
use crate::settings::builder::Settings;

/// The share of a scene's radius that makes its [`pace`](PreparedScene::pace).
pub(crate) const PACE_PER_RADIUS: f64 = 1.0 / 8.0;

/// A scene that any number of renderers can draw at once.
pub struct PreparedScene {
    pub(super) scene: Scene,
    /// One for each of the scene's meshes.
    pub(super) meshes: Vec<Arc<BoundMesh>>,
    pub(super) index: NodeIndex,
    /// What each node's pixels have in a picture of ids; 0 for the gap that a removed node has left.
    pub(super) numbers: Vec<u32>,
    /// The greatest number that any node has had.
    pub(super) max_number: u32,
    pub(super) mutability: Mutability,
    pub(super) hull: OnceLock<FramingHull>,
    /// For a scene of [`Framing::OwnMoment`]: what a film frames.
    pub(super) film_hull: OnceLock<FramingHull>,
    /// For a scene of [`Framing::OwnMoment`]: what the latest still framed.
    pub(super) moment_hull: OnceLock<Mutex<MomentHull>>,
    /// What later stages derive from the whole scene. It is emptied when a node moves.
    pub(crate) cache: Cache,
}

/// What a caller does to a scene between frames.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mutability {
    Fixed,
    /// Its nodes are moved. Default views go on framing where they were.
    Moved,
    /// Anything may change.
    Editable,
}

/// The indices of the few nodes of each rare kind, so that a frame need not search all nodes for them. Each list
/// is in rising order.
#[derive(Default)]
pub(super) struct NodeIndex {
    cameras: Vec<usize>,
    pub lights: Vec<usize>,
    deformed: Vec<usize>,
}

impl NodeIndex {
    pub fn of(nodes: &[Node]) -> Self {
        let mut lists = Self::default();
        for (index, node) in nodes.iter().enumerate() {
            lists.insert(index, node);
        }
        lists
    }

    pub fn insert(&mut self, index: usize, node: &Node) {
        if let Some(list) = self.list_for(node) {
            list.insert(list.partition_point(|&listed| listed < index), index);
        }
    }

    pub fn remove(&mut self, index: usize, node: &Node) {
        if let Some(list) = self.list_for(node) {
            list.retain(|&listed| listed != index);
        }
    }

    fn list_for(&mut self, node: &Node) -> Option<&mut Vec<usize>> {
        match node.content {
            Content::Camera(_) => Some(&mut self.cameras),
            Content::Light(_) => Some(&mut self.lights),
            Content::Mesh(_) if node.deformer.is_some() => Some(&mut self.deformed),
            Content::Empty | Content::Mesh(_) | Content::Lod(_) => None,
        }
    }
}

impl PreparedScene {
    /// Takes a scene to draw. The costly work waits until a picture needs it.
    pub fn new(scene: Scene) -> Self {
        let library = Arc::new(MaterialLibrary::of(&scene));
        let bind = |mesh: &Asset<Mesh>| Arc::new(BoundMesh::new(mesh.clone(), Arc::clone(&library)));
        let meshes = scene.meshes.iter().map(bind).collect();
        Self::with_meshes(scene, meshes)
    }

    /// `meshes` are the scene's, index for index.
    pub(super) fn with_meshes(scene: Scene, meshes: Vec<Arc<BoundMesh>>) -> Self {
        let node_count = scene.nodes.len() as u32;
        Self {
            meshes,
            numbers: (1..=node_count).collect(),
            max_number: node_count,
            index: NodeIndex::of(&scene.nodes),
            hull: OnceLock::new(),
            film_hull: OnceLock::new(),
            moment_hull: OnceLock::new(),
            mutability: Mutability::Fixed,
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
        self.scene.nodes.get(node)?;
        if self.mutability == Mutability::Fixed {
            // Otherwise the framing would depend on whether a picture had been drawn before the first move.
            self.hull();
            self.mutability = Mutability::Moved;
        }
        if self.scene.nodes[node].animation.is_some() {
            self.scene.release_from_clips(node);
        }
        let node = self.node_mut(node);
        node.transform = transform;
        node.animation = None;
        Some(())
    }

    /// Drops what was derived from the whole scene, which is about to change.
    #[inline]
    pub(super) fn invalidate(&mut self) {
        self.cache = Cache::default();
        if self.mutability == Mutability::Editable {
            self.hull.take();
            self.film_hull.take();
            self.moment_hull.take();
        }
    }

    /// What a node's pixels have in a picture of ids; 0 for the gap that a removed node has left.
    #[inline]
    pub fn node_number(&self, index: usize) -> u32 {
        self.numbers[index]
    }

    /// What the pixels of a dungeon's walls have in a picture of ids.
    pub fn wall_number(&self) -> u32 {
        self.max_number + 1
    }

    /// Whether it came from [`editable`](Self::editable).
    pub fn is_editable(&self) -> bool {
        self.mutability == Mutability::Editable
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
        self.pace_within(|| self.hull().bounds)
    }

    /// The [`pace`](Self::pace) of this scene if it had these bounds.
    pub(crate) fn pace_within(&self, bounds: impl FnOnce() -> Bounds) -> f64 {
        let pace = match Dungeon::of(&self.scene) {
            Some(dungeon) => dungeon.cell_size() * 1.5,
            None => bounds().radius() * PACE_PER_RADIUS,
        };
        if pace.is_normal() { pace } else { 1.0 }
    }

    /// The scene's meshes with their materials, index for index.
    pub fn meshes(&self) -> &[Arc<BoundMesh>] {
        &self.meshes
    }

    /// The indices of the nodes that hold lights, even those that are hidden at some moments.
    pub(crate) fn light_nodes(&self) -> &[usize] {
        &self.index.lights
    }

    /// The indices of the nodes whose meshes are skinned or morphed, in rising order.
    pub fn deformed_nodes(&self) -> &[usize] {
        &self.index.deformed
    }

    /// Whether a caller changes it, so that nothing may be baked from where its nodes are.
    pub(crate) fn is_dynamic(&self) -> bool {
        self.mutability != Mutability::Fixed
    }

    /// What a default view frames under `settings`.
    pub(crate) fn framed_hull(&self, settings: &Settings) -> FramingHull {
        let scene = &self.scene;
        let has_choice = scene.environment.framing == Framing::OwnMoment && scene.duration > 0.0;
        if !has_choice || self.mutability == Mutability::Moved {
            return *self.hull();
        }
        if settings.frame_animation {
            return *self.film_hull.get_or_init(|| FramingHull::of_film(scene));
        }
        let latest = self.moment_hull.get_or_init(|| Mutex::new(MomentHull::new(scene, settings.time)));
        let mut hull = latest.lock().unwrap_or_else(PoisonError::into_inner).at(scene, settings.time);
        if hull.bounds.min == hull.bounds.max {
            // Nothing shows at this moment, or all is scaled to nothing.
            hull = *self.hull();
        }
        hull
    }

    /// The space that the scene takes up, over the moments that its [`Framing`] lets it be measured at.
    pub(crate) fn hull(&self) -> &FramingHull {
        self.hull.get_or_init(|| FramingHull::of(&self.scene))
    }
}
