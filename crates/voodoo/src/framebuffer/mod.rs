//! The 16-bit colour, depth and alpha buffers.
//!
//! They are stored as the pipeline reads them: tile by tile, and in a tile block by block. Rows exist only at the
//! interface.

pub(crate) mod block;
pub(crate) mod buffers;
pub(crate) mod target;
