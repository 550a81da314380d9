//! The Atari Jaguar's N3D models, as assembly text or linked, and its raw pictures.

mod assembler;
mod draft;
mod listing;
mod memory;
pub(crate) mod read;
mod texture;
mod write;

pub use draft::{Draft, DraftFace, DraftMaterial, Map, Part};
pub use listing::{Listing, Syntax};
pub use texture::{RawPicture, encode_rgb16, nearest_width, read_raw, width_code, write_cry};
pub(crate) use write::{write_animated, write_still};
