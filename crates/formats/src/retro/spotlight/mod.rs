//! world.dat: the scene of the Spotlight demo engine. It has no signature, and z is up.

mod atlas;
mod plan;
mod read;
mod tracks;
mod write;

use rastrum_scene::Node;

pub(crate) use read::{read, sniff};
pub(crate) use write::write;

const TICKS_A_SECOND: f64 = 1000.0;
/// The bytes between two rows of any texture, and the steps of a texel in u and v.
const ROW: usize = 256;
/// Vertices are named by their offsets.
const VERTEX_BYTES: u32 = 12;

// The kinds of object.
const MESH: u32 = 0;
const CAMERA: u32 = 1;
const LIGHT: u32 = 2;
const TARGET: u32 = 3;
const BOUND: u32 = 4;

// The flags of a mesh.
const MAPPING: u32 = 1;
const UNITE_NEXT: u32 = 2;

// The flags of a side.
const TILE: u32 = 1;
const PLANAR: u32 = 4;
const BITMAP: u32 = 8;
const NEXT_CUBE: u32 = 16;

/// Each node's children, and last those that have no parent.
fn families(nodes: &[Node]) -> Vec<Vec<usize>> {
    let mut children = vec![Vec::new(); nodes.len() + 1];
    nodes.iter().enumerate().for_each(|(index, node)| children[node.parent.unwrap_or(nodes.len())].push(index));
    children
}

/// The nodes that hold meshes, as the engine linked them: depth first, with siblings in reverse.
fn meshes_as_linked(nodes: &[Node]) -> Vec<usize> {
    let children = families(nodes);
    let mut waiting = children[nodes.len()].clone();
    let next = || waiting.pop().inspect(|&node| waiting.extend(&children[node]));
    std::iter::from_fn(next).filter(|&node| nodes[node].content.finest_mesh().is_some()).collect()
}
