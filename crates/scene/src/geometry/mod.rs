//! Meshes, and the algorithms that prepare their polygons for drawing.

pub mod mesh;
mod normals;
pub mod triangulate;
