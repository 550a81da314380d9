//! Occlusion culling of point clouds: which of a great many points, in any order, may be the nearest at some sample.
//!
//! A point is an upright square at one depth, so testing it takes no triangle set-up. Points are sorted by tile, a
//! *batch* to a thread, and each tile then draws its own into a visibility buffer and keeps those that it finds there.
//! That is done in *waves*, between which only the survivors are kept, so memory follows the picture and not the cloud.

mod batch;
mod culler;
mod grid;
mod nearest;

pub use culler::{PointCuller, PointPass};
