//! Sixteen-lane building blocks, and the choice of an instruction set. Only this folder names particular instructions.

pub(crate) mod color;
pub(crate) mod compress;
pub(crate) mod dispatch;
pub(crate) mod gather;
pub(crate) mod lanes;
pub(crate) mod memory;
#[cfg(target_arch = "aarch64")]
mod neon;
pub(crate) mod permute;
mod sixteenths;
pub(crate) mod srgb;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod wasm;
pub(crate) mod windows;
pub(crate) mod words;
#[cfg(target_arch = "x86_64")]
mod x86;
#[cfg(target_arch = "x86_64")]
mod x86_pairs;
#[cfg(target_arch = "x86_64")]
mod x86_planar;

pub use color::{ColorQ15, Rgba8x16};
pub use dispatch::{InstructionSet, Simd};
pub use gather::{Grid, Window};
pub use lanes::{LANES, Lanes, at_least, set_bits};
pub use memory::{boxed_array, fill, prefetch, prefetch_at};
pub use permute::{lookup16, lookup64};
pub use sixteenths::filter_sixteenths;
pub use srgb::{decode_srgb, encode_srgb};
pub use windows::Windows;
pub use words::{narrow_words, widen_words};
