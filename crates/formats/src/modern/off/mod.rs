//! OFF, Geomview's object file format: a keyword, three counts, the vertices and then the faces.
//!
//! The [`keyword`] says what a vertex holds. The [`body`] yields the numbers, from text or binary, and
//! [`read`](mod@read) makes a mesh of them.

mod body;
mod color;
mod keyword;
mod read;

pub(crate) use keyword::{begins_with_counts, sniff};
pub(crate) use read::read;
