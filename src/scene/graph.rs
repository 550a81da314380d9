//! The scene itself: adding, finding and moving its nodes.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::Deref;

use glam::DAffine3;
use rastrum_render::PreparedScene;
use rastrum_scene::{Content, Node};

use crate::error::{Error, Result};
use crate::model::Model;
use crate::scene::handles::{Handles, NodeId};
use crate::scene::mesh_slots::MeshSlots;
use crate::transform::Transform;

/// A world that is built and changed in code: a hierarchy of nodes that hold shapes, lights and cameras.
///
/// A scene is to a [`Model`] as a `String` is to a `str`. It dereferences to one, so it is drawn, measured and saved as
/// any model is. An edit costs what it touches, and a picture never depends on how the scene came to be as it is.
///
/// ```
/// use rastrum::{Light, Mesh, Model, Renderer, Scene, Settings, Shape, Transform};
///
/// let mut scene = Scene::new();
/// scene.add_shape(&Shape::new(Mesh::plane([20.0, 20.0]))?, Transform::IDENTITY)?;
/// let pen = scene.attach(&Model::open("samples/rastrum.obj")?, [0.0, 1.0, 0.0])?;
/// scene.add_light(&Light::directional(), Transform::look_at([-2.0, 5.0, 3.0], [0.0; 3]))?;
///
/// let mut renderer = Renderer::new()?;
/// let view = Settings::new().size(320, 240).eye([0.0, 8.0, 14.0]).target([0.0; 3]);
/// for step in 0..3 {
///     scene.set_transform(pen, [f64::from(step), 1.0, 0.0])?;
///     assert!(renderer.render(&scene, &view)?.report().blank().is_none());
/// }
/// # Ok::<(), rastrum::Error>(())
/// ```
///
/// Every method that takes a [`NodeId`] gives an error of the kind [`Usage`](crate::ErrorKind::Usage), and changes
/// nothing, if the node has been removed or a value is out of range.
pub struct Scene {
    pub(super) model: Model,
    pub(super) handles: Handles,
    pub(super) meshes: MeshSlots,
    /// The nodes that aim at a target.
    pub(super) aimers: BTreeSet<NodeId>,
    /// Each node that has a duration, after the bits of that duration, which are ordered as positive floats are.
    pub(super) durations: BTreeSet<(u64, NodeId)>,
    /// The duration that was set by hand.
    pub(super) fixed_duration: Option<f64>,
}

impl Scene {
    /// An empty scene, in the `modern` look.
    pub fn new() -> Self {
        Self {
            model: Model::made_in_code(PreparedScene::editable(), "scene"),
            handles: Handles::default(),
            meshes: MeshSlots::default(),
            aimers: BTreeSet::new(),
            durations: BTreeSet::new(),
            fixed_duration: None,
        }
    }

    /// Adds a node that holds nothing, to be a parent or a target.
    pub fn add_empty(&mut self, transform: impl Into<Transform>) -> Result<NodeId> {
        let transform = finite(transform.into())?;
        Ok(self.push(Node { transform, ..Node::default() }))
    }

    /// Gives a node a new transform from its space to its parent's, in place of any animation of it.
    #[inline]
    pub fn set_transform(&mut self, node: NodeId, transform: impl Into<Transform>) -> Result<()> {
        let transform = finite(transform.into())?;
        let node = self.node_mut(node)?;
        node.transform = transform;
        if let Some(animation) = &mut node.animation {
            animation.stop_at(transform);
        }
        Ok(())
    }

    /// The transform from a node's space to its parent's, when it is not animated.
    pub fn transform(&self, node: NodeId) -> Result<Transform> {
        Ok(Transform(self.node(node)?.transform))
    }

    /// The transform from a node's space to world space after `time` seconds, with its animation and its aim.
    pub fn world_transform(&self, node: NodeId, time: f64) -> Result<Transform> {
        Ok(Transform(self.graph().world_transform(self.index(node)?, time)))
    }

    /// Hides a node and all below it, or shows them again. A hidden light gives no light.
    pub fn set_hidden(&mut self, node: NodeId, is_hidden: bool) -> Result<()> {
        self.node_mut(node)?.is_hidden = is_hidden;
        Ok(())
    }

    /// Gives a node a name, which need not be unique. [`Settings::camera`](crate::Settings::camera) chooses by it.
    pub fn set_name(&mut self, node: NodeId, name: impl Into<String>) -> Result<()> {
        self.node_mut(node)?.name = name.into();
        Ok(())
    }

    /// A node's name; may be empty.
    pub fn name(&self, node: NodeId) -> Result<&str> {
        Ok(&self.node(node)?.name)
    }

    /// Whether `node` is in this scene.
    pub fn contains(&self, node: NodeId) -> bool {
        self.handles.get(node).is_ok()
    }

    /// Every node, oldest first.
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> {
        (0..self.graph().nodes.len()).filter_map(|index| self.id_at(index))
    }

    /// The oldest node with this name.
    pub fn find(&self, name: &str) -> Option<NodeId> {
        self.nodes().find(|&node| self.name(node).is_ok_and(|own| own == name))
    }

    /// The node whose pixels have this value in a picture of [ids](crate::Renderer::ids).
    pub fn node_with_number(&self, number: u32) -> Option<NodeId> {
        self.handles.numbered(number)
    }

    pub(super) fn graph(&self) -> &rastrum_scene::Scene {
        self.model.prepared.scene()
    }

    #[inline]
    pub(super) fn index(&self, node: NodeId) -> Result<usize> {
        Ok(self.handles.get(node)?.index)
    }

    /// The node at `index` of the scene's list, unless that is a gap.
    pub(super) fn id_at(&self, index: usize) -> Option<NodeId> {
        self.handles.numbered(self.model.prepared.node_number(index))
    }

    pub(super) fn node(&self, node: NodeId) -> Result<&Node> {
        Ok(&self.graph().nodes[self.index(node)?])
    }

    /// A node, for edits that leave the kind of its content as it is.
    #[inline]
    pub(super) fn node_mut(&mut self, node: NodeId) -> Result<&mut Node> {
        let index = self.index(node)?;
        Ok(self.model.prepared.node_mut(index))
    }

    /// Adds `node`, whose meshes have been acquired and whose parent, if any, is still to be linked.
    pub(super) fn push(&mut self, node: Node) -> NodeId {
        let id = self.handles.insert(self.graph().nodes.len());
        self.model.prepared.push_node(node, id.number());
        id
    }

    /// Adds a node with no parent that holds `content`.
    pub(super) fn push_content(&mut self, content: Content, transform: DAffine3) -> NodeId {
        self.push(Node { transform, content, ..Node::default() })
    }
}

#[inline]
pub(super) fn finite(transform: Transform) -> Result<DAffine3> {
    if transform.0.is_finite() { Ok(transform.0) } else { Err(Error::usage("a transform must be finite")) }
}

impl Default for Scene {
    fn default() -> Self {
        Self::new()
    }
}

impl Deref for Scene {
    type Target = Model;

    fn deref(&self) -> &Model {
        &self.model
    }
}

/// The scene as it stands, for good. Its animation still plays, and its default view frames all of it.
impl From<Scene> for Model {
    fn from(scene: Scene) -> Self {
        scene.model.with_scene(scene.model.prepared.flattened().into_owned())
    }
}

impl fmt::Debug for Scene {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Scene").field("nodes", &self.handles.len()).finish_non_exhaustive()
    }
}
