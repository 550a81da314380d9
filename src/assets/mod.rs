//! What a scene is made of. Textures, materials and shapes are immutable, and their clones share their memory.

pub(crate) mod material;
pub(crate) mod mesh;
pub(crate) mod palette;
mod primitives;
pub(crate) mod shape;
pub(crate) mod texture;
