//! The second phase of a frame: scheduling tiles, the pipeline within one, and the targets that it draws to.

pub(crate) mod aov;
pub(crate) mod depth_only;
pub(crate) mod linear;
pub(crate) mod merge;
pub(crate) mod pipeline;
pub(crate) mod rgba8;
pub(crate) mod rows;
pub(crate) mod schedule;
pub(crate) mod strips;
pub(crate) mod target;
pub(crate) mod visibility;
pub(crate) mod visibility_tile;

pub use aov::{Aovs, NO_DRAW, NoSurface};
pub use depth_only::DepthPrepass;
pub use linear::LinearColor;
pub use pipeline::Tiles;
pub use rgba8::Rgba8;
pub use rows::{copy_rows, fetch_rows};
pub use schedule::{Attachments, for_each_tile};
pub use target::{ColorTarget, Target};
pub use visibility::VisibilityBuffer;
