//! Matching colours against a chroma key or a chroma range, which the FBI and the TMUs do alike.

use fearless_simd::{i32x16, mask32x16, prelude::*, u8x64};

use crate::color::packed::{RGB, pack_rgb};
use crate::state::chroma::ChromaRange;

/// A box of colours, by its packed corners.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ChromaTest {
    low: i32,
    high: i32,
    /// The bytes that match outside the range, and not inside it.
    reversed: i32,
    /// Whether one matching channel is enough.
    is_union: bool,
}

impl ChromaTest {
    /// The test that one colour alone matches.
    pub fn key(color: [u8; 3]) -> Self {
        Self { low: pack_rgb(color), high: pack_rgb(color), reversed: 0, is_union: false }
    }

    /// The test for the `range` that starts at `low`, if it is enabled.
    pub fn range(low: [u8; 3], range: ChromaRange) -> Option<Self> {
        let has_bit = |bit: u8| range.mode >> bit & 1 == 1;
        range.is_enabled.then(|| Self {
            low: pack_rgb(low),
            high: pack_rgb(range.high),
            reversed: pack_rgb([2, 1, 0].map(|bit| if has_bit(bit) { u8::MAX } else { 0 })),
            is_union: has_bit(3),
        })
    }

    /// The packed colours that match, whatever their alpha.
    #[inline(always)]
    pub fn matches<S: Simd>(self, colors: i32x16<S>) -> mask32x16<S> {
        let simd = colors.simd;
        let channels: u8x64<S> = colors.bitcast();
        let low: u8x64<S> = i32x16::splat(simd, self.low).bitcast();
        let high: u8x64<S> = i32x16::splat(simd, self.high).bitcast();
        let is_inside = channels.simd_ge(low) & channels.simd_le(high);
        let inside: i32x16<S> = is_inside.select(u8x64::splat(simd, u8::MAX), u8x64::splat(simd, 0)).bitcast();
        let matching = (inside ^ self.reversed) & RGB;
        if self.is_union { matching.simd_gt(0) } else { matching.simd_eq(RGB) }
    }
}
