//! The first parallel phase of a pass: clusters are culled, transformed, clipped, shaded and binned.

pub(crate) mod binner;
pub(crate) mod clip;
mod cloud;
pub(crate) mod frustum;
mod occlusion;
mod sorted;
pub(crate) mod transform;
pub(crate) mod vertex_shader;
mod visible_points;
