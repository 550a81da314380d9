//! The ROMs of the mathbox, the processor that drew the 3D objects of Atari's *I, Robot*.
//!
//! An object is the address of a vertex table followed by a *display list*. Each instruction of the list draws a
//! *surface* (a polygon, lines or dots) or tests which way one faces, and may branch on that. There is no depth buffer:
//! the branches order the surfaces from back to front for any view, as a BSP tree does. Addresses count 16-bit words.
//!
//! - Reading: `chips` assembles the ROM, `scan` finds its objects, `mesh` turns each into a plain mesh, and `read`
//!   builds the scene.
//! - Writing: `pieces` cuts a scene into convex polygons, `schedule` orders their BSP tree, and `rom` encodes that.

mod chips;
mod disassembly;
mod mesh;
mod names;
mod pieces;
mod read;
mod rom;
mod scan;
mod schedule;
mod write;

pub use chips::chip_in;
pub(crate) use chips::{is_chip, is_flat_image, is_set};
pub use disassembly::Disassembly;
pub(crate) use read::read;
pub(crate) use write::write;
