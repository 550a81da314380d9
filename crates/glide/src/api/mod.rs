//! The exported functions, by subject.
//!
//! `gr` functions are Glide's core, `gu` functions its utilities, and `Grl` functions our own camera helpers.
//!
//! An argument that the headers declare narrower than 32 bits is taken as a word and truncated, since a caller need not
//! have cleared its upper bits.

mod buffers;
mod camera;
mod combine;
mod drawing;
mod files;
mod fog;
mod lfb;
mod managed_textures;
mod modes;
mod rle;
mod startup;
mod status;
mod texture_download;
mod texture_modes;
mod utilities;
