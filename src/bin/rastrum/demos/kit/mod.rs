//! What the demos share: solids from formulas, procedural textures, and motion that loops.

pub mod geometry;
pub mod lettering;
pub mod math;
pub mod motion;
pub mod nodes;
pub mod paint;
