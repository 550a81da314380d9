//! PNG and animated PNG. The `png` crate reads it, but writes on one thread, so the encoder is our own.

mod adler;
pub(super) mod animation;
mod chunks;
mod deflate;
mod huffman;
mod read;
mod strips;
mod write;

pub(super) use read::{DECODER, sniff};
pub(crate) use write::encode_without_alpha;
pub(super) use write::write;
pub use write::{encode, grey_png, mask_png};
