//! Fragment shading.

pub(crate) mod barycentrics;
pub(crate) mod batch;
pub(crate) mod compaction;

pub use batch::{BATCH, Batch, Corners, Fragment, Interpolants, Shader};
