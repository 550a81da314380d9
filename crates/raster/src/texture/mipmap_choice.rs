//! Mipmap choice: one level of detail (LOD) for each block, from the derivatives of its texture coordinates.

use fearless_simd::{f32x16, i32x16, prelude::*};

use crate::texture::block_corners::CornerUvs;
use crate::texture::mipmaps::Texture;

/// The fraction bits of a level of detail.
pub(crate) const LOD_BITS: u32 = 8;

/// Two opposite sides of a block are six pixel steps together.
const STEPS_ALONG_TWO_SIDES: f32 = 6.0;
const MANTISSA_BITS: u32 = f32::MANTISSA_DIGITS - 1;

/// How many texels of the largest mipmap each block's u and v move by, from one pixel to the next.
#[derive(Clone, Copy)]
pub(crate) struct Derivatives<S: Simd> {
    pub du_dx: f32x16<S>,
    pub du_dy: f32x16<S>,
    pub dv_dx: f32x16<S>,
    pub dv_dy: f32x16<S>,
}

impl<S: Simd> Derivatives<S> {
    #[inline(always)]
    pub fn new(texture: &Texture, corners: CornerUvs<S>) -> Self {
        let scale_u = texture.mipmaps[0].width as f32 / STEPS_ALONG_TWO_SIDES;
        let scale_v = texture.mipmaps[0].height as f32 / STEPS_ALONG_TWO_SIDES;
        let [du_dx, du_dy] = differences(corners.u);
        let [dv_dx, dv_dy] = differences(corners.v);
        Self { du_dx: du_dx * scale_u, du_dy: du_dy * scale_u, dv_dx: dv_dx * scale_v, dv_dy: dv_dy * scale_v }
    }

    /// The square of the texels to a pixel, along x or along y, whichever has more. It has no sign, even if NaN.
    #[inline(always)]
    pub fn squared_length(self) -> f32x16<S> {
        let along_x = squared_length_bits(self.du_dx, self.dv_dx);
        let along_y = squared_length_bits(self.du_dy, self.dv_dy);
        along_x.max(along_y).bitcast()
    }
}

/// The base-2 logarithm of a length in texels, given its square. It is in 256ths, and clamped to the mipmaps that
/// there are.
#[inline(always)]
pub(crate) fn levels_of_detail<S: Simd>(texture: &Texture, squared_length: f32x16<S>) -> i32x16<S> {
    // A float's bits are also its logarithm, exact at powers of two and linear between. Halving that takes the root.
    let log2_of_square = squared_length.bitcast::<i32x16<S>>() - 1_f32.to_bits() as i32;
    let lod = log2_of_square >> (MANTISSA_BITS + 1 - LOD_BITS);
    let smallest_mipmap = texture.mipmaps.len() as i32 - 1;
    lod.max(0).min(smallest_mipmap << LOD_BITS)
}

/// How many texels of the largest mipmap make the side of one texel at each of `levels`.
#[inline(always)]
pub(crate) fn mipmap_texel_size<S: Simd>(levels: i32x16<S>) -> f32x16<S> {
    ((levels << MANTISSA_BITS) + 1_f32.to_bits() as i32).bitcast()
}

/// How much a value rises along the top and bottom sides of each block together, and along its left and right sides.
#[inline(always)]
fn differences<S: Simd>([top_left, top_right, bottom_left, bottom_right]: [f32x16<S>; 4]) -> [f32x16<S>; 2] {
    [top_right - top_left + (bottom_right - bottom_left), bottom_left - top_left + (bottom_right - top_right)]
}

/// The bits of `u * u + v * v` without a sign. They rise with the value, and NaN's top them all.
#[inline(always)]
fn squared_length_bits<S: Simd>(u: f32x16<S>, v: f32x16<S>) -> i32x16<S> {
    (u * u + v * v).bitcast::<i32x16<S>>() & i32::MAX
}
