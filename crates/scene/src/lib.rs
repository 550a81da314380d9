//! The model that every format is read into and every look draws.
//!
//! Space is right-handed with y up, and a polygon's front is the side from which its corners run counter-clockwise.
//! Vertices are `f32` in their mesh's own space; node transforms are `f64`, so that a small model far from the origin
//! keeps its detail. Colours are in the encoding of 8-bit pictures (sRGB), scaled to 0..=1.
//!
//! This crate is a part of `rastrum`, and promises nothing to other users.

#![forbid(unsafe_code)]

mod bounds;
pub mod bsp;
mod color;
mod deform;
mod dungeon;
mod flat;
pub mod font;
mod image;
pub mod jaguar;
mod look;
mod material;
pub mod mathbox;
mod mesh;
mod node;
mod normals;
mod palette;
mod pose;
mod quantize;
mod scene;
mod surroundings;
mod track;
mod triangulate;

pub use bounds::Bounds;
pub use color::{decode_light, encode_light, from_rgb, from_rgba};
pub use deform::{Deformer, Influences, MorphTarget, Skin};
pub use dungeon::{Cell, Dungeon, SIDE_CORNERS, Side, Wall};
pub use image::Image;
pub use look::Look;
pub use material::{Alpha, Detail, Material, Physical, TextureMap, Wrap};
pub use mesh::{Mesh, Polygon, Polygons, Smoothing};
pub use node::{
    Camera, Content, DetailLevel, FieldOfView, Light, LightKind, Node, PaintKey, PaintOrder, Pattern, Spot,
};
pub use palette::{Ink, Palette};
pub use pose::{Motion, Pose, facing, roll_of};
pub use quantize::Matcher;
pub use scene::Scene;
pub use surroundings::{Backdrop, Surroundings};
pub use track::{Curve, Key, Path, Track, Turn};
pub use triangulate::{Triangulator, polygon_normal};
