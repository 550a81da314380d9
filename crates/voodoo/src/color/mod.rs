//! The board's integer colour arithmetic, on sixteen pixels at a time.

pub(crate) mod chroma;
pub(crate) mod combiner;
pub(crate) mod packed;
pub(crate) mod planar;
pub(crate) mod rgb565;
