//! Arithmetic on sixteen RGBA8 pixels, two channels to an operation.

use fearless_simd::{f32x16, i16x32, i32x16, prelude::*, u16x32};

use crate::simd::lanes::scale_q15;

/// The alpha byte of a packed pixel, whose lowest byte is red.
pub(crate) const OPAQUE: i32 = 0xFF << 24;

/// Sixteen colours with 16 bits of room a channel.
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
        whole(red) | whole(green) << 8 | whole(blue) << 16 | whole(alpha) << 24
    }

    /// Red, green, blue and alpha of packed pixels, from 0 to 255.
    #[inline(always)]
    pub fn unpack_floats(pixels: i32x16<S>) -> [f32x16<S>; 4] {
        let bytes = [pixels & 0xFF, pixels >> 8 & 0xFF, pixels >> 16 & 0xFF, pixels >> 24 & 0xFF];
        [bytes[0].to_float(), bytes[1].to_float(), bytes[2].to_float(), bytes[3].to_float()]
    }

    /// Multiplies each channel by a tint's.
    #[inline(always)]
    pub fn tint(self, ColorQ15([red_blue, green_alpha]): ColorQ15<S>) -> Self {
        Self { red_blue: scale_q15(self.red_blue, red_blue), green_alpha: scale_q15(self.green_alpha, green_alpha) }
    }

    /// Goes `share` of the way to `other`.
    #[inline(always)]
    pub(crate) fn mix(self, other: Self, share: Share<S>) -> Self {
        Self {
            red_blue: mix(self.red_blue, other.red_blue, share.0),
            green_alpha: mix(self.green_alpha, other.green_alpha, share.0),
        }
    }

    /// The rounded mean of `N` vectors of packed pixels, `N` being a power of two.
    #[inline(always)]
    pub(crate) fn mean<const N: usize>(samples: [i32x16<S>; N]) -> i32x16<S> {
        let half = i16x32::splat(samples[0].simd, N as i16 / 2);
        let mut sum = Self { red_blue: half, green_alpha: half };
        for sample in samples {
            let sample = Self::unpack(sample);
            sum.red_blue += sample.red_blue;
            sum.green_alpha += sample.green_alpha;
        }
        Self { red_blue: sum.red_blue >> N.ilog2(), green_alpha: sum.green_alpha >> N.ilog2() }.pack()
    }
}

/// Sixteen colours with 15 bits a channel. Red with blue, and green with alpha, each travel as the bits of one varying,
/// which halves the memory and the arithmetic of light that is worked out at vertices.
#[derive(Clone, Copy)]
pub struct ColorQ15<S: Simd>(pub(crate) [i16x32<S>; 2]);

impl<S: Simd> ColorQ15<S> {
    /// The varyings for red, green, blue and alpha from 0 to 1. They are meant either to [`tint`](Rgba8x16::tint) a
    /// texture or to become [`pixels`](Self::pixels), and leave room for the rounding of interpolation.
    #[inline(always)]
    pub fn varyings(channels: [f32x16<S>; 4], is_for_texture: bool) -> [f32x16<S>; 2] {
        let (scale, least) = if is_for_texture { (32_763.0, 2.5) } else { (255.0 * 128.0, 64.5) };
        let mut wholes = [whole(channels[0]); 4];
        for channel in 0..4 {
            wholes[channel] = whole(channels[channel] * scale + least);
        }
        [(wholes[0] | wholes[2] << 16).bitcast(), (wholes[1] | wholes[3] << 16).bitcast()]
    }

    /// As packed pixels.
    #[inline(always)]
    pub fn pixels(self) -> i32x16<S> {
        (self.0[0] >> 7 | (self.0[1] << 1) & !0xFF).bitcast()
    }
}

/// A fraction of 32,768 for each pixel, in both of its 16-bit halves.
#[derive(Clone, Copy)]
pub(crate) struct Share<S: Simd>(i16x32<S>);

impl<S: Simd> Share<S> {
    /// From the low byte of each lane, as 256ths.
    #[inline(always)]
    pub fn from_low_byte(value: i32x16<S>) -> Self {
        Self(((value & 0xFF) * 0x0080_0080).bitcast())
    }

    /// From the alpha of packed pixels, as 255ths.
    #[inline(always)]
    pub fn from_alpha(pixels: i32x16<S>) -> Self {
        // Repeating a byte multiplies it by 257, and half of that is 32,767 at most.
        let repeated: u16x32<S> = ((pixels.cast_unsigned() >> 24) * 0x0101_0101).bitcast();
        Self((repeated >> 1).bitcast())
    }
}

/// Goes `share` 32,768ths of the way, and rounds.
#[inline(always)]
pub(crate) fn mix<S: Simd>(from: i16x32<S>, to: i16x32<S>, share: i16x32<S>) -> i16x32<S> {
    from + scale_q15(to - from, share)
}

#[inline(always)]
fn whole<S: Simd>(value: f32x16<S>) -> i32x16<S> {
    value.to_int()
}
