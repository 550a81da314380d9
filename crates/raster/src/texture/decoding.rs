//! From stored texels to filtered colours: the steps of sampling that depend on what a texture's bytes stand for.

use fearless_simd::{i32x16, prelude::*, u16x32};

use crate::simd::color::{ColorQ15, LerpQ15, Rgba8x16};
use crate::simd::gather::{Window, filter_squares};
use crate::simd::lanes::Lanes;
use crate::simd::words::lerp_q15;
use crate::texture::wrap::POSITION_BITS;

/// The texels that each filter reads along an axis.
pub(crate) const NEAREST_TAPS: usize = 1;
pub(crate) const BILINEAR_TAPS: usize = 2;

/// Turns the fraction of a position into Q15.
pub(crate) const FRACTION_TO_Q15: u16 = 1 << (15 - POSITION_BITS);

/// A way to decode texels, and to mix the colours that they give.
pub(crate) trait Decoding {
    /// The colours of a block's pixels.
    type Colors: Copy + Default;

    /// The colours of packed texels.
    fn decode<S: Simd>(texels: i32x16<S>) -> Self::Colors;

    /// Interpolates the colours of the 2x2 texels from each position in a window.
    fn bilinear<S: Simd>(window: Window<'_>, positions: [i32x16<S>; 2]) -> Self::Colors;

    /// [`bilinear`](Self::bilinear) for 2x2 texels that have been read, row by row.
    fn bilinear_of<S: Simd>(squares: [i32x16<S>; 4], positions: [i32x16<S>; 2]) -> Self::Colors;

    /// The bits of the colours, as one or more values for each pixel.
    fn as_rows(colors: &Self::Colors) -> &[Lanes<i32>];

    /// Interpolates linearly.
    fn lerp<S: Simd>(simd: S, from: &Self::Colors, to: &Self::Colors, t: LerpQ15<S>) -> Self::Colors;

    /// With enough bits to be mixed many times over.
    fn widen<S: Simd>(simd: S, colors: &Self::Colors) -> ColorQ15<S>;

    /// The inverse of [`widen`](Self::widen).
    fn narrow<S: Simd>(colors: ColorQ15<S>) -> Self::Colors;
}

/// Filters bytes as they are, to packed pixels.
pub(crate) struct AsStored;

impl Decoding for AsStored {
    type Colors = Lanes<i32>;

    #[inline(always)]
    fn decode<S: Simd>(texels: i32x16<S>) -> Lanes<i32> {
        texels.into()
    }

    #[inline(always)]
    fn bilinear<S: Simd>(window: Window<'_>, positions: [i32x16<S>; 2]) -> Lanes<i32> {
        let pixels = window.filter::<S, POSITION_BITS, FRACTION_TO_Q15>(
            positions,
            #[inline(always)]
            |taps, fractions| bilerp(taps, fractions),
        );
        pixels.into()
    }

    #[inline(always)]
    fn bilinear_of<S: Simd>(squares: [i32x16<S>; 4], positions: [i32x16<S>; 2]) -> Lanes<i32> {
        let [red_blue, green_alpha] = filter_squares::<S, POSITION_BITS, FRACTION_TO_Q15>(
            squares,
            positions,
            #[inline(always)]
            |taps, fractions, _| bilerp(taps, fractions),
        );
        (red_blue | green_alpha << 8).bitcast::<i32x16<S>>().into()
    }

    #[inline(always)]
    fn as_rows(colors: &Lanes<i32>) -> &[Lanes<i32>] {
        std::slice::from_ref(colors)
    }

    #[inline(always)]
    fn lerp<S: Simd>(simd: S, from: &Lanes<i32>, to: &Lanes<i32>, t: LerpQ15<S>) -> Lanes<i32> {
        Rgba8x16::unpack(from.load(simd)).lerp(Rgba8x16::unpack(to.load(simd)), t).pack().into()
    }

    #[inline(always)]
    fn widen<S: Simd>(simd: S, colors: &Lanes<i32>) -> ColorQ15<S> {
        Rgba8x16::unpack(colors.load(simd)).widen()
    }

    #[inline(always)]
    fn narrow<S: Simd>(colors: ColorQ15<S>) -> Lanes<i32> {
        colors.pixels().into()
    }
}

/// Interpolates 2x2 values of up to 15 bits, given row by row, by Q15 fractions.
#[inline(always)]
pub(crate) fn bilerp<S: Simd>([a, b, c, d]: [u16x32<S>; 4], [fraction_x, fraction_y]: [u16x32<S>; 2]) -> u16x32<S> {
    let top = lerp_q15(a.cast_signed(), b.cast_signed(), fraction_x.cast_signed());
    let bottom = lerp_q15(c.cast_signed(), d.cast_signed(), fraction_x.cast_signed());
    lerp_q15(top, bottom, fraction_y.cast_signed()).cast_unsigned()
}
