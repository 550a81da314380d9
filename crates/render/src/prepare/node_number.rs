//! The numbers by which a buffer of ids names nodes.

use crate::prepare::posed::InstanceSource;
use crate::prepare::scene::PreparedScene;

/// The id of the pixels that show an instance; never 0. What no node places has the number of a dungeon's walls.
#[inline]
pub(crate) fn node_number(scene: &PreparedScene, source: InstanceSource) -> u32 {
    match source {
        InstanceSource::Node(index) => scene.node_number(index as usize),
        InstanceSource::Cell { .. } | InstanceSource::Prop => scene.wall_number(),
    }
}
