//! The texture mapping unit (TMU).
//!
//! Before drawing, [`memory`] makes the bytes that a state selects into a [`texture`]: a snapshot of its [`pages`],
//! which stays [`encoded`] until enough of it is drawn. Then, for each batch, [`mod@unit`] finds the
//! perspective-correct [`coordinates`] and the level of detail ([`lod`]), has the texels filtered by [`windowed`] or
//! else by [`sampler`], and combines them with the output of the TMU upstream.
//!
//! Texture positions are fixed point with four fraction bits, and levels of detail have eight.

mod coordinates;
mod decoder;
mod encoded;
mod filter;
mod layout;
mod lod;
pub(crate) mod memory;
pub(crate) mod pages;
mod sampler;
pub(crate) mod texture;
pub(crate) mod unit;
mod windowed;
