//! Lights, shadow look-up, and the shading models that turn them into colour. Everything here is in view space.

pub(crate) mod blinn_phong;
mod cone;
pub(crate) mod cookie;
mod cube;
pub(crate) mod emitter;
pub(crate) mod lambert;
pub(crate) mod lights;
pub(crate) mod model;
pub(crate) mod occlusion_map;
pub(crate) mod physical;
mod projector;
pub(crate) mod shadow_map;
pub(crate) mod shadow_view;
pub(crate) mod studio;
