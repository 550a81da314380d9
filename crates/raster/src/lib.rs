//! Screen-space triangles, lines and points to pixels.
//!
//! A frame has two phases, both spread over a [`Crew`] of threads.
//!
//! 1. **Binning.** The caller hands [`Patch`]es of up to 64 vertices to [`Bins`], one `Bins` for each piece of work.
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

mod assemble;
mod bins;
mod color;
mod cover;
mod crew;
mod footprint;
mod frame;
mod geometry;
mod grid;
mod lanes;
mod level;
mod listed;
mod merge;
mod packing;
mod patch;
#[cfg(target_arch = "x86_64")]
mod planar;
mod polygon;
mod sample;
mod scanline;
mod setup;
mod shader;
mod stamps;
mod state;
mod texture;
mod tile;
mod walk;
mod weights;

pub use bins::Bins;
pub use color::{Colors, Tints};
pub use cover::DEPTH_TAG;
pub use crew::{Crew, lock};
pub use footprint::block_corners;
pub use frame::{Rasterizer, for_each_tile};
pub use geometry::{BLOCK, GUARD_BAND, MAX_SIDE, TILE, TILE_BLOCKS, Viewport, block_pixels};
pub use grid::{Grid, Window, Windows};
pub use lanes::{LANES, Lanes, fill, lookup16, lookup64, narrow_words, prefetch, prefetch_at, set_bits, widen_words};
pub use level::{InstructionSet, Simd};
pub use listed::{Listed, Triangle};
pub use merge::{copy_rows, fetch_rows};
pub use patch::{Group, PATCH_VERTICES, Patch, Row, Shape};
pub use polygon::cut_polygon;
pub use sample::Filter;
pub use scanline::{Corner, EdgeRule, Span, line_pixels};
pub use shader::{BATCH, Batch, Corners, Fragment, Ramps, Shader};
pub use stamps::{Run, Stamp, StampWriter, Stamps, boxed_array};
pub use state::{DrawState, Opacity};
pub use texture::{Texture, Wrap};
pub use walk::Visits;
