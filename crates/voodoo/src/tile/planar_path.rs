//! The commonest fogged and blended states, from iterators and texels to the frame buffer in one loop.
//!
//! With [`planar`] colours that takes under half the instructions of the general stages, and gives the same pixels.

use fearless_simd::{mask16x16, prelude::*, u16x16};
use fearless_simd_macros::simd;

use crate::color::packed::{ALPHA, RGB};
use crate::color::planar::{self, Channel};
use crate::fbi::fog::FogUnit;
use crate::framebuffer::target::Target;
use crate::setup::batch::{Batch, BatchValues};
use crate::setup::planes::Iterators;
use crate::setup::vertex::parameter;
use crate::state::combine::{Combine, Factor, Function, Local, Other};
use crate::state::drawing::State;
use crate::state::modes::{Blend, Dither};

/// A state that has early Z and the 4x4 dither, whose colour and alpha are each a [`Product`], and that blends by the
/// source alpha if at all.
#[derive(Clone, Copy)]
pub(super) struct PlanarPath {
    color: Product<3>,
    alpha: Product<1>,
    /// For the source and the destination. None if a pixel replaces what the frame buffer holds.
    blend: Option<[BlendFactor; 2]>,
}

/// `N` channels of the texture, or else white, times a constant or the iterated value.
#[derive(Clone, Copy)]
struct Product<const N: usize> {
    is_textured: bool,
    /// None for the iterated value.
    constant: Option<[u8; N]>,
}

/// A blend factor in 256ths: `offset + slope * source alpha`, in wrapping arithmetic.
#[derive(Clone, Copy)]
struct BlendFactor {
    offset: u16,
    slope: i16,
}

impl PlanarPath {
    /// The path of a state that is known to have early Z, if it has one.
    pub fn for_early_z(state: &State) -> Option<Self> {
        if state.alpha_picks_local || state.dither != Dither::FourByFour || !state.writes_color {
            return None;
        }
        let [red, green, blue, alpha] = state.constant_color;
        let color = Product::new(state.color_combine, [red, green, blue], state.is_flat.then_some(state.flat_color))?;
        let [source, destination] = state.blend;
        let blend = [BlendFactor::new(source)?, BlendFactor::new(destination)?];
        let reads_alpha = blend.iter().any(|factor| factor.slope != 0);
        let alpha = if reads_alpha { Product::new(state.alpha_combine, [alpha], None)? } else { Product::WHITE };
        Some(Self { color, alpha, blend: (state.blend != [Blend::One, Blend::Zero]).then_some(blend) })
    }

    /// Shades and writes a batch. If the state has a texture, its packed `texels` must have been sampled.
    #[inline(never)]
    #[simd]
    pub fn shade<S: Simd>(
        self,
        simd: S,
        fog: &FogUnit,
        batch: &Batch<'_>,
        texels: &BatchValues,
        target: &mut Target<'_>,
    ) {
        let white_bytes = if self.color.is_textured { 0 } else { RGB } | if self.alpha.is_textured { 0 } else { ALPHA };
        for (stamp, texels) in batch.stamps.iter().zip(texels) {
            let iterators = batch.iterators(simd, stamp);
            let [red, green, blue, alpha] = planar::unpack(texels.load(simd) | white_bytes);
            let unfogged = self.color.apply([red, green, blue], iterators, parameter::RED);
            let mut color = fog.apply_planar(unfogged, iterators);

            let block = usize::from(stamp.block);
            let stored = target.color[block].words(simd);
            if let Some([source_factor, destination_factor]) = self.blend {
                let [alpha] = self.alpha.apply([alpha], iterators, parameter::ALPHA);
                let source_factor = source_factor.at(alpha);
                let destination_factor = destination_factor.at(alpha);
                for (source, destination) in color.iter_mut().zip(planar::undithered(stored)) {
                    *source = (*source * source_factor).saturating_add(destination * destination_factor) >> 8;
                }
            }
            let mask = mask16x16::from_bitmask(simd, stamp.mask);
            target.color[block].set_words(mask.select(planar::dithered(color), stored));
            target.written[block] |= stamp.mask as u16;
        }
    }
}

impl<const N: usize> Product<N> {
    const WHITE: Self = Self { is_textured: false, constant: Some([u8::MAX; N]) };

    /// What `combine` makes, if it is a product. `flat` replaces the iterated value.
    fn new(combine: Combine, constant: [u8; N], flat: Option<[u8; N]>) -> Option<Self> {
        let Combine { function, factor, local, other, invert } = combine;
        let local = match local {
            Local::Iterated => flat,
            Local::Constant => Some(constant),
            Local::Depth => return None,
        };
        match (function, factor, other) {
            _ if invert => None,
            (Function::Local, ..) => Some(Self { is_textured: false, constant: local }),
            (Function::ScaleOther, Factor::Local, Other::Texture) => Some(Self { is_textured: true, constant: local }),
            (Function::ScaleOther, Factor::One, Other::Texture) => Some(Self { is_textured: true, ..Self::WHITE }),
            (Function::ScaleOther, Factor::One, Other::Iterated) => Some(Self { constant: flat, ..Self::WHITE }),
            (Function::ScaleOther, Factor::One, Other::Constant) => {
                Some(Self { constant: Some(constant), ..Self::WHITE })
            }
            _ => None,
        }
    }

    /// Scales `texels`, whose iterated values are the [`parameter`]s from `first` on.
    #[inline(always)]
    fn apply<S: Simd>(self, mut texels: [Channel<S>; N], iterators: Iterators<'_, S>, first: usize) -> [Channel<S>; N] {
        for (index, texel) in texels.iter_mut().enumerate() {
            let factor = match self.constant {
                Some(constant) => u16x16::splat(texel.simd, constant[index].into()),
                None => planar::quantize(iterators.value(first + index)),
            };
            *texel = planar::scale(*texel, factor);
        }
        texels
    }
}

impl BlendFactor {
    fn new(blend: Blend) -> Option<Self> {
        match blend {
            Blend::Zero => Some(Self { offset: 0, slope: 0 }),
            Blend::One => Some(Self { offset: 256, slope: 0 }),
            Blend::SourceAlpha => Some(Self { offset: 1, slope: 1 }),
            Blend::OneMinusSourceAlpha => Some(Self { offset: 256, slope: -1 }),
            _ => None,
        }
    }

    #[inline(always)]
    fn at<S: Simd>(self, source_alpha: Channel<S>) -> u16x16<S> {
        source_alpha * self.slope.cast_unsigned() + self.offset
    }
}
