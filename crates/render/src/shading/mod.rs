//! The vertex and fragment shaders of forward rendering: colours and textures, lit at each vertex or each pixel.

mod aov;
mod fog;
pub(crate) mod fragment;
pub(crate) mod kernels;
mod normal_map;
pub(crate) mod pbr_fragment;
pub(crate) mod rgba;
pub(crate) mod shader;
pub(crate) mod style;
pub(crate) mod variant;
mod vertex;
