//! The shaders of the physical pipeline, which works in linear light from the texels to the tile.
//!
//! A batch is shaded in three steps. `gather` interpolates its varyings and samples its maps into rows, `inputs` turns
//! sixteen pixels of those rows into a material's layers, and `fragment` lights the layers and tone-maps the result.

pub(crate) mod fragment;
mod gather;
mod inputs;
pub(crate) mod material;
pub(crate) mod tangent_frame;
pub(super) mod vertex;
