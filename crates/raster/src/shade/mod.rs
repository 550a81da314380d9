//! Fragment shading: the interface that a shader implements, and the interpolation of varyings that it calls on.

pub(crate) mod barycentrics;
pub(crate) mod batch;
pub(crate) mod compaction;
pub(crate) mod depth_conversion;
pub(crate) mod pixel_rows;
pub(crate) mod scratch;
pub(crate) mod shader;
pub(crate) mod varyings;
pub(crate) mod vertex_colors;

pub use barycentrics::BATCH;
pub use batch::Batch;
pub use depth_conversion::DepthConversion;
pub use pixel_rows::PixelRows;
pub use scratch::MAX_COMPACTED_VALUES;
pub use shader::Shader;
pub use varyings::{Corners, Fragment, Interpolants};
