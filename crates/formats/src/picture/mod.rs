//! Picture, palette and film files.
//!
//! Each format has a module of its own, which builds on [`codec`]. Only [`read`] and [`write`](mod@write) list the
//! formats. PNG, JPEG and GIF are coded by their own crates; the rest are short enough to write out.

mod bmp;
mod codec;
pub(crate) mod cry;
pub(crate) mod film;
mod gif;
mod jpeg;
pub(crate) mod palette;
pub(crate) mod pcx;
pub(crate) mod png;
pub(crate) mod read;
mod texture_3df;
mod tga;
mod webp;
pub(crate) mod write;
