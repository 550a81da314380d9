//! The 16-bit colour, depth and alpha buffers.
//!
//! The pipeline draws into [`tiles`] of [`block`]s, and a lock lends [`rows`]. A [`surface`] is one buffer, and moves
//! its pixels between the two forms; [`buffers`] holds a board's surfaces.

pub(crate) mod area;
pub(crate) mod block;
pub(crate) mod buffers;
pub(crate) mod rows;
mod surface;
pub(crate) mod target;
mod tiles;
