//! Dungeons: worlds of convex cells that open into each other, as in Descent and the Spotlight engine.
//!
//! Each cell is a deformed cube. A side may be a wall, a portal to a neighbouring cell, or both. The walls are ordinary
//! meshes of the scene, so every look can draw them; the cells serve portal culling and collision.

mod build;
mod bvh;
mod cell;
mod grid;
mod level;
mod markers;

pub use cell::{Cell, Plane, SIDE_CORNERS, Side, Wall};
pub use level::Dungeon;
pub use markers::{Bound, StartCell};
