//! Work on a scene's nodes that several readers need.

use std::collections::HashSet;

use rastrum_scene::{Content, Scene};

use crate::base::error::Error;
use crate::model::source::Source;

/// Reorders nodes whose parents may be anywhere in the list. A cycle is cut where it closes.
pub(crate) fn put_parents_first(scene: &mut Scene, source: &Source) -> Result<(), Error> {
    let nodes = &mut scene.nodes;
    let (mut depths, mut seen) = (vec![0; nodes.len()], vec![false; nodes.len()]);
    let (mut order, mut line) = (Vec::with_capacity(nodes.len()), Vec::new());
    for start in 0..nodes.len() {
        let mut next = Some(start);
        while let Some(node) = next.filter(|&node| !std::mem::replace(&mut seen[node], true)) {
            line.push(node);
            next = nodes[node].parent;
        }
        for node in line.drain(..).rev() {
            let parent = nodes[node].parent.filter(|&parent| depths[parent] > 0);
            (nodes[node].parent, depths[node]) = (parent, parent.map_or(0, |parent| depths[parent]) + 1);
            source.options.limits.check_nesting(source.name, depths[node])?;
            order.push(node);
        }
    }
    scene.reorder_nodes(&order);
    Ok(())
}

/// The names of the nodes that hold meshes, once each. If one is asked for, meshes outside its tree are dropped first.
pub(crate) fn choose_object(scene: &mut Scene, source: &Source) -> Result<Vec<String>, Error> {
    let mut seen = HashSet::new();
    let holders = scene.nodes.iter().filter(|node| node.content.finest_mesh().is_some() && !node.name.is_empty());
    let names: Vec<_> = holders.filter(|node| seen.insert(&node.name)).map(|node| node.name.clone()).collect();
    source.check_object(&names)?;
    let Some(wanted) = &source.options.object else { return Ok(names) };

    let mut chosen = Vec::new();
    let mut used = vec![false; scene.meshes.len()];
    for node in &mut scene.nodes {
        let is_chosen = node.name == *wanted || node.parent.is_some_and(|parent| chosen[parent]);
        // The file's cameras look at the whole, so they go too.
        if !is_chosen && !matches!(node.content, Content::Light(_)) {
            node.content = Content::Empty;
            node.extensions.remove::<rastrum_scene::dungeon::Bound>();
        }
        node.content.meshes().for_each(|mesh| used[mesh] = true);
        chosen.push(is_chosen);
    }
    scene.meshes.iter_mut().zip(used).filter(|(_, used)| !used).for_each(|(mesh, _)| *mesh = Default::default());
    scene.environment.is_world = false;
    Ok(vec![wanted.clone()])
}
