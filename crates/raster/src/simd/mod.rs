//! Sixteen-lane building blocks.

pub(crate) mod color;
pub(crate) mod dispatch;
pub(crate) mod gather;
pub(crate) mod lanes;
#[cfg(target_arch = "x86_64")]
pub(crate) mod x86_planar;

pub use crate::cover::stamps::boxed_array;
pub use color::{ColorQ15, Rgba8x16};
pub use dispatch::{InstructionSet, Simd};
pub use gather::{Grid, Window, Windows};
pub use lanes::{LANES, Lanes, fill, lookup16, lookup64, narrow_words, prefetch, prefetch_at, set_bits, widen_words};
