//! Models as the Atari Jaguar's 3D library holds them: in 16-bit integers, with x right, y down and z away.
//!
//! A scene read from an N3D file keeps its [`Shape`]s and [`Material`]s as extensions, so that the Jaguar look draws
//! exactly those. For any other scene, the nearest ones are derived.

pub mod cry;
mod material;
mod matrix;
mod renderers;
mod shape;
mod space;

pub use material::{Material, Texture, has_n3d_materials};
pub use matrix::Matrix;
pub use renderers::{RendererCycle, renderer_at};
pub use shape::{Face, MeshShape, Shape};
pub use space::{FLIP, ONE, fitting};
