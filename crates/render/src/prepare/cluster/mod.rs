//! Meshes cut into clusters (meshlets) of at most 64 vertices, which are culled and transformed whole.

pub(crate) mod blended;
pub(crate) mod build;
pub(crate) mod cloud;
mod copies;
pub(crate) mod deform;
pub(crate) mod gather;
pub(crate) mod layout;
mod morton;
mod pack;
mod partition;
mod primitives;
mod refit;
pub(crate) mod rigged;
mod shaded;
mod tangents;
mod unweld;
pub(crate) mod variant;
