//! Packed colours: RGBA in the four bytes of an `i32`, with red lowest.
//!
//! The board multiplies by a byte `f` as `x * (f + 1) >> 8`, so that 255 is exactly one and no division is needed.

use fearless_simd::{i32x16, prelude::*, u16x32};

/// The colour bytes of a packed colour.
pub(crate) const RGB: i32 = 0x00FF_FFFF;
/// The alpha byte of a packed colour.
pub(crate) const ALPHA: i32 = !RGB;

/// A packed colour whose alpha is zero.
pub(crate) fn pack_rgb([red, green, blue]: [u8; 3]) -> i32 {
    i32::from_le_bytes([red, green, blue, 0])
}

/// The alpha of packed colours, from 0 to 255.
#[inline(always)]
pub(crate) fn alpha<S: Simd>(colors: i32x16<S>) -> i32x16<S> {
    (colors.cast_unsigned() >> 24).bitcast()
}

/// Packed colours that have a value from 0 to 255 in all four channels.
#[inline(always)]
pub(crate) fn replicate<S: Simd>(values: i32x16<S>) -> i32x16<S> {
    values * 0x0101_0101
}

/// Sixteen colours with 16 bits to a channel, which is room for the product of two bytes.
#[derive(Clone, Copy)]
pub(crate) struct Channels<S: Simd> {
    pub red_blue: u16x32<S>,
    pub green_alpha: u16x32<S>,
}

impl<S: Simd> Channels<S> {
    #[inline(always)]
    pub fn unpack(colors: i32x16<S>) -> Self {
        let words: u16x32<S> = colors.bitcast();
        Self { red_blue: words & 0xFF, green_alpha: words >> 8 }
    }

    /// Every channel must be at most 255.
    #[inline(always)]
    pub fn pack(self) -> i32x16<S> {
        (self.red_blue | self.green_alpha << 8).bitcast()
    }

    /// `self * (factor + 1)`: the product with eight fraction bits.
    #[inline(always)]
    pub fn product(self, factor: Self) -> Self {
        Self {
            red_blue: self.red_blue * (factor.red_blue + 1),
            green_alpha: self.green_alpha * (factor.green_alpha + 1),
        }
    }

    /// Drops the eight fraction bits of a [`product`](Self::product).
    #[inline(always)]
    pub fn truncate(self) -> Self {
        Self { red_blue: self.red_blue >> 8, green_alpha: self.green_alpha >> 8 }
    }

    /// `self * (factor + 1) >> 8`.
    #[inline(always)]
    pub fn scale(self, factor: Self) -> Self {
        self.product(factor).truncate()
    }

    #[inline(always)]
    pub fn saturating_add(self, other: Self) -> Self {
        Self {
            red_blue: self.red_blue.saturating_add(other.red_blue),
            green_alpha: self.green_alpha.saturating_add(other.green_alpha),
        }
    }

    /// `self + ((to - self) * (factor + 1) >> 8)`. The terms wrap, but their sum fits.
    #[inline(always)]
    pub fn lerp(self, to: Self, factor: Self) -> Self {
        let difference = Self { red_blue: to.red_blue - self.red_blue, green_alpha: to.green_alpha - self.green_alpha };
        let step = difference.product(factor);
        let sum = Self {
            red_blue: step.red_blue + (self.red_blue << 8),
            green_alpha: step.green_alpha + (self.green_alpha << 8),
        };
        sum.truncate()
    }
}
