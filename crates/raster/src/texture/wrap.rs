//! Wrap modes, and the mapping of texture coordinates to positions in a mipmap pixel by pixel.
//!
//! A *position* is in 256ths of a texel, from the first texel of the mipmap's border. A filter reads `TAPS` by `TAPS`
//! texels from there.

use fearless_simd::{f32x16, i32x16, prelude::*};

use crate::simd::lanes::at_least;
use crate::texture::mipmaps::BORDER_AFTER;

/// The fraction bits of a position.
pub(crate) const POSITION_BITS: u32 = 8;
/// One texel, as a position.
pub(crate) const TEXEL: f32 = (1 << POSITION_BITS) as f32;

/// What lies beyond the edge of a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrap {
    /// The texture again.
    Repeat,
    /// Its outermost texels.
    Clamp,
    /// The texture again, mirrored each time.
    Mirror,
}

impl Wrap {
    /// The position of each of `coordinates` along a side of this many `texels`.
    #[inline(always)]
    pub(crate) fn positions<S: Simd, const TAPS: usize>(self, coordinates: f32x16<S>, texels: usize) -> i32x16<S> {
        let side = f32x16::splat(coordinates.simd, texels as i32 as f32 * TEXEL);
        let wrapped = match self {
            Self::Repeat => coordinates - coordinates.floor(),
            Self::Clamp => coordinates,
            Self::Mirror => (coordinates - (coordinates * 0.5).round_ties_even() * 2.0).abs(),
        };
        let [min, max] = self.position_limits(side);
        at_least(wrapped * side + zero_position::<TAPS>(), min).min(max).to_int()
    }

    /// The least and the greatest position that may be read along a `side`, whose length is a position. Only a
    /// repeating texture reads the border.
    #[inline(always)]
    pub(crate) fn position_limits<S: Simd>(self, side: f32x16<S>) -> [f32x16<S>; 2] {
        let min = if self == Self::Repeat { 0.0 } else { TEXEL };
        let beyond_side = if self == Self::Repeat { BORDER_AFTER as f32 * TEXEL - 1.0 } else { 0.0 };
        [f32x16::splat(side.simd, min), side + beyond_side]
    }
}

/// The position of coordinate 0: past the border's texel, and with two taps half a texel back to the first of them.
pub(crate) const fn zero_position<const TAPS: usize>() -> f32 {
    TEXEL / TAPS as f32
}
