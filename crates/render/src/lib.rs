//! A scene, a view and a look to pixels.
//!
//! A [`Stage`] cuts each mesh, once, into clusters of at most 64 vertices. For each frame the [`Renderer`] lists a
//! draw for every part of every placed mesh; its threads cull, transform, clip and light those clusters sixteen
//! vertices at a time, and bin them for the rasteriser, which calls the look's shader.
//!
//! This crate is a part of `rastrum`, and promises nothing to other users.

#![forbid(unsafe_code)]

mod backdrop;
mod census;
mod clip;
mod cluster;
mod draw;
mod error;
mod facets;
mod frame;
mod framing;
mod frustum;
mod geometry;
mod lighting;
mod looks;
mod navigation;
mod painter;
mod portals;
mod radix;
mod renderer;
mod settings;
mod sheet;
mod sphere;
mod stage;
mod surfaces;
mod survey;
mod vector;
mod view;

pub use error::{Blank, DrawError};
pub use rastrum_raster::simd::Simd;
pub use renderer::{Renderer, Report};
pub use settings::{Cull, Filter, Fog, Settings, Shading, Side, Sort};
pub use stage::Stage;
pub use survey::Quantity;
pub use view::Viewpoint;

/// The Jaguar's 3D library, as its callers knew it.
pub mod jaguar {
    pub use crate::looks::jaguar::{Bitmap, Light, Lights, Method, Object};
}
