//! The colour and alpha combine units, which make a pixel's colour from the iterators, the texture and a constant.

use fearless_simd::{i32x16, prelude::*};

use crate::color::combiner::{CombineInputs, Combiner};
use crate::color::packed::{ALPHA, RGB, alpha, pack_rgb, replicate};
use crate::setup::planes::Iterators;
use crate::setup::vertex::parameter;
use crate::state::combine::{Local, Other};
use crate::state::drawing::State;

/// The FBI's two combine units, with the selection of their inputs.
#[derive(Clone, Copy)]
pub(crate) struct ColorCombine {
    combiner: Combiner,
    local: LocalMasks,
    other: OtherMasks,
    /// The constant colour, packed.
    constant: i32,
    /// The packed colour that replaces the iterated one, or zero.
    flat: i32,
    /// The bytes of the iterated colour that are worth computing.
    iterated_bytes: i32,
    /// Whether the top bit of the texture's alpha picks the local colour: constant if set, iterated if clear.
    alpha_picks_local: bool,
}

/// The bytes of the local input that come from each source.
#[derive(Clone, Copy, Default)]
struct LocalMasks {
    iterated: i32,
    constant: i32,
    depth: i32,
}

/// The bytes of the other input that come from each source.
#[derive(Clone, Copy, Default)]
struct OtherMasks {
    iterated: i32,
    texture: i32,
    constant: i32,
}

/// What [`ColorCombine::apply`] makes, as packed colours.
pub(crate) struct Combined<S: Simd> {
    pub color: i32x16<S>,
    /// The other input, which is what the chroma key tests.
    pub other: i32x16<S>,
}

impl ColorCombine {
    pub fn new(state: &State) -> Self {
        let mut local = LocalMasks::default();
        let mut other = OtherMasks::default();
        for (combine, bytes) in [(state.color_combine, RGB), (state.alpha_combine, ALPHA)] {
            match combine.local {
                Local::Iterated => local.iterated |= bytes,
                Local::Depth if bytes == ALPHA => local.depth |= bytes,
                Local::Constant | Local::Depth => local.constant |= bytes,
            }
            match combine.other {
                Other::Iterated => other.iterated |= bytes,
                Other::Texture => other.texture |= bytes,
                Other::Constant => other.constant |= bytes,
            }
        }

        let mut iterated_bytes = local.iterated | other.iterated;
        if state.alpha_picks_local {
            iterated_bytes |= RGB;
        }
        if state.is_flat {
            iterated_bytes &= ALPHA;
        }
        Self {
            combiner: Combiner::new(state.color_combine, state.alpha_combine),
            local,
            other,
            constant: i32::from_le_bytes(state.constant_color),
            flat: if state.is_flat { pack_rgb(state.flat_color) } else { 0 },
            iterated_bytes,
            alpha_picks_local: state.alpha_picks_local,
        }
    }

    /// Whether the TMUs must run. If the draw `is_keyed`, the other input matters even where the result ignores it.
    pub fn reads_texture(&self, is_keyed: bool) -> bool {
        let reads_other = self.combiner.reads_other() || is_keyed;
        (reads_other && self.other.texture != 0) || self.combiner.reads_texture_factors() || self.alpha_picks_local
    }

    /// Combines one block. `texture` is the packed output of TMU 0.
    #[inline(always)]
    pub fn apply<S: Simd>(&self, iterators: Iterators<'_, S>, texture: i32x16<S>) -> Combined<S> {
        let simd = texture.simd;
        let iterated = self.iterated(simd, iterators);
        let other =
            (iterated & self.other.iterated) | (texture & self.other.texture) | (self.constant & self.other.constant);

        let mut local = (iterated & self.local.iterated) | (self.constant & self.local.constant);
        if self.local.depth != 0 {
            local |= (iterators.z() >> 8) << 24;
        }
        if self.alpha_picks_local {
            // The top bit of alpha is the sign of a packed colour.
            let picked = texture.simd_lt(0).select(i32x16::splat(simd, self.constant), iterated);
            local = (local & ALPHA) | (picked & RGB);
        }

        let color = self.combiner.apply(CombineInputs {
            local,
            other,
            texture_alpha: replicate(alpha(texture)),
            texture_color: texture & RGB,
            reverse_blend: None,
        });
        Combined { color, other }
    }

    /// The iterated colour, packed. Bytes that nothing reads are zero.
    #[inline(always)]
    fn iterated<S: Simd>(&self, simd: S, iterators: Iterators<'_, S>) -> i32x16<S> {
        let mut color = i32x16::splat(simd, self.flat);
        if self.iterated_bytes & RGB != 0 {
            color = iterators.channel(parameter::RED)
                | iterators.channel(parameter::GREEN) << 8
                | iterators.channel(parameter::BLUE) << 16;
        }
        if self.iterated_bytes & ALPHA != 0 {
            color |= iterators.channel(parameter::ALPHA) << 24;
        }
        color
    }
}
