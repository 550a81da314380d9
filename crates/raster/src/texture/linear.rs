//! Textures of sRGB images that are filtered in linear light.
//!
//! A texel keeps a byte for each channel, but with a gamma of 2 in place of sRGB's curve. The two are close enough that
//! no colour moves by more than one sRGB step, and decoding a tap is then one multiplication of 16-bit lanes, where
//! sRGB would need a table. Memory, windows and gathers are those of any other [`Texture`].

use std::borrow::Cow;
use std::sync::LazyLock;

use fearless_simd::{Level, dispatch, f32x16, i32x16, prelude::*, u16x32};

use crate::shade::batch::Batch;
use crate::simd::color::{ColorQ15, LerpQ15, alpha_lanes};
use crate::simd::gather::{Window, filter_squares};
use crate::simd::lanes::{Lanes, to_float};
use crate::texture::box_filter::{AlphaUse, BoxFilter, Gamma};
use crate::texture::decoding::{Decoding, FRACTION_TO_Q15, bilerp};
use crate::texture::mipmaps::Texture;
use crate::texture::sampling::Sampler;
use crate::texture::wrap::POSITION_BITS;

/// A block's linear colours, with 16 bits a channel: each pixel's red and blue, and its green and alpha. They may be
/// moved between lanes, and [`unpack_linear`] reads them.
pub type LinearTexels = [Lanes<i32>; 2];

/// What a byte of 255 decodes to, which stands for 1.
const WHITE: f32 = (255 * 255 / 2) as f32;
const _: () = assert!(WHITE * (1.0 / WHITE) == 1.0);

/// For each sRGB byte, the byte with a gamma of 2 that is nearest to it.
static SRGB_TO_GAMMA_2: LazyLock<[u8; 256]> =
    LazyLock::new(|| std::array::from_fn(|byte| (srgb_to_linear(byte as f64 / 255.0).sqrt() * 255.0 + 0.5) as u8));

/// An sRGB image with linear alpha, which is decoded before it is filtered and before its mipmaps are made.
pub struct LinearTexture(pub(crate) Texture);

impl LinearTexture {
    /// A texture of `pixels`, in rows of `width`. It is built in their memory if they are owned.
    ///
    /// # Panics
    /// Unless `pixels` is one or more whole rows.
    pub fn new(width: usize, pixels: Cow<[[u8; 4]]>, alpha_use: AlphaUse) -> Self {
        let table = &*SRGB_TO_GAMMA_2;
        let encode = |[red, green, blue, alpha]: [u8; 4]| {
            i32::from_le_bytes([table[usize::from(red)], table[usize::from(green)], table[usize::from(blue)], alpha])
        };
        Self(Texture::build(width, pixels, encode, BoxFilter { alpha_use, gamma: Gamma::Two }))
    }

    /// Sets `colors[i]` to the linear colour of the texture at fragment `i`'s varyings `u_row` and `u_row + 1`. The
    /// coordinates (0, 0) are its top left corner and (1, 1) its bottom right.
    #[inline(always)]
    pub fn sample<S: Simd>(
        &self,
        simd: S,
        batch: &Batch<'_>,
        u_row: usize,
        sampler: Sampler,
        colors: &mut [LinearTexels],
    ) {
        self.sample_at_level(simd.level(), batch, u_row, sampler, colors);
    }

    /// Not generic, so that the kernels are compiled in this crate alone.
    #[inline(never)]
    fn sample_at_level(
        &self,
        level: Level,
        batch: &Batch<'_>,
        u_row: usize,
        sampler: Sampler,
        colors: &mut [LinearTexels],
    ) {
        dispatch!(level, simd => self.0.sample_batch::<_, ToLinear>(simd, batch, u_row, sampler, colors));
    }
}

/// The linear red, green, blue and alpha of [`LinearTexels`], from 0 to exactly 1.
#[inline(always)]
pub fn unpack_linear<S: Simd>([red_blue, green_alpha]: [i32x16<S>; 2]) -> [f32x16<S>; 4] {
    let red = to_float(red_blue & 0xFFFF) * (1.0 / WHITE);
    let green = to_float(green_alpha & 0xFFFF) * (1.0 / WHITE);
    let blue = to_float(red_blue >> 16) * (1.0 / WHITE);
    let alpha = to_float(green_alpha >> 16) * (1.0 / WHITE);
    [red, green, blue, alpha]
}

