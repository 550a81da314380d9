//! The combiners, which all make `clamp((A * (f + 1) >> 8) + B)` of a local and an other input.

use fearless_simd::{i16x32, i32x16, prelude::*};
use zerocopy::{Immutable, IntoBytes, TryFromBytes};

use crate::pixels::{ALPHA, RGB, alpha, join, lerp, split, spread};
use crate::state::codes;

codes! {
    /// What a combiner works out; "scale" multiplies by its factor.
    Function {
        Zero, Local, LocalAlpha,
        ScaleOther, ScaleOtherAddLocal, ScaleOtherAddLocalAlpha,
        ScaleOtherMinusLocal, Blend, ScaleOtherMinusLocalAddLocalAlpha,
        ScaleMinusLocalAddLocal, ScaleMinusLocalAddLocalAlpha = 16,
    }
    /// What it scales by. In a texture unit, the texture's alpha and colour stand for the detail factor and the
    /// fraction of the level of detail.
    Factor {
        Zero, Local, OtherAlpha, LocalAlpha, TextureAlpha, TextureColor,
        One = 8, OneMinusLocal, OneMinusOtherAlpha, OneMinusLocalAlpha, OneMinusTextureAlpha, OneMinusTextureColor,
    }
    /// Its local input. `Depth`, the top of Z, is for alpha only.
    Local { Iterated, Constant, Depth }
    /// Its other input.
    Other { Iterated, Texture, Constant }
}

/// The setting of one combiner. A texture unit's inputs are fixed, and ignore `local` and `other`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Immutable, IntoBytes, TryFromBytes)]
#[repr(C)]
pub struct Combine {
    /// What is worked out.
    pub function: Function,
    /// What is scaled by.
    pub factor: Factor,
    /// The local input.
    pub local: Local,
    /// The other input.
    pub other: Other,
    /// Whether the result is taken from 255.
    pub invert: bool,
}

impl Combine {
    /// The iterated value; in a texture unit, its own texel.
    pub const LOCAL: Self = Self::new(Function::Local);
    /// The texture times the iterated value; in a texture unit, the next unit's output times its own texel.
    pub const MODULATE: Self = Self { factor: Factor::Local, other: Other::Texture, ..Self::new(Function::ScaleOther) };

    /// `function`, with a factor of zero, an iterated local input and a constant other one.
    pub const fn new(function: Function) -> Self {
        Self { function, factor: Factor::Zero, local: Local::Iterated, other: Other::Constant, invert: false }
    }
}

/// The colour and the alpha combiner as masks of the bytes that each term keeps, so that both run at once.
#[derive(Clone, Copy, Default)]
pub(crate) struct Combiner {
    other: i32,
    minus_local: i32,
    add_local: i32,
    add_local_alpha: i32,
    /// For each of a [`Factor`]'s low three bits.
    factors: [i32; 6],
    complement: i32,
    invert: i32,
    /// Whether every channel is just one input, or zero.
    is_copy: bool,
}

impl Combiner {
    pub fn new(color: Combine, alpha: Combine) -> Self {
        let mut masks = Self { is_copy: true, ..Self::default() };
        for (Combine { function, factor, invert, .. }, bytes) in [(color, RGB), (alpha, ALPHA)] {
            let (code, only_if) = (function as u8, |holds: bool| if holds { bytes } else { 0 });
            masks.other |= only_if(matches!(code, 3..=8));
            masks.minus_local |= only_if(code >= 6);
            masks.add_local |= only_if(matches!(code, 1 | 4 | 7 | 9));
            masks.add_local_alpha |= only_if(matches!(code, 2 | 5 | 8 | 16));
            masks.factors[factor as usize % 8] |= only_if(code >= 3);
            masks.complement |= only_if(factor as u8 >= 8);
            masks.invert |= only_if(invert);
            masks.is_copy &= code <= 1 || (code == 3 && factor == Factor::One);
        }
        masks
    }

    pub fn reads_other(&self) -> bool {
        self.other | self.factors[2] != 0
    }

    pub fn reads_extras(&self) -> bool {
        self.factors[4] | self.factors[5] != 0
    }

    /// Whether the result is the local input, or with `other` the other one.
    pub fn passes_on(&self, other: bool) -> bool {
        self.is_copy && self.invert == 0 && if other { self.other } else { self.add_local } == !0
    }

    /// `extras` are the last two factors. `flipped` has the bytes set whose factor is complemented once more.
    #[inline(always)]
    pub fn apply<S: Simd>(
        &self,
        local: i32x16<S>,
        other: i32x16<S>,
        extras: [i32x16<S>; 2],
        flipped: Option<i32x16<S>>,
    ) -> i32x16<S> {
        if self.is_copy && flipped.is_none() {
            return ((other & self.other) | (local & self.add_local)) ^ self.invert;
        }
        let (mut factor, mut added) = (local & self.factors[1], local & self.add_local);
        if self.factors[2] | self.factors[3] | self.add_local_alpha != 0 {
            let local_alpha = spread(alpha(local));
            factor |= (spread(alpha(other)) & self.factors[2]) | (local_alpha & self.factors[3]);
            added |= local_alpha & self.add_local_alpha;
        }
        if self.reads_extras() {
            factor |= (extras[0] & self.factors[4]) | (extras[1] & self.factors[5]);
        }
        if let Some(flipped) = flipped {
            factor ^= flipped;
        }
        let (factor, mut scaled) = (split(factor ^ self.complement), split(other & self.other));
        if self.minus_local | self.add_local | self.add_local_alpha == 0 {
            return join([(scaled[0] * (factor[0] + 1)) >> 8, (scaled[1] * (factor[1] + 1)) >> 8]) ^ self.invert;
        }
        let (taken, added) = (split(local & self.minus_local), split(added));
        for half in 0..2 {
            let sum: i16x32<S> = (lerp(taken[half], scaled[half], factor[half]) - taken[half] + added[half]).bitcast();
            scaled[half] = sum.max(0).min(255).bitcast();
        }
        join(scaled) ^ self.invert
    }
}
