//! How nodes depend on each other: parents, targets, and removal, which must undo both.

use std::collections::HashSet;

use rastrum_scene::dungeon::Bound;
use rastrum_scene::{Extensions, Node};

use crate::error::{Error, Result};
use crate::scene::graph::{Scene, finite};
use crate::scene::handles::NodeId;
use crate::transform::Transform;

impl Scene {
    /// Hangs `node` from `parent`, or with `None` from the world. Its own transform stays, so it may move.
    pub fn set_parent(&mut self, node: NodeId, parent: impl Into<Option<NodeId>>) -> Result<()> {
        let parent = parent.into();
        let index = self.index(node)?;
        let parent_index = parent.map(|parent| self.index(parent)).transpose()?;
        let nodes = &self.graph().nodes;
        if std::iter::successors(parent_index, |&above| nodes[above].parent).any(|above| above == index) {
            return Err(Error::usage("a node cannot hang from itself, or from a node below it"));
        }
        if let Some(old_parent) = self.parent(node)? {
            self.handles.unlink(old_parent, node);
        }
        if let Some(parent) = parent {
            self.handles.link(parent, node);
        }
        self.node_mut(node)?.parent = parent_index;
        Ok(())
    }

    /// The node that `node` hangs from, if any.
    pub fn parent(&self, node: NodeId) -> Result<Option<NodeId>> {
        Ok(self.node(node)?.parent.and_then(|index| self.id_at(index)))
    }

    /// The nodes that hang from `node`, oldest first.
    pub fn children(&self, node: NodeId) -> Result<impl Iterator<Item = NodeId>> {
        self.index(node)?;
        Ok(self.handles.children(node))
    }

    /// The nearest node with this name at or below `root`, such as a wheel of one attached car among many.
    pub fn find_below(&self, root: NodeId, name: &str) -> Result<Option<NodeId>> {
        self.index(root)?;
        Ok(self.handles.subtree(root).into_iter().find(|&node| self.name(node).is_ok_and(|own| own == name)))
    }

    /// Keeps `node`'s -z pointing at `target`, wherever both go, or with `None` stops. It stays upright and loses its
    /// scale, and its children do not turn with it. The aim ends when the target is removed.
    pub fn set_target(&mut self, node: NodeId, target: impl Into<Option<NodeId>>) -> Result<()> {
        let target = target.into().map(|target| self.index(target)).transpose()?;
        self.node_mut(node)?.target = target;
        if target.is_some() {
            self.aimers.insert(node);
        } else {
            self.aimers.remove(&node);
        }
        Ok(())
    }

    /// Adds one of the Spotlight engine's bounds: a point that `parent`'s tree of nodes reaches to. In a dungeon, the whole
    /// tree is drawn whenever the cell of that point is seen.
    pub fn add_bound(&mut self, parent: NodeId, position: [f64; 3]) -> Result<NodeId> {
        self.index(parent)?;
        let transform = finite(Transform::from(position))?;
        let bound = self.push(Node { transform, extensions: Extensions::of(Bound), ..Node::default() });
        self.set_parent(bound, parent)?;
        Ok(bound)
    }

    /// Removes a node and all below it. A joint cannot be removed without the skin that follows it.
    pub fn remove(&mut self, node: NodeId) -> Result<()> {
        let parent = self.parent(node)?;
        let doomed = self.handles.subtree(node);
        let indices = doomed.iter().map(|&node| self.index(node)).collect::<Result<HashSet<_>>>()?;
        if self.would_orphan_a_skin(&indices) {
            return Err(Error::usage("the node holds a joint of a skin that would stay; remove that skin first"));
        }

        if let Some(parent) = parent {
            self.handles.unlink(parent, node);
        }
        let loses_target = |aimer: &NodeId| {
            self.node(*aimer).is_ok_and(|it| it.target.is_some_and(|target| indices.contains(&target)))
        };
        for aimer in self.aimers.iter().copied().filter(loses_target).collect::<Vec<_>>() {
            self.set_target(aimer, None)?;
        }
        for &node in &doomed {
            self.remove_one(node)?;
        }
        // Closing the gaps only once they outnumber the nodes makes a removal's amortised cost constant.
        if self.graph().nodes.len() > 2 * self.handles.len() {
            self.close_gaps()?;
        }
        Ok(())
    }

    fn would_orphan_a_skin(&self, doomed: &HashSet<usize>) -> bool {
        let survivors = self.model.prepared.deformed_nodes().iter().filter(|index| !doomed.contains(index));
        let mut skins = survivors.filter_map(|&index| self.graph().nodes[index].deformer.as_ref()?.skin.as_ref());
        skins.any(|skin| skin.joints.iter().any(|(joint, _)| doomed.contains(joint)))
    }

    fn remove_one(&mut self, node: NodeId) -> Result<()> {
        for child in self.handles.children(node).collect::<Vec<_>>() {
            self.handles.unlink(node, child);
        }
        self.aimers.remove(&node);
        self.set_node_duration(node, 0.0)?;
        let index = self.index(node)?;
        for &mut mesh in self.model.prepared.remove_node(index).meshes_mut() {
            self.meshes.release(&mut self.model.prepared, mesh);
        }
        self.handles.remove(node);
        Ok(())
    }

    fn close_gaps(&mut self) -> Result<()> {
        self.model.prepared.close_gaps();
        for index in 0..self.graph().nodes.len() {
            if let Some(node) = self.id_at(index) {
                self.handles.get_mut(node)?.index = index;
            }
        }
        Ok(())
    }
}
