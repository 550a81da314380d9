//! 3dfx's texture formats, mipmap chains and `.3df` files.
//!
//! This crate is a part of `rastrum`, and promises nothing to other users.

#![forbid(unsafe_code)]

mod chain;
mod file;
mod format;

pub use chain::{Aspect, Chain, Levels, SMALLEST_LOD};
pub use file::{File, Header, NccTable, Table};
pub use format::{Format, Lookup, ncc_lookup};
