//! The 3dfx Voodoo's pixel pipeline, on Rastrum's rasteriser.
//!
//! The board has two kinds of chip. A **TMU** (texture mapping unit) filters a texture, and the **FBI** (frame buffer
//! interface) does the rest. Values are interpolated across a triangle by *iterators*, hence "iterated colour".
//!
//! ```text
//! set-up > iterators > TMU 1 > TMU 0 > colour combine > chroma key > alpha test > depth test
//!        > fog > alpha blend > dither > frame buffer
//! ```
//!
//! A [`Device`] is a whole board. It turns each primitive into [`Planes`](pipeline::Planes) and bins it; when the
//! pixels are needed, threads take tiles through the stages, a block of 4x4 pixels at a time. The `voodoo` look feeds
//! the same [`pipeline`] from a scene.
//!
//! Each module imports only from those above it:
//!
//! | module | subject |
//! | --- | --- |
//! | `state`, `statistics` | What a program sets, and the counters that it reads |
//! | `specialize` | Which instruction sets get kernels for special cases |
//! | `setup` | Vertices, their gradients and the iterators |
//! | `color` | The integer arithmetic that both chips share |
//! | `framebuffer` | Colour, depth and alpha buffers, in tiles and in rows |
//! | `tmu` | Texture memory, level of detail and filtering |
//! | `fbi` | Colour combine, the tests, fog and alpha blending |
//! | `tile` | The order in which those stages run on one tile |
//! | `device` | The board: primitives, downloads and the linear frame buffer |
//!
//! This crate is a part of `rastrum`, and promises nothing to other users.

#![forbid(unsafe_code)]
#![cfg_attr(not(test), deny(clippy::disallowed_methods))]

mod color;
mod device;
mod fbi;
mod framebuffer;
mod setup;
mod specialize;
mod state;
mod statistics;
mod tile;
mod tmu;

pub use device::board::Device;
pub use device::camera::{Camera, cut_polygon};
pub use rastrum_texels::{Aspect, Chain, Format, Levels};
pub use setup::vertex::{TmuVertex, Vertex};
pub use state::chroma::ChromaRange;
pub use state::combine::{Combine, Factor, Function, Local, Other};
pub use state::drawing::State;
pub use state::fog_table::{fog_distance, fog_table};
pub use state::modes::{Blend, Buffer, Compare, Cull, DepthMode, Dither, Fog, Mipmap, Origin, Stipple};
pub use state::tmu::Tmu;
pub use statistics::Statistics;
pub use tmu::pages::TMU_BYTES;

/// What a library needs to give a program the frame buffer as memory.
pub mod lfb {
    pub use crate::color::rgb565::swap_red_and_blue;
    pub use crate::device::config::{BufferConfig, MAX_MAGNIFICATION};
    pub use crate::device::lfb::Lfb;
    pub use crate::framebuffer::area::{Area, row_from};
    pub use crate::framebuffer::rows::{RowLayout, lock_stride};
}

/// The stages without the [`Device`], for a caller that bins its own triangles and owns its tiles.
pub mod pipeline {
    pub use crate::color::rgb565::{dithered, widened};
    pub use crate::fbi::depth::depth_code;
    pub use crate::framebuffer::block::{Block, Blocks};
    pub use crate::framebuffer::target::Target;
    pub use crate::setup::planes::Planes;
    pub use crate::tile::program::{Program, Source};
    pub use crate::tile::worker::Worker;
    pub use crate::tmu::texture::Texture;
}
