//! Screen-space triangles, lines and points to pixels.
//!
//! A frame has two phases, both spread over a [`ThreadPool`](rastrum_pool::ThreadPool).
//!
//! 1. **Binning.** The caller hands [`ScreenCluster`]es of up to 64 vertices to [`Bins`], one `Bins` for each piece of work.
//!    Sixteen primitives at a time are culled, packed and listed under the tiles that they may touch.
//! 2. **Tiles.** One thread takes a 64x64 tile through all its primitives, in the order given. It finds which pixels
//!    of each 4x4 block a triangle wins (a *stamp*), drops the stamps that later ones hide, and asks a [`Shader`] to
//!    colour the rest. Depth and colour stay in the cache until the tile is written out.
//!
//! Screen space has x to the right and y down, in pixels, with pixel centres at halves. Greater depth is nearer.
//! Every kernel is written once over 16 lanes, and avoids the operations that differ between instruction sets (fused
//! multiply-add, approximate reciprocals, out-of-range conversions), so the bytes are the same on every machine.
//!
//! This crate is a part of `rastrum`, and promises nothing to other users.

pub mod bin;
pub mod cover;
pub mod scanline;
mod screen;
pub mod shade;
pub mod simd;
mod state;
pub mod texture;
pub mod tile;

pub use screen::{BLOCK, GUARD_BAND, MAX_SIDE, TILE, TILE_BLOCKS, Viewport, block_pixels};
pub use state::{AlphaMode, DrawState};
pub use tile::schedule::Rasterizer;
