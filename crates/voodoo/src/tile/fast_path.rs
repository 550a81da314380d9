//! The commonest opaque states, from iterators and texels to dithered pixels in one step.

use fearless_simd::{i32x16, mask32x16, prelude::*};
use fearless_simd_macros::simd;

use crate::color::packed::Channels;
use crate::color::rgb565::{DITHER_4X4, dither_channels};
use crate::framebuffer::target::Target;
use crate::setup::batch::{Batch, BatchValues};
use crate::setup::planes::Iterators;
use crate::setup::vertex::parameter;
use crate::state::combine::{Combine, Factor, Function, Local, Other};
use crate::state::drawing::State;
use crate::state::modes::{Dither, Fog};

/// A state that is opaque, unfogged and dithered by the 4x4 matrix, and whose colour is simple.
#[derive(Clone, Copy)]
pub(super) enum FastPath {
    /// One red, green and blue.
    Constant([u8; 3]),
    /// The iterated colour.
    Gouraud,
    /// The texture times the iterated colour.
    Modulated,
}

impl FastPath {
    /// The fast path of a state that is known to be opaque, if it has one.
    pub fn for_opaque(state: &State) -> Option<Self> {
        let Combine { function, factor, local, other, invert } = state.color_combine;
        if invert || state.alpha_picks_local || state.fog != Fog::Off || state.dither != Dither::FourByFour {
            return None;
        }
        let [red, green, blue, _] = state.constant_color;
        match (function, factor, local, other) {
            (Function::Local, _, Local::Constant, _) => Some(Self::Constant([red, green, blue])),
            _ if state.is_flat => None,
            (Function::Local, _, Local::Iterated, _) => Some(Self::Gouraud),
            (Function::ScaleOther, Factor::Local, Local::Iterated, Other::Texture) => Some(Self::Modulated),
            _ => None,
        }
    }

    /// Whether the colour needs no texture. Shading such a pixel at once costs less than deferring it would.
    pub fn is_untextured(self) -> bool {
        matches!(self, Self::Constant(_) | Self::Gouraud)
    }
}

/// A block's iterated colour, as RGB 565.
#[inline(always)]
pub(super) fn shade_gouraud<S: Simd>(simd: S, iterators: Iterators<'_, S>) -> i32x16<S> {
    dither_channels(iterated_rgb(iterators), DITHER_4X4.load(simd))
}

/// Shades and writes a batch of [`FastPath::Modulated`], whose packed `texels` have been sampled.
#[inline(never)]
#[simd]
pub(super) fn shade_modulated<S: Simd>(simd: S, batch: &Batch<'_>, texels: &BatchValues, target: &mut Target<'_>) {
    for (stamp, texels) in batch.stamps.iter().zip(texels) {
        let light = iterated_rgb(batch.iterators(simd, stamp));
        let color = Channels::unpack(texels.load(simd)).scale(light);
        let pixels = dither_channels(color, DITHER_4X4.load(simd));
        target.write_color(stamp.block, pixels, mask32x16::from_bitmask(simd, stamp.mask));
    }
}

/// The iterated colour, with an alpha of zero.
#[inline(always)]
fn iterated_rgb<S: Simd>(iterators: Iterators<'_, S>) -> Channels<S> {
    Channels {
        red_blue: (iterators.channel(parameter::RED) | iterators.channel(parameter::BLUE) << 16).bitcast(),
        green_alpha: iterators.channel(parameter::GREEN).bitcast(),
    }
}
