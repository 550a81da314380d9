//! Rasterises screen-space triangles, lines and points.
//!
//! A frame has two phases, both spread over a [`ThreadPool`](rastrum_pool::ThreadPool).
//!
//! 1. **Binning** ([`bin`]). The caller splits its geometry into *pieces*, and fills one [`Bins`](bin::Bins) for each
//!    from *clusters* of up to 64 vertices. Triangles are culled, packed sixteen to a *packet*, and listed under the
//!    tiles that they may touch.
//! 2. **Tiles** ([`tile`]). One thread takes a 64x64 *tile* through all its packets, in submission order. Depth and
//!    colour stay in the cache until the tile is resolved into the picture.
//!    - [`cover`] finds the samples of each 4x4 *block* that a triangle covers and that pass the depth test: a *stamp*.
//!      Stamps that later ones hide are dropped.
//!    - [`shade`] has a [`Shader`](shade::Shader) colour the rest, in *batches* of sixteen. It may sample a
//!      [`texture`].
//!    - The tile's [`Target`](tile::Target) stores or blends those colours.
//!
//! Before it is binned, a large cloud can be rid of its hidden [`points`].
//!
//! Screen space has x to the right and y down, in pixels, with pixel centres at halves. Greater depth is nearer.
//!
//! Every kernel is written once over 16 lanes ([`simd`]), and avoids the operations that differ between instruction
//! sets (fused multiply-add, approximate reciprocals, out-of-range conversions), so the bytes are the same on every
//! machine. A kernel's helpers and closures must be `#[inline(always)]`, or they are compiled without its instructions.
//!
//! This crate is a part of `rastrum`, and promises nothing to other users.

#![cfg_attr(not(test), deny(clippy::disallowed_methods))]

pub mod bin;
pub mod cover;
pub mod points;
mod rasterizer;
pub mod scanline;
mod screen;
pub mod shade;
pub mod simd;
mod state;
pub mod texture;
pub mod tile;

pub use rasterizer::Rasterizer;
pub use screen::{BLOCK, GUARD_BAND, MAX_SIDE, TILE, TILE_BLOCKS, Viewport, block_pixels};
pub use state::{AlphaMode, DrawState};