/// sRGB's transfer function, from IEC 61966-2-1.
fn srgb_to_linear(encoded: f64) -> f64 {
    if encoded <= 0.04045 { encoded / 12.92 } else { libm::pow((encoded + 0.055) / 1.055, 2.4) }
}

/// Decodes texels that have a gamma of 2.
pub(crate) struct ToLinear;

impl Decoding for ToLinear {
    type Colors = LinearTexels;

    #[inline(always)]
    fn decode<S: Simd>(texels: i32x16<S>) -> LinearTexels {
        let simd = texels.simd;
        let halves: u16x32<S> = texels.bitcast();
        let red_blue = linearize(halves & 0xFF, u16x32::splat(simd, 0));
        let green_alpha = linearize(halves >> 8, alpha_lanes(simd));
        Self::narrow(ColorQ15 { red_blue: red_blue.cast_signed(), green_alpha: green_alpha.cast_signed() })
    }

    #[inline(always)]
    fn bilinear<S: Simd>(window: Window<'_>, positions: [i32x16<S>; 2]) -> LinearTexels {
        let [red_blue, green_alpha] = window.filter_to_words::<S, POSITION_BITS, FRACTION_TO_Q15>(
            positions,
            #[inline(always)]
            |taps, fractions, alpha_lanes| bilerp_linearized(taps, fractions, alpha_lanes),
        );
        Self::narrow(ColorQ15 { red_blue: red_blue.cast_signed(), green_alpha: green_alpha.cast_signed() })
    }

    #[inline(always)]
    fn bilinear_of<S: Simd>(squares: [i32x16<S>; 4], positions: [i32x16<S>; 2]) -> LinearTexels {
        let [red_blue, green_alpha] = filter_squares::<S, POSITION_BITS, FRACTION_TO_Q15>(
            squares,
            positions,
            #[inline(always)]
            |taps, fractions, alpha_lanes| bilerp_linearized(taps, fractions, alpha_lanes),
        );
        Self::narrow(ColorQ15 { red_blue: red_blue.cast_signed(), green_alpha: green_alpha.cast_signed() })
    }

    #[inline(always)]
    fn as_rows(colors: &LinearTexels) -> &[Lanes<i32>] {
        colors
    }

    #[inline(always)]
    fn lerp<S: Simd>(simd: S, from: &LinearTexels, to: &LinearTexels, t: LerpQ15<S>) -> LinearTexels {
        Self::narrow(Self::widen(simd, from).lerp(Self::widen(simd, to), t))
    }

    #[inline(always)]
    fn widen<S: Simd>(simd: S, [red_blue, green_alpha]: &LinearTexels) -> ColorQ15<S> {
        ColorQ15 { red_blue: red_blue.load(simd).bitcast(), green_alpha: green_alpha.load(simd).bitcast() }
    }

    #[inline(always)]
    fn narrow<S: Simd>(colors: ColorQ15<S>) -> LinearTexels {
        [colors.red_blue.bitcast::<i32x16<S>>().into(), colors.green_alpha.bitcast::<i32x16<S>>().into()]
    }
}

/// [`bilerp`] of the taps as [`linearize`] gives them.
#[inline(always)]
fn bilerp_linearized<S: Simd>(
    mut taps: [u16x32<S>; 4],
    fractions: [u16x32<S>; 2],
    alpha_lanes: u16x32<S>,
) -> u16x32<S> {
    for tap in &mut taps {
        *tap = linearize(*tap, alpha_lanes);
    }
    bilerp(taps, fractions)
}

/// Bytes as linear values from 0 to [`WHITE`]: a colour times itself, and alpha times the 255 of `alpha_lanes`.
#[inline(always)]
fn linearize<S: Simd>(bytes: u16x32<S>, alpha_lanes: u16x32<S>) -> u16x32<S> {
    (bytes * (bytes | alpha_lanes)) >> 1
}
