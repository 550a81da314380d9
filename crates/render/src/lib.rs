//! A scene, a camera and a look to pixels.
//!
//! The modules are the stages of a frame, and each imports only from those before it:
//!
//! | stage | its job |
//! | --- | --- |
//! | `environment` | Image-based light: prefiltered maps, and the built-in studio |
//! | `prepare` | What outlives a frame: clusters, mipmaps and bounds |
//! | `camera` | The view and the projection |
//! | `cull` | Frustum and portal culling, and the draw list |
//! | `geometry` | Transforming, clipping and binning clusters |
//! | `frame` | The snapshot that passes read, and the target that they write |
//! | `lighting` | Lights, shadow look-up and the shading models |
//! | `shading` | The vertex and fragment shaders of forward rendering |
//! | `passes` | Shadow maps, background, forward, AOVs and foreground |
//! | `looks` | Each engine, as a list of passes |
//!
//! This crate is a part of `rastrum`, and promises nothing to other users.

#![forbid(unsafe_code)]
#![cfg_attr(not(test), deny(clippy::disallowed_methods))]

mod camera;
mod contact_sheet;
mod cull;
mod environment;
mod error;
mod frame;
mod geometry;
mod lighting;
mod looks;
mod math;
mod passes;
mod prepare;
mod renderer;
mod report;
mod settings;
mod shading;

pub use camera::navigation::travel;
pub use camera::picture_size::picture_size;
pub use camera::view::Viewpoint;
pub use environment::map::EnvironmentMap;
pub use error::DrawError;
pub use frame::buffers::Buffers;
pub use looks::pyrender::Factors as PyrenderFactors;
pub use prepare::bound_mesh::BoundMesh;
pub use prepare::materials::MaterialLibrary;
pub use prepare::scene::PreparedScene;
pub use rastrum_raster::simd::Simd;
pub use renderer::{Renderer, project, unproject, viewpoint};
pub use report::{Blank, Report, Warning};
pub use settings::builder::Settings;
pub use settings::options::{Cull, Filter, Fog, Shading, Side, Sort, ToneMap};
pub use settings::projection::Projection;

/// The Jaguar's 3D library, as its callers knew it.
pub mod jaguar {
    pub use crate::looks::jaguar::bitmap::Bitmap;
    pub use crate::looks::jaguar::faces::{Face, FaceError, Vertex, object_from_faces};
    pub use crate::looks::jaguar::lights::{Light, Lights};
    pub use crate::looks::jaguar::method::Method;
    pub use crate::looks::jaguar::object::Object;
}
