//! The arithmetic of a pair of combine units, one for colour and one for alpha.
//!
//! Every [`Function`] is `clamp(((other - local) * (factor + 1) >> 8) + addend)` with some of the terms zeroed. A mask
//! of bytes does the zeroing, so the colour and the alpha unit run at once on packed colours.

use fearless_simd::{i16x32, i32x16, prelude::*, u16x32};

use crate::color::packed::{ALPHA, Channels, RGB, alpha, replicate};
use crate::state::combine::{Combine, Factor, Function};

/// A colour and an alpha [`Combine`]. Each mask has the bytes of a packed colour in which its term takes part.
#[derive(Clone, Copy, Default)]
pub(crate) struct Combiner {
    other: i32,
    subtract_local: i32,
    add_local: i32,
    add_local_alpha: i32,
    factor: FactorMasks,
    invert: i32,
    /// Whether every channel is one input unscaled, or zero.
    is_copy: bool,
}

#[derive(Clone, Copy, Default)]
struct FactorMasks {
    local: i32,
    other_alpha: i32,
    local_alpha: i32,
    texture_alpha: i32,
    texture_color: i32,
    /// The bytes whose factor is one minus the selected value.
    complement: i32,
}

/// The inputs of a [`Combiner`], as packed colours.
#[derive(Clone, Copy)]
pub(crate) struct CombineInputs<S: Simd> {
    pub local: i32x16<S>,
    pub other: i32x16<S>,
    /// The value of [`Factor::TextureAlpha`].
    pub texture_alpha: i32x16<S>,
    /// The value of [`Factor::TextureColor`].
    pub texture_color: i32x16<S>,
    /// The bytes whose factor is complemented once more, for trilinear filtering.
    pub reverse_blend: Option<i32x16<S>>,
}

impl Combiner {
    pub fn new(color: Combine, alpha: Combine) -> Self {
        let mut combiner = Self { is_copy: true, ..Self::default() };
        combiner.configure(color, RGB);
        combiner.configure(alpha, ALPHA);
        combiner
    }

    /// Sets `bytes` in the mask of each term that `combine` has.
    fn configure(&mut self, combine: Combine, bytes: i32) {
        use Function::*;
        let Combine { function, factor, invert, .. } = combine;
        let mask = |has_term: bool| if has_term { bytes } else { 0 };

        let scales_other = matches!(function, ScaleOther | ScaleOtherAddLocal | ScaleOtherAddLocalAlpha);
        let scales_difference = matches!(function, ScaleOtherMinusLocal | Blend | ScaleOtherMinusLocalAddLocalAlpha);
        let scales_minus_local = matches!(function, ScaleMinusLocalAddLocal | ScaleMinusLocalAddLocalAlpha);
        self.other |= mask(scales_other || scales_difference);
        self.subtract_local |= mask(scales_difference || scales_minus_local);
        self.add_local |= mask(matches!(function, Local | ScaleOtherAddLocal | Blend | ScaleMinusLocalAddLocal));
        self.add_local_alpha |= mask(matches!(
            function,
            LocalAlpha | ScaleOtherAddLocalAlpha | ScaleOtherMinusLocalAddLocalAlpha | ScaleMinusLocalAddLocalAlpha
        ));

        let scaled = mask(scales_other || scales_difference || scales_minus_local);
        match factor {
            Factor::Zero | Factor::One => {}
            Factor::Local | Factor::OneMinusLocal => self.factor.local |= scaled,
            Factor::OtherAlpha | Factor::OneMinusOtherAlpha => self.factor.other_alpha |= scaled,
            Factor::LocalAlpha | Factor::OneMinusLocalAlpha => self.factor.local_alpha |= scaled,
            Factor::TextureAlpha | Factor::OneMinusTextureAlpha => self.factor.texture_alpha |= scaled,
            Factor::TextureColor | Factor::OneMinusTextureColor => self.factor.texture_color |= scaled,
        }
        // One is the complement of zero, and the other complements follow it.
        self.factor.complement |= mask(factor as u8 >= Factor::One as u8);
        self.invert |= mask(invert);
        self.is_copy &= matches!(function, Zero | Local) || (function == ScaleOther && factor == Factor::One);
    }

    /// Whether the result depends on [`CombineInputs::other`].
    pub fn reads_other(&self) -> bool {
        self.other | self.factor.other_alpha != 0
    }

    /// Whether the result depends on [`CombineInputs::texture_alpha`] or [`CombineInputs::texture_color`].
    pub fn reads_texture_factors(&self) -> bool {
        self.factor.texture_alpha | self.factor.texture_color != 0
    }

    /// Whether the result is the local input, in all four channels.
    pub fn passes_local(&self) -> bool {
        self.is_copy && self.invert == 0 && self.add_local == RGB | ALPHA
    }

    /// Whether the result is the other input, in all four channels.
    pub fn passes_other(&self) -> bool {
        self.is_copy && self.invert == 0 && self.other == RGB | ALPHA
    }

    /// The combined colours, packed.
    #[inline(always)]
    pub fn apply<S: Simd>(&self, inputs: CombineInputs<S>) -> i32x16<S> {
        let CombineInputs { local, other, .. } = inputs;
        if self.is_copy && inputs.reverse_blend.is_none() {
            return ((other & self.other) | (local & self.add_local)) ^ self.invert;
        }

        let mut factor = local & self.factor.local;
        let mut addend = local & self.add_local;
        if self.factor.other_alpha | self.factor.local_alpha | self.add_local_alpha != 0 {
            let local_alpha = replicate(alpha(local));
            factor |= (replicate(alpha(other)) & self.factor.other_alpha) | (local_alpha & self.factor.local_alpha);
            addend |= local_alpha & self.add_local_alpha;
        }
        if self.reads_texture_factors() {
            factor |= inputs.texture_alpha & self.factor.texture_alpha;
            factor |= inputs.texture_color & self.factor.texture_color;
        }
        if let Some(reverse_blend) = inputs.reverse_blend {
            factor ^= reverse_blend;
        }
        let factor = Channels::unpack(factor ^ self.factor.complement);
        let other = Channels::unpack(other & self.other);
        if self.subtract_local | self.add_local | self.add_local_alpha == 0 {
            return other.scale(factor).pack() ^ self.invert;
        }

        // The scaled difference is signed and needs 17 bits. As `lerp(local, other) - local` it stays within 16.
        let local = Channels::unpack(local & self.subtract_local);
        let addend = Channels::unpack(addend);
        let mixed = local.lerp(other, factor);
        let result = Channels {
            red_blue: clamp_to_byte(mixed.red_blue - local.red_blue + addend.red_blue),
            green_alpha: clamp_to_byte(mixed.green_alpha - local.green_alpha + addend.green_alpha),
        };
        result.pack() ^ self.invert
    }
}

/// Clamps sums that may have wrapped below zero.
#[inline(always)]
fn clamp_to_byte<S: Simd>(sums: u16x32<S>) -> u16x32<S> {
    let signed: i16x32<S> = sums.bitcast();
    signed.max(0).min(255).bitcast()
}
