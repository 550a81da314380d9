//! The exported functions that are not the same in Glide 3, by subject.
//!
//! `gr` functions are Glide's core, `gu` functions its utilities, and `Grl` functions our own camera helpers.

mod camera;
mod drawing;
mod frames;
mod managed_textures;
mod modes;
mod presets;
mod rle;
mod startup;
mod status;
mod textures;
mod utilities;
