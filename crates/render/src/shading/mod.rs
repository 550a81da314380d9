//! The vertex and fragment shaders of forward rendering: colours and textures, lit at each vertex or each pixel.
//!
//! The classic shaders here work on 8-bit sRGB. Those of `physical` work on linear floats, and share the variants.

mod aov;
mod fog;
pub(crate) mod fragment;
pub(crate) mod kernels;
pub(crate) mod physical;
pub(crate) mod rgba;
pub(crate) mod shader;
pub(crate) mod style;
pub(crate) mod variant;
mod vertex;
