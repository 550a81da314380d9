//! Everything that decides what a primitive does to the pixels that it covers.
//!
//! These are plain data. Each enum's discriminants are Glide's constants, and no struct has padding, so the C library
//! checks a constant, and saves or restores a state, as bytes.

pub(crate) mod chroma;
pub(crate) mod combine;
pub(crate) mod drawing;
pub(crate) mod fog_table;
pub(crate) mod modes;
pub(crate) mod tmu;
