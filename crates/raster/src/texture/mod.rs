//! Textures and their sampling.

pub(crate) mod footprint;
pub(crate) mod mipmaps;
pub(crate) mod sampling;

pub use footprint::block_corners;
pub use mipmaps::{Texture, Wrap};
pub use sampling::{Filter, Sampler};
