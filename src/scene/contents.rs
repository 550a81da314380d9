//! The nodes that hold shapes.

use rastrum_scene::{Content, Node};

use crate::assets::shape::Shape;
use crate::error::{Error, Result};
use crate::scene::graph::{Scene, finite};
use crate::scene::handles::NodeId;
use crate::transform::Transform;

impl Scene {
    /// Adds an instance of `shape`. Instances of one shape that are added one after another are drawn as a batch.
    pub fn add_shape(&mut self, shape: &Shape, transform: impl Into<Transform>) -> Result<NodeId> {
        let transform = finite(transform.into())?;
        let mesh = self.meshes.acquire(&mut self.model.prepared, shape, None);
        Ok(self.push_content(Content::Mesh(mesh), transform))
    }

    /// The shape that a node holds, in its own colours and at its finest level of detail.
    pub fn shape(&self, node: NodeId) -> Result<Option<Shape>> {
        Ok(self.node(node)?.content.finest_mesh().map(|mesh| self.meshes.shape(mesh).clone()))
    }

    /// Has a node hold `shape`, in place of whatever it held, and of any skin or morph.
    pub fn set_shape(&mut self, node: NodeId, shape: &Shape) -> Result<()> {
        let color = self.handles.get(node)?.color;
        let mesh = self.meshes.acquire(&mut self.model.prepared, shape, color);
        self.set_content(node, Content::Mesh(mesh))
    }

    /// Moves the vertices of a node's shape, as for water or cloth; see [`Shape::with_vertices`]. It may be called every
    /// frame, and costs in proportion to that shape alone. Other instances of the shape stay as they are.
    pub fn set_vertices(&mut self, node: NodeId, positions: &[[f32; 3]], normals: Option<&[[f32; 3]]>) -> Result<()> {
        let shape = self.shape(node)?.ok_or_else(|| Error::usage("the node holds no shape"))?;
        self.set_shape(node, &shape.with_vertices(positions, normals)?)
    }

    /// Gives the shapes of a node, and of all that is below it now, this red, green, blue and alpha in place of their
    /// materials' colours, or with `None` their own again. Textures and vertex colours still multiply it.
    pub fn set_color(&mut self, node: NodeId, color: impl Into<Option<[u8; 4]>>) -> Result<()> {
        let color = color.into();
        self.index(node)?;
        for node in self.handles.subtree(node) {
            self.handles.get_mut(node)?.color = color;
            let old_meshes: Vec<usize> = self.node_mut(node)?.meshes_mut().map(|mesh| *mesh).collect();
            let mut new_meshes = Vec::new();
            for &old in &old_meshes {
                let shape = self.meshes.shape(old).clone();
                new_meshes.push(self.meshes.acquire(&mut self.model.prepared, &shape, color));
                self.meshes.release(&mut self.model.prepared, old);
            }
            for (mesh, new) in self.node_mut(node)?.meshes_mut().zip(new_meshes) {
                *mesh = new;
            }
        }
        Ok(())
    }

    /// Puts a node's shape in one of the Spotlight engine's unions, from 1 to 255, whose members cast no shadows on each
    /// other. 0 is none.
    pub fn set_shadow_group(&mut self, node: NodeId, group: u8) -> Result<()> {
        self.node_mut(node)?.shadow_group = group.into();
        Ok(())
    }

    /// Whether a node's shape counts as the farthest wherever drawing is sorted by depth: in the `flythrough` look, and
    /// among blended surfaces. It keeps a wide ground or a sea from being painted over what stands on it.
    pub fn set_behind(&mut self, node: NodeId, is_behind: bool) -> Result<()> {
        self.node_mut(node)?.sorts_behind = is_behind;
        Ok(())
    }

    /// Replaces what a node holds with `content`, whose meshes have been acquired.
    pub(super) fn set_content(&mut self, node: NodeId, content: Content) -> Result<()> {
        let index = self.index(node)?;
        let mut old_meshes = Vec::new();
        self.model.prepared.edit_content(index, |node: &mut Node| {
            old_meshes.extend(node.meshes_mut().map(|mesh| *mesh));
            node.empty();
            node.content = content;
        });
        for mesh in old_meshes {
            self.meshes.release(&mut self.model.prepared, mesh);
        }
        Ok(())
    }
}
