//! Picture, palette and film files.
//!
//! Each format has a module of its own, which builds on [`codec`]. Only [`read`] and [`write`](mod@write) list the
//! formats. JPEG, GIF, WebP, OpenEXR, Basis Universal and block compression are coded, and PNG is read, by crates of
//! their own; the rest are short enough to write out.

mod avif;
mod bit_field;
mod bmp;
mod codec;
pub(crate) mod cry;
mod dds;
mod exr;
pub(crate) mod film;
mod gif;
mod jpeg;
mod ktx2;
mod linear;
mod orientation;
pub(crate) mod palette;
pub(crate) mod pcx;
pub(crate) mod png;
mod radiance;
pub(crate) mod read;
mod texture_3df;
mod tga;
mod tiff;
mod webp;
pub(crate) mod write;
