//! What surfaces are made of: materials, their texture maps, and the images that those show.

pub mod hdr_image;
pub mod image;
mod mean;
pub mod pbr;
mod pixel_store;
mod simplify;
pub mod slot;
pub mod surface;
pub mod texture;
