//! Alpha blending: `source * source factor + destination * destination factor`, saturated.

use fearless_simd::{i32x16, prelude::*};

use crate::color::packed::{ALPHA, Channels, RGB, alpha, replicate};
use crate::state::drawing::State;
use crate::state::modes::Blend;

/// A draw's blend function.
#[derive(Clone, Copy)]
pub(crate) struct AlphaBlend {
    source: Term,
    destination: Term,
}

/// One of the two products that are added.
#[derive(Clone, Copy)]
struct Term {
    /// The factor of red, green and blue. That of alpha is only ever zero or one.
    factor: Blend,
    /// The bytes whose factor is not zero.
    bytes: i32,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Source,
    Destination,
}

/// The inputs of an [`AlphaBlend`], as packed colours.
#[derive(Clone, Copy)]
pub(crate) struct BlendInputs<S: Simd> {
    /// The pixel, after fog.
    pub source: i32x16<S>,
    /// The pixel, before fog.
    pub unfogged: i32x16<S>,
    /// What the frame buffer holds.
    pub destination: i32x16<S>,
}

impl AlphaBlend {
    pub fn new(state: &State) -> Self {
        let [source, destination] = state.blend;
        let [adds_source_alpha, adds_destination_alpha] = state.alpha_blend;
        Self {
            source: Term::new(source, adds_source_alpha),
            destination: Term::new(destination, adds_destination_alpha),
        }
    }

    /// The blended colours, packed.
    #[inline(always)]
    pub fn apply<S: Simd>(&self, inputs: BlendInputs<S>) -> i32x16<S> {
        let source = self.source.product(Side::Source, inputs);
        let destination = self.destination.product(Side::Destination, inputs);
        source.saturating_add(destination).truncate().pack()
    }
}

impl Term {
    fn new(factor: Blend, adds_alpha: bool) -> Self {
        let color_bytes = if factor == Blend::Zero { 0 } else { RGB };
        let alpha_bytes = if adds_alpha { ALPHA } else { 0 };
        Self { factor, bytes: color_bytes | alpha_bytes }
    }

    /// One side's colour times its factor, with eight fraction bits.
    #[inline(always)]
    fn product<S: Simd>(self, side: Side, inputs: BlendInputs<S>) -> Channels<S> {
        let BlendInputs { source, unfogged, destination } = inputs;
        let color = if side == Side::Source { source } else { destination };
        let other_side = if side == Side::Source { destination } else { source };
        // "One minus x" is 256 - x: the complement of x, plus the one that the multiplication adds to every factor.
        let factor = match self.factor {
            Blend::Zero | Blend::One => i32x16::splat(source.simd, RGB),
            Blend::SourceAlpha => replicate(alpha(source)),
            Blend::OneMinusSourceAlpha => !replicate(alpha(source)),
            Blend::DestinationAlpha => replicate(alpha(destination)),
            Blend::OneMinusDestinationAlpha => !replicate(alpha(destination)),
            Blend::OtherSide => other_side,
            Blend::OneMinusOtherSide => !other_side,
            Blend::Special if side == Side::Source => replicate(alpha(source).min(alpha(!destination))),
            Blend::Special => unfogged,
        };
        Channels::unpack(color & self.bytes).product(Channels::unpack(factor | ALPHA))
    }
}
