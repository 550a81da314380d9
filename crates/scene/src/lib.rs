//! The scene model that every format is read into and every look draws.
//!
//! Space is right-handed with y up, and a polygon's front is the side from which its corners run counter-clockwise.
//! Vertices are `f32` in their mesh's own space; node transforms are `f64`, so that a small model far from the origin
//! keeps its detail. Colours are sRGB-encoded, from 0 to 1.
//!
//! Each folder imports only from those above it:
//!
//! | folder | subject |
//! | --- | --- |
//! | the crate root | [`Asset`] and its [`Cache`], [`Bounds`], [`Buckets`], [`Extensions`] |
//! | `color` | sRGB, palettes and colour quantisation |
//! | `material` | images, texture maps and [`Material`] |
//! | `geometry` | [`Mesh`], welding, normals, triangulation and Gaussian [`Splats`] |
//! | `animation` | keyframe tracks, clips, morph targets and skins |
//! | `graph` | [`Scene`], its nodes, cameras and lights, and their [`Pose`] at a moment |
//! | [`dungeon`], [`retro`] | what only one period engine knows, attached to the types above as an [`Extension`] |
//!
//! This crate is a part of `rastrum`, and promises nothing to other users.

#![forbid(unsafe_code)]
#![cfg_attr(not(test), deny(clippy::disallowed_methods))]

mod animation;
mod asset;
mod bounds;
mod buckets;
mod cache;
mod color;
pub mod dungeon;
mod extension;
pub mod font;
mod geometry;
mod graph;
mod material;
pub mod retro;

pub use animation::clip::{Channel, Clip, Property};
pub use animation::curve::{Curve, QuatCurve, Vec3Curve};
pub use animation::deformation::Deformation;
pub use animation::deformer::{Deformer, Influence, Influences, MorphTarget, Rig, Skin};
pub use animation::node_animation::NodeAnimation;
pub use animation::track::{Key, Track};
pub use asset::Asset;
pub use bounds::Bounds;
pub use buckets::{Buckets, Keyed};
pub use cache::Cache;
pub use color::palette::Palette;
pub use color::quantize::PaletteMatcher;
pub use color::srgb::{from_rgb, from_rgba, linear_to_srgb, srgb_to_linear};
pub use extension::{Extension, Extensions};
pub use geometry::mesh::{Mesh, Smoothing};
pub use geometry::normals::{Normals, VertexNormal};
pub use geometry::polygons::{Polygon, Polygons};
pub use geometry::splats::{Splat, Splats};
pub use geometry::triangulate::{Triangulator, polygon_normal};
pub use geometry::weld::{Numbering, PositionBits, first_occurrences};
pub use graph::camera::{Camera, FieldOfView, Optics, camera_basis, roll_of};
pub use graph::environment::{Backdrop, Environment, Fog, Framing};
pub use graph::light::{Cookie, Light, LightKind, Spot};
pub use graph::look::Look;
pub use graph::node::{Content, Inherit, LodLevel, Node};
pub use graph::playing::RestPose;
pub use graph::pose::Pose;
pub use graph::projection_matrix::{DepthLimit, ViewVolume};
pub use graph::scene::{FileScene, Scene};
pub use graph::shape::{PlacedShape, Shaper};
pub use graph::variant::{Mapping, Variant};
pub use material::hdr_image::HdrImage;
pub use material::image::{Encoding, Image, ImageDecoder, ImageFile};
pub use material::pbr::{Pbr, SpecularGlossiness};
pub use material::slot::{PerSlot, TextureSlot};
pub use material::surface::{AlphaMode, Material};
pub use material::texture::{MagFilter, MinFilter, TextureMap, Wrap};
