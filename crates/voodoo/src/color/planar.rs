//! Planar colours: a vector of 16-bit lanes for each channel.
//!
//! The arithmetic is that of [packed](super::packed) colours. Here a stage need not unpack and pack, alpha costs
//! nothing unless it is used, and the lanes are as wide as the frame buffer's.

use fearless_simd::{i32x16, prelude::*, u16x16};
use rastrum_raster::simd::LANES;

use crate::color::rgb565::DITHER_4X4;

/// One channel of a block's pixels, from 0 to 255.
pub(crate) type Channel<S> = u16x16<S>;

/// Sixteen 16-bit lanes in memory.
pub(crate) type Words = [u16; LANES];

/// Values from 0 to 32,767, as 16-bit lanes.
#[inline(always)]
pub(crate) fn narrow<S: Simd>(values: i32x16<S>) -> u16x16<S> {
    let (upper, lower) = values.split();
    upper.saturating_narrow(lower).bitcast()
}

/// Values from 0 to 65,535, of a block's even pixels and then of its odd ones, as 16-bit lanes in the pixels' order.
#[inline(always)]
pub(crate) fn interleave<S: Simd>(values: i32x16<S>) -> u16x16<S> {
    let (even, odd) = values.split();
    (even | odd << 16).bitcast()
}

/// The red, green, blue and alpha of packed colours.
#[inline(always)]
pub(crate) fn unpack<S: Simd>(colors: i32x16<S>) -> [Channel<S>; 4] {
    let (upper, lower) = colors.cast_unsigned().split();
    let red_green = upper.narrow(lower);
    let blue_alpha = (upper >> 16).narrow(lower >> 16);
    [red_green & 0xFF, red_green >> 8, blue_alpha & 0xFF, blue_alpha >> 8]
}

/// `channel * (factor + 1) >> 8`.
#[inline(always)]
pub(crate) fn scale<S: Simd>(channel: Channel<S>, factor: Channel<S>) -> Channel<S> {
    (channel * (factor + 1)) >> 8
}

/// A block's red, green and blue as RGB 565, like [`dithered`](super::rgb565::dithered) with the 4x4 matrix.
#[inline(always)]
pub(crate) fn dithered<S: Simd>([red, green, blue]: [Channel<S>; 3]) -> u16x16<S> {
    let matrix = dither_matrix(red.simd);
    let red = red + red - (red >> 4) + (red >> 7) + matrix;
    let green = (green << 2) - (green >> 4) + (green >> 6) + matrix;
    let blue = blue + blue - (blue >> 4) + (blue >> 7) + matrix;
    (red << 7 & 0xF800) | ((green + green) & 0x07E0) | blue >> 4
}

/// A block of RGB 565 as red, green and blue, like [`undithered`](super::rgb565::undithered) with the 4x4 matrix.
#[inline(always)]
pub(crate) fn undithered<S: Simd>(stored: u16x16<S>) -> [Channel<S>; 3] {
    let fraction = dither_matrix(stored.simd) ^ 15;
    [(stored >> 8 & 0xF8) | fraction >> 1, (stored >> 3 & 0xFC) | fraction >> 2, (stored << 3 & 0xF8) | fraction >> 1]
}

#[inline(always)]
fn dither_matrix<S: Simd>(simd: S) -> u16x16<S> {
    narrow(DITHER_4X4.load(simd))
}
