//! Meshes, and the algorithms that prepare their polygons for drawing.

mod ear_clipping;
pub mod mesh;
pub mod normals;
pub mod polygons;
pub mod splats;
pub mod triangulate;
pub mod weld;
