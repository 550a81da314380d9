//! Handles that survive edits.
//!
//! Nodes lie in the order in which they were added, since that order settles ties when they are drawn. A removed node
//! leaves a gap until enough have gathered to be worth closing, which moves the others. So a handle names a *slot*, which
//! does not move and which knows where its node is.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::error::{Error, Result};

/// A node of a [`Scene`](crate::Scene). It stays valid until that node is removed, and is then an error to use, as it is
/// in any other scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId {
    /// Rises with each node that this process makes, in any scene. Handles are therefore ordered by age.
    serial: u64,
    slot: u32,
}

impl NodeId {
    /// The number, from 1, that the node's pixels have in a picture of [ids](crate::Renderer::ids). It never changes,
    /// but once the node is removed a later one may get it.
    pub fn number(self) -> u32 {
        self.slot + 1
    }

    /// No handle sorts before this one.
    const FIRST: Self = Self { serial: 0, slot: 0 };
}

/// What the scene knows of a node besides what is drawn.
pub(super) struct Slot {
    /// `None` while the slot is free.
    id: Option<NodeId>,
    /// Where the node is in the scene's list.
    pub index: usize,
    /// The colour that replaces its meshes' own.
    pub color: Option<[u8; 4]>,
    /// How long its animation is, or that of the model that was attached here, in seconds.
    pub duration: f64,
}

#[derive(Default)]
pub(super) struct Handles {
    slots: Vec<Slot>,
    free_slots: Vec<u32>,
    /// Pairs of a parent and its child.
    edges: BTreeSet<(NodeId, NodeId)>,
}

impl Handles {
    /// A handle for the node at `index`.
    pub fn insert(&mut self, index: usize) -> NodeId {
        static NEXT_SERIAL: AtomicU64 = AtomicU64::new(1);
        let slot = self.free_slots.pop().unwrap_or(self.slots.len() as u32);
        let id = NodeId { serial: NEXT_SERIAL.fetch_add(1, Ordering::Relaxed), slot };
        let entry = Slot { id: Some(id), index, color: None, duration: 0.0 };
        match self.slots.get_mut(slot as usize) {
            Some(free) => *free = entry,
            None => self.slots.push(entry),
        }
        id
    }

    /// Makes a valid handle stale.
    pub fn remove(&mut self, id: NodeId) {
        self.slots[id.slot as usize].id = None;
        self.free_slots.push(id.slot);
    }

    /// How many nodes there are.
    pub fn len(&self) -> usize {
        self.slots.len() - self.free_slots.len()
    }

    #[inline]
    pub fn get(&self, id: NodeId) -> Result<&Slot> {
        self.slots.get(id.slot as usize).filter(|slot| slot.id == Some(id)).ok_or_else(stale)
    }

    pub fn get_mut(&mut self, id: NodeId) -> Result<&mut Slot> {
        self.slots.get_mut(id.slot as usize).filter(|slot| slot.id == Some(id)).ok_or_else(stale)
    }

    /// The node that has this [number](NodeId::number).
    pub fn numbered(&self, number: u32) -> Option<NodeId> {
        self.slots.get(number.checked_sub(1)? as usize)?.id
    }

    pub fn link(&mut self, parent: NodeId, child: NodeId) {
        self.edges.insert((parent, child));
    }

    pub fn unlink(&mut self, parent: NodeId, child: NodeId) {
        self.edges.remove(&(parent, child));
    }

    /// Oldest first.
    pub fn children(&self, parent: NodeId) -> impl Iterator<Item = NodeId> {
        let from_parent_on = self.edges.range((parent, NodeId::FIRST)..);
        from_parent_on.take_while(move |edge| edge.0 == parent).map(|&(_, child)| child)
    }

    /// `root` and all below it, parents before their children.
    pub fn subtree(&self, root: NodeId) -> Vec<NodeId> {
        let mut nodes = vec![root];
        let mut visited = 0;
        while let Some(&node) = nodes.get(visited) {
            nodes.extend(self.children(node));
            visited += 1;
        }
        nodes
    }
}

#[cold]
fn stale() -> Error {
    Error::usage("the node has been removed, or belongs to another scene")
}
