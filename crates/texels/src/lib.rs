//! 3dfx's texture formats, mipmap chains and `.3df` files.
//!
//! Both the Voodoo's pipeline and the picture readers need these, and neither should depend on the other.
//!
//! This crate is a part of `rastrum`, and promises nothing to other users.

#![forbid(unsafe_code)]
#![cfg_attr(not(test), deny(clippy::disallowed_methods))]

mod chain;
mod file;
mod format;
mod header;
mod ncc;

pub use chain::{Aspect, Chain, Levels, SMALLEST_LOD};
pub use file::{File, Table};
pub use format::{Format, Lookup, pack_6666};
pub use header::Header;
pub use ncc::{NccTable, ncc_lookup};
