//! Bytes to a scene, and pictures to bytes.
//!
//! Readers take bytes and a [`Resolver`] for the files that those refer to, so they work from a folder or from memory.
//! They convert to the scene's axes and keep polygons as the file stored them. Bad input gives an [`Error`] that says
//! where and why; what is merely missing gives a warning.
//!
//! This crate is a part of `rastrum`, and promises nothing to other users.

#![forbid(unsafe_code)]

mod binary;
mod descent;
mod error;
mod export;
mod feature;
mod files;
mod film;
mod flatten;
mod gltf;
mod hierarchy;
pub mod jaguar;
mod limits;
mod mathbox;
mod model;
mod obj;
mod origin;
mod parallel;
mod picture;
mod plg;
mod ply;
mod spotlight;
mod stl;
mod studio;
mod text;
mod three_mf;
mod warnings;
mod weld;
mod z_up;

pub use binary::Cursor;
pub use error::{Error, steers_terminal};
pub use export::{Written, writable_model_extensions, write_model};
pub use files::{
    Folder, Memory, Resolver, Sources, check_replaceable, read_file, read_stream, replace_file, replace_files,
};
pub use film::{Film, FilmFormat};
pub use limits::{Limits, check_memory};
pub use mathbox::{Disassembly, chip_in};
pub use model::{Loaded, ReadOptions, read_model, readable_model_extensions};
pub use picture::{
    ImageWriter, Indexed, grey_png, image_writer, is_picture, read_image, read_palette, read_pcx,
    writable_image_extensions,
};
pub use plg::Dialect;
pub use studio::chunk::{child, chunks, counted};
