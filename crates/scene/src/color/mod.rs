//! Colour encodings: sRGB, palettes, and the quantisation from one to the other.

pub mod palette;
pub mod quantize;
pub mod srgb;
