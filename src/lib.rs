//! A fast 3D renderer that needs no GPU and no display.
//!
//! Open a [`Model`], describe the picture with [`Settings`], and have a [`Renderer`] draw a [`Picture`]:
//!
//! ```
//! use rastrum::{Model, Renderer, Settings};
//!
//! let model = Model::open("samples/rastrum.obj")?;
//! let thumbnail = Renderer::new()?.render(&model, &Settings::new().size(256, 256))?;
//! let png = thumbnail.encode("png")?;
//! # assert!(png.starts_with(b"\x89PNG") && thumbnail.report().blank().is_none());
//! # Ok::<(), rastrum::Error>(())
//! ```
//!
//! To build or change a world in code, put [`Shape`]s, [`Light`]s and whole models in a [`Scene`], which is drawn as a
//! model is.
//!
//! Space is right-handed, with y up. Pixels are red, green, blue and straight alpha bytes, top row first. A picture
//! is the same bytes with any instruction set and any number of threads.
//!
//! The default feature, `cli`, builds the `rastrum` program; a library's users can turn it off. It includes the
//! feature `game`, whose module of that name has a window, input and sound.

#![forbid(unsafe_code)]
#![cfg_attr(not(test), deny(clippy::disallowed_methods))]

mod assets;
mod cockpit;
mod drawing;
mod environment_map;
mod error;
#[cfg(feature = "game")]
pub mod game;
pub mod glide;
pub mod jaguar;
mod model;
mod open;
mod picture;
mod projection;
mod renderer;
mod save;
mod scene;
mod transform;

pub use rastrum_formats::Dialect;
pub use rastrum_render::{
    Blank, Buffers, Cull, Filter, Fog, Projection, Settings, Shading, Side, Simd, Sort, ToneMap, Viewpoint,
};
pub use rastrum_scene::Look;

pub use assets::material::{Alpha, Map, Material};
pub use assets::mesh::Mesh;
pub use assets::palette::{Palette, Ramp};
pub use assets::shape::Shape;
pub use assets::texture::{Texture, Wrap};
pub use environment_map::EnvironmentMap;
pub use error::{Error, ErrorKind, Result};
pub use model::{Bounds, Model, Node};
pub use open::{Axis, OpenOptions};
pub use picture::Picture;
pub use renderer::{Renderer, RendererOptions, Report};
pub use save::Encoded;
pub use scene::animation::Animation;
pub use scene::dungeon::{CellSide, Dungeon};
pub use scene::graph::Scene;
pub use scene::handles::NodeId;
pub use scene::light::{Light, Pattern};
pub use scene::track::Track;
pub use transform::{Rotation, Transform};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(all(doctest, feature = "game"))]
#[doc = include_str!("../docs/library.md")]
struct Manual;
