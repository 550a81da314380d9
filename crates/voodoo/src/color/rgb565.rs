//! Between packed colours and the frame buffer's RGB 565: ordered dithering, and its inverse for blending.
//!
//! A block of pixels is as large as the 4x4 dither matrix and lies on its grid, so the matrix is one constant vector.

use fearless_simd::{i16x32, i32x16, prelude::*, u16x32};
use rastrum_raster::simd::Lanes;

use crate::color::packed::{ALPHA, Channels};
use crate::state::modes::Dither;

/// The 4x4 Bayer matrix, row by row, in sixteenths of a step.
pub(crate) const DITHER_4X4: Lanes<i32> = Lanes([0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5]);
/// The 2x2 matrix, repeated over a block.
const DITHER_2X2: Lanes<i32> = Lanes([2, 10, 2, 10, 14, 6, 14, 6, 2, 10, 2, 10, 14, 6, 14, 6]);

/// A block of packed colours, whose lowest byte is red, as RGB 565.
#[inline(always)]
pub fn dithered<S: Simd>(colors: i32x16<S>, dither: Dither) -> i32x16<S> {
    let matrix = match dither {
        Dither::Off => return (colors << 8 & 0xF800) | (colors >> 5 & 0x07E0) | (colors >> 19 & 0x1F),
        Dither::TwoByTwo => DITHER_2X2.load(colors.simd),
        Dither::FourByFour => DITHER_4X4.load(colors.simd),
    };
    dither_channels(Channels::unpack(colors), matrix)
}

/// Sixteen packed colours side by side, the first at this x and y, as RGB 565.
#[inline(always)]
pub(crate) fn dithered_span<S: Simd>(colors: i32x16<S>, dither: Dither, [x, y]: [usize; 2]) -> i32x16<S> {
    let matrix = match dither {
        Dither::Off => return dithered(colors, dither),
        Dither::TwoByTwo => &DITHER_2X2,
        Dither::FourByFour => &DITHER_4X4,
    };
    let row: [i32; 4] = std::array::from_fn(|column| matrix[y % 4 * 4 + (x + column) % 4]);
    dither_channels(Channels::unpack(colors), i32x16::from_fn(colors.simd, |lane| row[lane % 4]))
}

/// A block of colours as RGB 565, dithered by `matrix`.
#[inline(always)]
pub(crate) fn dither_channels<S: Simd>(colors: Channels<S>, matrix: i32x16<S>) -> i32x16<S> {
    let Channels { red_blue, green_alpha: green } = colors;
    let matrix: u16x32<S> = (matrix | matrix << 16).bitcast();
    // The shifts multiply by 31/255 or by 63/255, and leave four fraction bits for the matrix to round.
    let red_blue: i16x32<S> = ((red_blue + red_blue - (red_blue >> 4) + (red_blue >> 7) + matrix) >> 4).bitcast();
    let green: i32x16<S> = ((green << 2) - (green >> 4) + (green >> 6) + matrix).bitcast();
    // One multiply-add makes `red << 11 | blue`.
    let shifts: i16x32<S> = i32x16::splat(green.simd, 1 << 11 | 1 << 16).bitcast();
    red_blue.pairwise_dot_product(shifts) | (green + green) & 0x07E0
}

/// RGB 565 as opaque packed colours, whose lowest byte is red. Each channel's top bits repeat to fill its byte.
#[inline(always)]
pub fn widened<S: Simd>(stored: i32x16<S>) -> i32x16<S> {
    let high = high_bits(stored);
    high | (high >> 5 & 0x07_0007) | (high >> 6 & 0x0300) | ALPHA
}

/// A block of RGB 565 as alpha blending reads it. The 4x4 dither is subtracted again, so that it does not build up
/// from pass to pass.
#[inline(always)]
pub(crate) fn undithered<S: Simd>(stored: i32x16<S>, dither: Dither) -> i32x16<S> {
    if dither != Dither::FourByFour {
        return widened(stored);
    }
    let fraction = -DITHER_4X4.load(stored.simd) + 15;
    let red_blue = (fraction >> 1) * 0x01_0001;
    let green = (fraction >> 2) << 8;
    high_bits(stored) | red_blue | green | ALPHA
}

/// From RGB 565 to BGR 565, or back.
#[inline]
pub fn swap_red_and_blue(color: u16) -> u16 {
    color << 11 | (color & 0x07E0) | color >> 11
}

/// RGB 565 as packed colours whose low bits, and alpha, are zero.
#[inline(always)]
fn high_bits<S: Simd>(stored: i32x16<S>) -> i32x16<S> {
    (stored >> 8 & 0xF8) | (stored << 5 & 0xFC00) | (stored << 19 & 0xF8_0000)
}
