//! N3D, the model format of Atari's 1995 3D library for the Jaguar.
//!
//! N3D has no container: it is assembly text that is linked into a program, so its pointers are absolute addresses.
//! Its axes are x right, y down and z away, and its faces run clockwise from the front.
//!
//! - Reading: text is assembled, `locate` finds the model in the bytes, `records` decodes them, and `read` builds the
//!   scene.
//! - Writing: `from_scene` makes a `draft`, `cleanup` welds it and pairs its triangles, and `listing` prints it. The
//!   `3dsconv` command shares those steps.

mod cleanup;
mod draft;
mod from_scene;
mod listing;
mod locate;
pub(crate) mod read;
mod records;
mod texture;
mod write;

pub use cleanup::SeamCheck;
pub use draft::{Corner, Draft, DraftFace, DraftMaterial, DraftTexture, Part};
pub use from_scene::ConvertedScene;
pub use listing::{Listing, Syntax};
pub(crate) use write::{write_animated, write_still};
