//! What outlives a frame: clusters, mipmaps and bounds. Each is made when a picture first needs it, and is kept with
//! the asset that it comes from.

pub(crate) mod bound_mesh;
mod bounds;
mod cloud_framing;
pub(crate) mod cluster;
pub(crate) mod deformed;
mod edit;
mod flatten;
mod framed_points;
pub(crate) mod framing_hull;
pub(crate) mod materials;
pub(crate) mod node_number;
pub(crate) mod physical_textures;
pub(crate) mod posed;
pub(crate) mod scene;
mod tangent_source;
