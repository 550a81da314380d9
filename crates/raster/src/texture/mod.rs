//! Textures: building mipmaps, choosing among them, wrapping and filtering.

pub(crate) mod anisotropy;
pub(crate) mod block_corners;
pub(crate) mod box_filter;
pub(crate) mod decoding;
pub(crate) mod footprint;
pub(crate) mod linear;
pub(crate) mod mipmap_choice;
pub(crate) mod mipmaps;
pub(crate) mod rows;
pub(crate) mod sampling;
pub(crate) mod taps;
pub(crate) mod texel_buffer;
pub(crate) mod wrap;

pub use block_corners::block_corners;
pub use box_filter::AlphaUse;
pub use linear::{LinearTexels, LinearTexture, unpack_linear};
pub use mipmaps::Texture;
pub use rows::{MapTexture, RowMap, sample_maps};
pub use sampling::{Filter, Sampler};
pub use wrap::Wrap;
