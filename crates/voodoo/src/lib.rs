//! The 3dfx Voodoo's pixel pipeline, on Rastrum's rasteriser.
//!
//! A [`Device`] is a board: a [`State`], texture memory and frame buffers. It turns each primitive into
//! [`Planes`](pipeline::Planes) and bins it; when the pixels are needed, threads take tiles through the stages of the
//! [`pipeline`], sixteen pixels at a time. The `voodoo` look feeds the same pipeline from a scene.
//!
//! This crate is a part of `rastrum`, and promises nothing to other users.

#![forbid(unsafe_code)]

mod camera;
mod combine;
mod device;
mod finish;
mod pixels;
mod planes;
mod program;
mod queue;
mod sample;
mod screen;
mod shapes;
mod shortcut;
mod state;
mod texture;
mod tile;
mod tmu_memory;

pub use camera::{Camera, cut_polygon};
pub use combine::{Combine, Factor, Function, Local, Other};
pub use device::{Buffer, Device, Statistics};
pub use planes::{TmuVertex, Vertex};
pub use rastrum_texels::{Aspect, Chain, Format, Levels};
pub use state::{Blend, Compare, Cull, DepthMode, Dither, Fog, Mipmap, Origin, State, Tmu, fog_distance, fog_table};
pub use tmu_memory::TMU_BYTES;

/// The parts that draw, for those who bin their own triangles.
pub mod pipeline {
    pub use crate::pixels::{dithered, widened};
    pub use crate::planes::Planes;
    pub use crate::program::{Program, depth_code};
    pub use crate::screen::{Block, Blocks};
    pub use crate::texture::Texture;
    pub use crate::tile::{Source, Target, Worker};
}
