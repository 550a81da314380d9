//! Wavefront OBJ, with its MTL materials and their textures.
//!
//! Scans of a hundred megabytes are ordinary, so reading is arranged for threads:
//!
//! 1. [`parse`] turns stretches of the text into [`chunk`]s, in parallel and knowing nothing of each other.
//! 2. [`outline`] follows the few statements that carry state, in order, and divides the elements into parts.
//! 3. [`vertices`] makes a mesh of each part, in parallel.
//! 4. [`materials`] reads the libraries ([`mtl`]) and their [`textures`].

mod attributes;
mod chunk;
mod materials;
mod mtl;
mod outline;
mod parse;
mod read;
mod scanner;
mod smoothing;
mod textures;
mod vertices;
mod write;

pub(crate) use read::{read, sniff};
pub(crate) use write::write;
