//! Wavefront OBJ, with its MTL materials and their textures.
//!
//! Scans of a hundred megabytes are ordinary, so reading is arranged for threads:
//!
//! 1. [`parse`] turns stretches of the text into [`chunk`]s, in parallel and knowing nothing of each other.
//! 2. [`outline`] follows the few statements that carry state, in order, and divides the elements into parts.
//! 3. [`vertices`] makes a mesh of each part, in parallel.
//! 4. [`library`] finds the [`mtl`] definitions, [`udim`] divides the tiled ones, and [`materials`] converts them with
//!    their [`textures`].

mod attributes;
mod bump;
mod chunk;
mod library;
mod map;
mod materials;
mod mtl;
mod outline;
mod parse;
mod polypaint;
mod read;
mod scanner;
mod smoothing;
mod textures;
mod udim;
mod values;
mod vertices;
mod write;
mod write_mtl;

pub(crate) use read::{read, sniff};
pub(crate) use write::write;
