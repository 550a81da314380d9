//! Bytes to a scene or a picture, and back.
//!
//! Readers take bytes and a [`Resolver`] for the files that those refer to, so they work from a folder or from memory.
//! They convert to the scene's axes and keep polygons as the file stored them. Bad input gives an [`Error`] that says
//! where and why; what is merely missing gives a warning.
//!
//! Each folder imports only those listed before it:
//!
//! | folder | holds |
//! | --- | --- |
//! | `base` | Errors, limits, warnings, bytes, text and files |
//! | `madmac` | The assembler for Jaguar pictures and models that are kept as source text |
//! | `picture` | Pictures, palettes and films |
//! | `model` | The types and helpers that model readers and writers share |
//! | `modern`, `retro` | One folder for each model format; none imports another |
//! | `table` | The table of model formats, and reading and writing by it |
//!
//! This crate is a part of `rastrum`, and promises nothing to other users.

#![forbid(unsafe_code)]
#![cfg_attr(not(test), deny(clippy::disallowed_methods))]

mod base;
mod madmac;
mod model;
mod modern;
mod parallel;
mod picture;
mod retro;
mod table;

pub use base::cursor::Cursor;
pub use base::error::{Error, steers_terminal};
pub use base::files::{
    Folder, Memory, Resolver, Sources, check_replaceable, read_file, read_stream, replace_file, replace_files,
};
pub use base::limits::{Limits, check_memory};
pub use model::choices::Choices;
pub use model::dialect::Dialect;
pub use model::export::Written;
pub use model::format::MimeType;
pub use model::loaded::Loaded;
pub use model::source::ReadOptions;
pub use picture::film::{Film, FilmFormat};
pub use picture::palette::read_palette;
pub use picture::pcx::{Indexed, read_pcx};
pub use picture::png::{encode as data_png, grey_png, mask_png};
pub use picture::read::{is_picture, read_hdr_image, read_image};
pub use picture::write::{ImageWriter, image_writer, writable_image_extensions};
pub use retro::mathbox::{Disassembly, chip_in};
pub use table::container::read_model;
pub use table::formats::{
    is_likely_model_name, model_mime_types, readable_model_extensions, writable_model_extensions,
};
pub use table::on_disk::read_model_file;
pub use table::write::write_model;

/// 3D Studio's chunks, for the Jaguar's converter, which reads them in a way of its own.
pub mod studio {
    pub use crate::retro::studio::chunk::{child, children, chunks, counted};
    pub use crate::retro::studio::id;
}

/// The Atari Jaguar's N3D models and raw pictures, in the detail that its conversion tools need.
pub mod jaguar {
    pub use crate::madmac::blitter::{XADDINC, depth_code, nearest_width, width_code};
    pub use crate::picture::cry::{RawPicture, encode_rgb16, read_raw, write_cry};
    pub use crate::retro::jaguar::{
        ConvertedScene, Corner, Draft, DraftFace, DraftMaterial, DraftTexture, Listing, Part, SeamCheck, Syntax,
    };
}
