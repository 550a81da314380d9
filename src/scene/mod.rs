//! The editable scene: a graph of nodes with handles, over the assets that they share.

pub(crate) mod animation;
mod attach;
mod camera;
mod contents;
pub(crate) mod dungeon;
mod environment;
pub(crate) mod graph;
pub(crate) mod handles;
mod hierarchy;
pub(crate) mod light;
mod mesh_slots;
pub(crate) mod track;
