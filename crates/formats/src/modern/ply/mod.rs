//! PLY, the Stanford polygon format: vertices with colours, and faces, strips, edges or nothing between them.
//!
//! A text [`header`] declares lists of elements and their properties. The [`body`] holds their values, as text or
//! in either byte order, and [`read`](mod@read) picks out those that make a mesh.

mod body;
mod header;
mod read;
mod write;

pub(crate) use header::sniff;
pub(crate) use read::read;
pub(crate) use write::write;
