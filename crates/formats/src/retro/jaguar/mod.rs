//! The Atari Jaguar's N3D models, as assembly text or linked.

mod draft;
mod listing;
mod memory;
pub(crate) mod read;
mod write;

pub use draft::{Draft, DraftFace, DraftMaterial, Map, Part};
pub use listing::{Listing, Syntax};
pub(crate) use write::{write_animated, write_still};
