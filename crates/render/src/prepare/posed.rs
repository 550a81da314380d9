//! A scene at one moment, and the instances of meshes in it.

use glam::DAffine3;
use rastrum_scene::dungeon::Dungeon;
use rastrum_scene::{Content, Node, Pose, Scene};

use crate::prepare::bound_mesh::BoundMesh;
use crate::prepare::deformed::DeformedMeshes;
use crate::prepare::scene::PreparedScene;

/// Which mesh an instance draws.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum MeshId {
    /// An index into the scene's meshes.
    Rigid(u32),
    /// An index into [`PreparedScene::deformed_nodes`].
    Deformed(u32),
    /// The mesh of [`PosedScene::prop`].
    Prop,
}

/// What places an instance.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum InstanceSource {
    /// The node with this index.
    Node(u32),
    /// A cell of the dungeon, seen through this many portals. Its walls are in world space.
    Cell { portals: u32 },
    /// [`PosedScene::prop`].
    Prop,
}

/// One appearance of a mesh. It is kept small, since a frame may have a great many.
#[derive(Clone, Copy)]
pub(crate) struct Instance {
    pub mesh: MeshId,
    pub source: InstanceSource,
}

/// A mesh that a look adds to the scene, such as a floor.
#[derive(Clone, Copy)]
pub(crate) struct Prop {
    pub mesh: &'static BoundMesh,
    pub to_world: DAffine3,
}

/// A scene at one moment.
#[derive(Clone, Copy)]
pub(crate) struct PosedScene<'a> {
    pub prepared: &'a PreparedScene,
    pub pose: &'a Pose,
    pub deformed: &'a DeformedMeshes,
    pub prop: Option<&'a Prop>,
}

impl<'a> PosedScene<'a> {
    pub fn graph(&self) -> &'a Scene {
        self.prepared.scene()
    }

    pub fn dungeon(&self) -> Option<&'a Dungeon> {
        Dungeon::of(self.graph())
    }

    /// The node that places `instance`, if one does.
    #[inline]
    pub fn node(&self, instance: Instance) -> Option<&'a Node> {
        match instance.source {
            InstanceSource::Node(index) => Some(&self.graph().nodes[index as usize]),
            InstanceSource::Cell { .. } | InstanceSource::Prop => None,
        }
    }

    /// The mesh that a node has at this moment, at its finest level of detail, even if the node is hidden.
    #[inline]
    pub fn mesh_of_node(&self, index: usize) -> Option<MeshId> {
        let node = &self.graph().nodes[index];
        let mesh = node.mesh_at(self.pose.time)?;
        if node.deformer.is_some()
            && node.content == Content::Mesh(mesh)
            && let Ok(deformed) = self.prepared.deformed_nodes().binary_search(&index)
        {
            return Some(MeshId::Deformed(deformed as u32));
        }
        Some(MeshId::Rigid(mesh as u32))
    }

    #[inline]
    pub fn mesh(&self, id: MeshId) -> &'a BoundMesh {
        match id {
            MeshId::Rigid(index) => &self.prepared.meshes()[index as usize],
            MeshId::Deformed(index) => self.deformed.mesh(index as usize),
            MeshId::Prop => self.expect_prop().mesh,
        }
    }

    #[inline]
    pub fn mesh_to_world(&self, instance: Instance) -> &'a DAffine3 {
        if let MeshId::Deformed(index) = instance.mesh {
            return self.deformed.mesh_to_world(index as usize);
        }
        match instance.source {
            InstanceSource::Node(index) => &self.pose.world[index as usize],
            InstanceSource::Cell { .. } => &DAffine3::IDENTITY,
            InstanceSource::Prop => &self.expect_prop().to_world,
        }
    }

    /// Every instance that is not hidden, at its finest: the nodes in order, and then the dungeon's cells.
    pub fn all_instances(&self) -> impl Iterator<Item = Instance> + Clone + use<'a> {
        let scene = *self;
        let shown = (0..scene.graph().nodes.len()).filter(move |&index| !scene.pose.is_hidden(index));
        let nodes = shown.filter_map(move |index| {
            Some(Instance { mesh: scene.mesh_of_node(index)?, source: InstanceSource::Node(index as u32) })
        });
        let walls = scene.dungeon().map_or(0..0, Dungeon::meshes);
        nodes.chain(walls.map(|mesh| Instance::of_cell(mesh, 0)))
    }

    fn expect_prop(&self) -> &'a Prop {
        self.prop.expect("a prop's instance is listed only in a scene that has the prop")
    }
}

impl Instance {
    pub const PROP: Self = Self { mesh: MeshId::Prop, source: InstanceSource::Prop };

    /// The walls of a cell, which are the scene's mesh with this index.
    pub fn of_cell(mesh: usize, portals: u32) -> Self {
        Self { mesh: MeshId::Rigid(mesh as u32), source: InstanceSource::Cell { portals } }
    }
}
