//! Picture, palette and film files.

pub(crate) mod cry;
pub(crate) mod film;
pub(crate) mod palette;
pub(crate) mod pcx;
pub(crate) mod read;
pub(crate) mod write;
