//! The model formats in use today.

pub(crate) mod collada;
pub(crate) mod fbx;
pub(crate) mod gltf;
pub(crate) mod obj;
pub(crate) mod off;
pub(crate) mod ply;
pub(crate) mod splat;
pub(crate) mod stl;
pub(crate) mod three_mf;
