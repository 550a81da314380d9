//! Collada 1.4 and 1.5: an XML document (`.dae`). A `.zae` is a zip of one, and is opened like any other zip.
//!
//! A document is a set of libraries whose elements refer to each other by id, in any order. So it is parsed into a tree
//! first, and only what its visual scene reaches is then interpreted.

mod accessor;
mod animation;
mod channel;
mod controller;
mod document;
mod effect;
mod geometry;
mod holes;
mod materials;
mod nodes;
mod read;
mod sidedness;
mod textures;
mod transform;

pub(crate) use read::{read, sniff};
