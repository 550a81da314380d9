//! Tiles: scheduling, blending and the MSAA resolve.

pub(crate) mod pipeline;
pub(crate) mod rgba8;
pub(crate) mod schedule;

pub use rgba8::{copy_rows, fetch_rows};
pub use schedule::for_each_tile;
