//! PLY, the Stanford polygon format: vertices with colours, and faces, strips, edges or nothing between them.
//!
//! A text [`header`] declares lists of elements and their properties. The [`body`] holds their values, as text or
//! in either byte order, and [`read`](mod@read) picks out those that make a mesh. The [`vertices`] may be Gaussian
//! splats, and those may be [`packed`]. An element whose records are all alike is read as a [`table`], on all threads.

mod body;
mod color;
mod header;
mod packed;
mod polygons;
mod read;
mod scalars;
mod table;
mod textures;
mod vertices;
mod write;

pub(crate) use header::sniff;
pub(crate) use read::read;
pub(crate) use write::write;
