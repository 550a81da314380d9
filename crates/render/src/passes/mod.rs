//! The passes that looks share. A frame is a list of [`Pass`](crate::frame::target::Pass)es, run in order.

pub(crate) mod ambient_occlusion;
pub(crate) mod aov;
pub(crate) mod backdrop;
mod casters;
pub(crate) mod forward;
pub(crate) mod ground;
pub(crate) mod physical;
mod shadow;
