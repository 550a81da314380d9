//! Windows and OS/2 bitmaps: palettes of 1 to 8 bits, RLE4 and RLE8, and true colour with or without bit fields.

mod header;
mod read;
mod rle;
mod write;

pub(super) use read::{DECODER, sniff};
pub(super) use write::write;
