//! Work on a scene's node hierarchy that several readers need.

use std::collections::HashSet;

use rastrum_scene::dungeon::Bound;
use rastrum_scene::{Asset, Content, Scene};

use super::source::Source;
use crate::base::error::Error;

/// Sorts nodes whose parents may be anywhere in the list, so that each comes after its parent. A cycle is cut where it
/// closes.
pub(crate) fn put_parents_first(scene: &mut Scene, source: &Source) -> Result<(), Error> {
    let nodes = &mut scene.nodes;
    let mut is_visited = vec![false; nodes.len()];
    // Counted from 1 at a root; 0 for a node that is not yet in `order`.
    let mut depths = vec![0; nodes.len()];
    let mut order = Vec::with_capacity(nodes.len());
    let mut ancestry = Vec::new();
    for start in 0..nodes.len() {
        // Climb to a root, or to a node that has been visited.
        let mut next = Some(start);
        while let Some(node) = next
            && !is_visited[node]
        {
            is_visited[node] = true;
            ancestry.push(node);
            next = nodes[node].parent;
        }
        // Then descend. A parent that has no depth yet is further down this same line, and so closes a cycle.
        while let Some(node) = ancestry.pop() {
            let parent = nodes[node].parent.filter(|&parent| depths[parent] > 0);
            nodes[node].parent = parent;
            depths[node] = parent.map_or(0, |parent| depths[parent]) + 1;
            source.options.limits.check_nesting(source.name, depths[node])?;
            order.push(node);
        }
    }
    scene.reorder_nodes(&order);
    Ok(())
}

/// Keeps only the object that the options choose, if they choose one, and returns the names of those that remain.
pub(crate) fn choose_object(scene: &mut Scene, source: &Source) -> Result<Vec<String>, Error> {
    let names = object_names(scene);
    source.check_object(&names)?;
    let Some(wanted) = &source.options.object else { return Ok(names) };
    keep_only(scene, wanted);
    Ok(vec![wanted.clone()])
}

/// The names of the nodes that hold meshes, once each.
fn object_names(scene: &Scene) -> Vec<String> {
    let mut seen = HashSet::new();
    let mut names = Vec::new();
    for node in &scene.nodes {
        if node.content.finest_mesh().is_some() && !node.name.is_empty() && seen.insert(&node.name) {
            names.push(node.name.clone());
        }
    }
    names
}

/// Empties every node outside the subtrees that are named `wanted`, and the meshes that only such nodes held. Indices
/// stay as they are. Lights are kept, but cameras look at the whole and so are not.
fn keep_only(scene: &mut Scene, wanted: &str) {
    let mut is_node_chosen = Vec::new();
    let mut is_mesh_used = vec![false; scene.meshes.len()];
    for node in &mut scene.nodes {
        let is_chosen = node.name == wanted || node.parent.is_some_and(|parent| is_node_chosen[parent]);
        is_node_chosen.push(is_chosen);
        if !is_chosen && !matches!(node.content, Content::Light(_)) {
            node.content = Content::Empty;
            node.deformer = None;
            node.extensions.remove::<Bound>();
        }
        for mesh in node.content.meshes() {
            is_mesh_used[mesh] = true;
        }
    }
    for (mesh, is_used) in scene.meshes.iter_mut().zip(is_mesh_used) {
        if !is_used {
            *mesh = Asset::default();
        }
    }
    scene.environment.is_world = false;
    scene.drop_other_scenes();
}
