//! The functions that both libraries export, by subject, and the bodies of those whose arguments differ.
//!
//! An argument that the headers declare narrower than 32 bits is taken as a word and truncated, since a caller need not
//! have cleared its upper bits.

mod buffers;
mod combine;
pub mod files;
pub mod fog;
pub mod lfb;
mod modes;
mod rle;
pub mod saving;
pub mod startup;
pub mod texture_download;
pub mod texture_modes;
