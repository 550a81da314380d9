//! The board's integer arithmetic on sixteen packed pixels, whose lowest byte is red.

use fearless_simd::{i16x32, i32x16, mask32x16, prelude::*, u16x32};
use rastrum_raster::simd::Lanes;

use crate::{Compare, Dither};

/// The bytes of a packed pixel.
pub(crate) const RGB: i32 = 0x00FF_FFFF;
pub(crate) const ALPHA: i32 = !RGB;

/// A block of pixels is as large as the matrix, and lies on its grid.
pub(crate) const FOUR_BY_FOUR: Lanes<i32> = Lanes([0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5]);
const TWO_BY_TWO: Lanes<i32> = Lanes([2, 10, 2, 10, 14, 6, 14, 6, 2, 10, 2, 10, 14, 6, 14, 6]);

pub(crate) fn packed([red, green, blue]: [u8; 3]) -> i32 {
    i32::from_le_bytes([red, green, blue, 0])
}

/// Red and blue, then green and alpha, with 16 bits of room each.
#[inline(always)]
pub(crate) fn split<S: Simd>(pixels: i32x16<S>) -> [u16x32<S>; 2] {
    let halves: u16x32<S> = pixels.bitcast();
    [halves & 0xFF, halves >> 8]
}

#[inline(always)]
pub(crate) fn join<S: Simd>([red_blue, green_alpha]: [u16x32<S>; 2]) -> i32x16<S> {
    (red_blue | green_alpha << 8).bitcast()
}

/// Values from 0 to 255, in all four channels.
#[inline(always)]
pub(crate) fn spread<S: Simd>(bytes: i32x16<S>) -> i32x16<S> {
    bytes * 0x0101_0101
}

#[inline(always)]
pub(crate) fn alpha<S: Simd>(pixels: i32x16<S>) -> i32x16<S> {
    (pixels.cast_unsigned() >> 24).bitcast()
}

/// `from + ((to - from) * (factor + 1) >> 8)` in each channel. Terms wrap, but the sum fits.
#[inline(always)]
pub(crate) fn lerp<S: Simd>(from: u16x32<S>, to: u16x32<S>, factor: u16x32<S>) -> u16x32<S> {
    ((to - from) * (factor + 1) + (from << 8)) >> 8
}

impl Compare {
    /// The differences between two 16-bit values that pass: the first, and how many follow it. They may wrap round.
    pub(crate) fn range(self) -> Passing {
        const FAR: i32 = 1 << 20;
        // The code's three bits allow less, equal and greater.
        let [first, last] =
            [[FAR, FAR], [-FAR, -1], [0, 0], [-FAR, 0], [1, FAR], [1, -1], [0, FAR], [-FAR, FAR]][self as usize];
        Passing { first, more: (last - first) as u32 }
    }
}

/// A [`Compare`], as one subtraction and one comparison.
#[derive(Clone, Copy)]
pub(crate) struct Passing {
    first: i32,
    more: u32,
}

impl Passing {
    /// Where `new` passes against `stored`.
    #[inline(always)]
    pub fn test<S: Simd>(self, new: i32x16<S>, stored: i32x16<S>) -> mask32x16<S> {
        (new - self.first - stored).cast_unsigned().simd_le(self.more)
    }
}

/// A block of packed pixels as 565.
#[inline(always)]
pub fn dithered<S: Simd>(pixels: i32x16<S>, dither: Dither) -> i32x16<S> {
    let matrix = match dither {
        Dither::Off => return (pixels << 8 & 0xF800) | (pixels >> 5 & 0x07E0) | (pixels >> 19 & 0x1F),
        Dither::TwoByTwo => TWO_BY_TWO.load(pixels.simd),
        Dither::FourByFour => FOUR_BY_FOUR.load(pixels.simd),
    };
    dithered_by(split(pixels), matrix)
}

/// The same for pixels that are [`split`].
#[inline(always)]
pub(crate) fn dithered_by<S: Simd>([outer, middle]: [u16x32<S>; 2], matrix: i32x16<S>) -> i32x16<S> {
    let matrix: u16x32<S> = (matrix | matrix << 16).bitcast();
    let red_blue: i16x32<S> = ((outer + outer - (outer >> 4) + (outer >> 7) + matrix) >> 4).bitcast();
    let green: i32x16<S> = ((middle << 2) - (middle >> 4) + (middle >> 6) + matrix).bitcast();
    let places: i16x32<S> = i32x16::splat(green.simd, 1 << 11 | 1 << 16).bitcast();
    red_blue.pairwise_dot_product(places) | (green + green) & 0x07E0
}

/// 565 as packed pixels whose low bits, and alpha, are zero.
#[inline(always)]
fn shifted<S: Simd>(stored: i32x16<S>) -> i32x16<S> {
    (stored >> 8 & 0xF8) | (stored << 5 & 0xFC00) | (stored << 19 & 0xF8_0000)
}

/// 565 as packed, opaque pixels.
#[inline(always)]
pub fn widened<S: Simd>(stored: i32x16<S>) -> i32x16<S> {
    let high = shifted(stored);
    high | (high >> 5 & 0x07_0007) | (high >> 6 & 0x0300) | ALPHA
}

/// A block of 565 as blending sees it, with the 4x4 dither taken back out.
#[inline(always)]
pub(crate) fn undithered<S: Simd>(stored: i32x16<S>, dither: Dither) -> i32x16<S> {
    if dither != Dither::FourByFour {
        return widened(stored);
    }
    let lost = -FOUR_BY_FOUR.load(stored.simd) + 15;
    shifted(stored) | ((lost >> 1) * 0x01_0001) | (lost >> 2) << 8 | ALPHA
}
