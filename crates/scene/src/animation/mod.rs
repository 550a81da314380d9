//! What changes with time: keyframe tracks, the nodes that they drive, and meshes that deform.

pub mod clip;
pub mod curve;
pub mod deformation;
pub mod deformer;
pub mod node_animation;
pub mod track;
