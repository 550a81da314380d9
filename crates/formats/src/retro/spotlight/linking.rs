//! The orders in which the file and the engine list objects, and the shadow groups that follow from the engine's.

use rastrum_scene::Node;

/// The hierarchy of some nodes, whose parents may come after them.
pub(super) struct Forest {
    pub roots: Vec<usize>,
    /// The children of each node.
    pub children: Vec<Vec<usize>>,
}

impl Forest {
    pub fn of(nodes: &[Node]) -> Self {
        let mut forest = Self { roots: Vec::new(), children: vec![Vec::new(); nodes.len()] };
        for (index, node) in nodes.iter().enumerate() {
            match node.parent {
                Some(parent) => forest.children[parent].push(index),
                None => forest.roots.push(index),
            }
        }
        forest
    }

    /// The nodes as the file lists them: depth first.
    pub fn file_order(&self) -> Vec<usize> {
        let mut order = Vec::with_capacity(self.children.len());
        let mut stack: Vec<usize> = self.roots.iter().rev().copied().collect();
        while let Some(node) = stack.pop() {
            order.push(node);
            stack.extend(self.children[node].iter().rev());
        }
        order
    }
}

/// The nodes that hold meshes, as the engine linked them: depth first, with siblings in reverse.
fn mesh_list(nodes: &[Node]) -> Vec<usize> {
    let Forest { roots: mut stack, children } = Forest::of(nodes);
    let mut list = Vec::new();
    while let Some(node) = stack.pop() {
        if nodes[node].content.finest_mesh().is_some() {
            list.push(node);
        }
        stack.extend(&children[node]);
    }
    list
}

/// Gives each run of united meshes a shadow group. `unites_next` holds every node's `UNITE_NEXT` flag.
pub(super) fn assign_shadow_groups(nodes: &mut [Node], unites_next: &[bool]) {
    let mut group = 0;
    let mut follows_united = false;
    for node in mesh_list(nodes) {
        if unites_next[node] && !follows_united {
            group += 1;
        }
        if unites_next[node] || follows_united {
            nodes[node].shadow_group = group;
        }
        follows_united = unites_next[node];
    }
}

/// The `UNITE_NEXT` flag for every node: whether the next mesh in the engine's list is in its shadow group.
pub(super) fn unite_next_flags(nodes: &[Node]) -> Vec<bool> {
    let mut unites_next = vec![false; nodes.len()];
    for &[node, next] in mesh_list(nodes).array_windows() {
        let group = nodes[node].shadow_group;
        unites_next[node] = group != 0 && group == nodes[next].shadow_group;
    }
    unites_next
}
