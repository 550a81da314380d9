//! Fixed-point arithmetic on sixteen colours, two channels to an operation.
//!
//! A *packed* pixel is RGBA8 in an `i32`, with red in the lowest byte.

use fearless_simd::{f32x16, i16x32, i32x16, prelude::*, u16x32};

use crate::simd::lanes::{Lanes, to_float};
use crate::simd::words::{lerp_q15, scale_q15};

/// The alpha byte of a packed pixel.
pub(crate) const OPAQUE_ALPHA: i32 = 0xFF << 24;

/// Sixteen RGBA8 colours, unpacked to 16 bits a channel.
#[derive(Clone, Copy)]
pub struct Rgba8x16<S: Simd> {
    red_blue: i16x32<S>,
    green_alpha: i16x32<S>,
}

impl<S: Simd> Rgba8x16<S> {
    /// From packed pixels, whose lowest byte is red.
    #[inline(always)]
    pub fn unpack(pixels: i32x16<S>) -> Self {
        let halves: u16x32<S> = pixels.bitcast();
        Self { red_blue: (halves & 0xFF).bitcast(), green_alpha: (halves >> 8).bitcast() }
    }

    /// To packed pixels.
    #[inline(always)]
    pub fn pack(self) -> i32x16<S> {
        (self.red_blue | self.green_alpha << 8).bitcast()
    }

    /// Packs red, green, blue and alpha, each above -1 and below 256, dropping their fractions.
    #[inline(always)]
    pub fn pack_floats([red, green, blue, alpha]: [f32x16<S>; 4]) -> i32x16<S> {
        truncate(red) | truncate(green) << 8 | truncate(blue) << 16 | truncate(alpha) << 24
    }

    /// The red, green, blue and alpha of packed pixels, from 0 to 255.
    #[inline(always)]
    pub fn unpack_floats(pixels: i32x16<S>) -> [f32x16<S>; 4] {
        let red = to_float(pixels & 0xFF);
        let green = to_float(pixels >> 8 & 0xFF);
        let blue = to_float(pixels >> 16 & 0xFF);
        let alpha = to_float(pixels >> 24 & 0xFF);
        [red, green, blue, alpha]
    }

    /// Multiplies each channel by that of `tint`.
    #[inline(always)]
    pub fn tint(self, tint: ColorQ15<S>) -> Self {
        Self {
            red_blue: scale_q15(self.red_blue, tint.red_blue),
            green_alpha: scale_q15(self.green_alpha, tint.green_alpha),
        }
    }

    /// With seven more bits to a channel, which are set to a half so that [`ColorQ15::pixels`] rounds.
    #[inline(always)]
    pub(crate) fn widen(self) -> ColorQ15<S> {
        const HALF: i16 = 1 << 6;
        ColorQ15 { red_blue: self.red_blue << 7 | HALF, green_alpha: self.green_alpha << 7 | HALF }
    }

    /// Interpolates linearly towards `other`.
    #[inline(always)]
    pub(crate) fn lerp(self, other: Self, LerpQ15(t): LerpQ15<S>) -> Self {
        Self {
            red_blue: lerp_q15(self.red_blue, other.red_blue, t),
            green_alpha: lerp_q15(self.green_alpha, other.green_alpha, t),
        }
    }

    /// The rounded mean of `N` vectors of packed pixels, `N` being a power of two.
    #[inline(always)]
    pub(crate) fn mean<const N: usize>(simd: S, samples: &[Lanes<i32>; N]) -> i32x16<S> {
        let rounding = i16x32::splat(simd, N as i16 / 2);
        let mut sum = Self { red_blue: rounding, green_alpha: rounding };
        for sample in samples {
            let sample = Self::unpack(sample.load(simd));
            sum.red_blue += sample.red_blue;
            sum.green_alpha += sample.green_alpha;
        }
        Self { red_blue: sum.red_blue >> N.ilog2(), green_alpha: sum.green_alpha >> N.ilog2() }.pack()
    }
}

/// Sixteen colours with 15 bits a channel. Red with blue, and green with alpha, each travel as the bits of one varying,
/// which halves the memory and the arithmetic of per-vertex lighting.
#[derive(Clone, Copy)]
pub struct ColorQ15<S: Simd> {
    pub(crate) red_blue: i16x32<S>,
    pub(crate) green_alpha: i16x32<S>,
}

impl<S: Simd> ColorQ15<S> {
    /// The two varyings for red, green, blue and alpha from 0 to 1. They are scaled either to [`tint`](Rgba8x16::tint)
    /// a texture or to become [`pixels`](Self::pixels), and leave room at both ends for the rounding of interpolation.
    #[inline(always)]
    pub fn varyings([red, green, blue, alpha]: [f32x16<S>; 4], is_for_texture: bool) -> [f32x16<S>; 2] {
        let scale = if is_for_texture { 32_763.0 } else { 255.0 * 128.0 };
        let bias = if is_for_texture { 2.5 } else { 64.5 };
        let red = truncate(red * scale + bias);
        let green = truncate(green * scale + bias);
        let blue = truncate(blue * scale + bias);
        let alpha = truncate(alpha * scale + bias);
        [(red | blue << 16).bitcast(), (green | alpha << 16).bitcast()]
    }

    /// The top 8 bits of each channel, as packed pixels.
    #[inline(always)]
    pub fn pixels(self) -> i32x16<S> {
        (self.red_blue >> 7 | (self.green_alpha << 1) & !0xFF).bitcast()
    }

    /// Interpolates linearly towards `other`.
    #[inline(always)]
    pub(crate) fn lerp(self, other: Self, LerpQ15(t): LerpQ15<S>) -> Self {
        Self {
            red_blue: lerp_q15(self.red_blue, other.red_blue, t),
            green_alpha: lerp_q15(self.green_alpha, other.green_alpha, t),
        }
    }
}

/// An interpolation factor for each pixel, in 32,768ths, repeated in both halves of its lane.
#[derive(Clone, Copy)]
pub(crate) struct LerpQ15<S: Simd>(i16x32<S>);

impl<S: Simd> LerpQ15<S> {
    /// Broadcasts one `fraction`, from 0 to 1, to every pixel.
    #[inline(always)]
    pub fn splat(simd: S, fraction: f32) -> Self {
        Self(i16x32::splat(simd, (fraction * 32_768.0) as i16))
    }

    /// From the low byte of each lane, as 256ths.
    #[inline(always)]
    pub fn from_low_byte(values: i32x16<S>) -> Self {
        Self(((values & 0xFF) * 0x0080_0080).bitcast())
    }

    /// From the alpha of packed pixels, as 255ths.
    #[inline(always)]
    pub fn from_alpha(pixels: i32x16<S>) -> Self {
        // Repeating a byte multiplies it by 257, and half of that is 32,767 at most.
        let repeated: u16x32<S> = ((pixels.cast_unsigned() >> 24) * 0x0101_0101).bitcast();
        Self((repeated >> 1).bitcast())
    }
}

/// For sixteen pairs of green and alpha: 0 in the lanes of green, and 255 in those of alpha.
#[inline(always)]
pub(crate) fn alpha_lanes<S: Simd>(simd: S) -> u16x32<S> {
    i32x16::splat(simd, 0xFF << 16).bitcast()
}

#[inline(always)]
fn truncate<S: Simd>(values: f32x16<S>) -> i32x16<S> {
    values.to_int()
}
