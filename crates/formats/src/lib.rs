//! Bytes to a scene, and pictures to bytes.
//!
//! Readers take bytes and a [`Resolver`] for the files that those refer to, so they work from a folder or from memory.
//! They convert to the scene's axes and keep polygons as the file stored them. Bad input gives an [`Error`] that says
//! where and why; what is merely missing gives a warning.
//!
//! This crate is a part of `rastrum`, and promises nothing to other users.

#![forbid(unsafe_code)]

mod error;
mod files;
mod hierarchy;
mod limits;
mod model;
mod obj;
mod origin;
mod parallel;
mod picture;
mod plg;
mod text;
mod warnings;

pub use error::Error;
pub use files::{Folder, Memory, Resolver, read_file, read_stream};
pub use limits::Limits;
pub use model::{Loaded, ReadOptions, read_model, readable_model_extensions};
pub use picture::{ImageWriter, Indexed, image_writer, read_image, read_palette, read_pcx, writable_image_extensions};
pub use plg::Dialect;
