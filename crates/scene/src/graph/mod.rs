//! The scene graph: its types, its pose at a moment, and the queries and edits that span it.

pub mod camera;
mod deform;
mod edit;
pub mod environment;
mod flat_color;
pub mod light;
pub mod look;
pub mod node;
pub mod playing;
pub mod pose;
pub mod projection_matrix;
mod query;
pub mod scene;
pub mod shape;
pub mod variant;
