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
//! Space is right-handed, with y up. Pixels are red, green, blue and straight alpha bytes, top row first. A picture
//! is the same bytes with any instruction set and any number of threads.
//!
//! The default feature, `cli`, builds the `rastrum` program; a library's users can turn it off.

#![forbid(unsafe_code)]

mod error;
pub mod glide;
pub mod jaguar;
mod mesh;
mod model;
mod open;
mod picture;
mod renderer;

pub use rastrum_formats::Dialect;
pub use rastrum_render::{Blank, Cull, Filter, Fog, Settings, Shading, Side, Simd, Sort, Viewpoint};
pub use rastrum_scene::Look;

pub use error::{Error, ErrorKind, Result};
pub use mesh::Mesh;
pub use model::{Bounds, Model, Node};
pub use open::{Axis, OpenOptions};
pub use picture::Picture;
pub use renderer::{Renderer, RendererOptions, Report};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
