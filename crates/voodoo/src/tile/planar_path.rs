//! The commonest fogged and blended states, from iterators and texels to the frame buffer.
//!
//! With [`planar`] colours that takes under half the instructions of the general stages, and gives the same pixels.

use fearless_simd::{mask16x16, prelude::*, u16x16};
use fearless_simd_macros::simd;

use crate::color::packed::{ALPHA, RGB};
use crate::color::planar::{self, Words};
use crate::fbi::fog::FogUnit;
use crate::framebuffer::target::Target;
use crate::setup::batch::{BATCH, Batch, BatchValues};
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
    /// For the source and the destination.
    blend: [BlendFactor; 2],
    /// False if a pixel replaces what the frame buffer holds.
    blends: bool,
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

/// What the iterators give for each block of a batch.
#[derive(Default)]
#[repr(align(32))]
pub(super) struct PlanarScratch {
    /// What the red, green, blue and alpha of the texels are scaled by.
    factors: [[Words; 4]; BATCH],
    fog_amounts: [Words; BATCH],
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
        Some(Self { color, alpha, blend, blends: state.blend != [Blend::One, Blend::Zero] })
    }

    /// Shades and writes a batch. If the state has a texture, its packed `texels` must have been sampled.
    ///
    /// Short loops are faster than one long one, whose constants overflow the registers and whose chain of
    /// dependent instructions outruns the processor's window.
    #[inline(never)]
    #[simd]
    pub fn shade<S: Simd>(
        self,
        simd: S,
        fog: &FogUnit,
        batch: &Batch<'_>,
        texels: &BatchValues,
        scratch: &mut PlanarScratch,
        target: &mut Target<'_>,
    ) {
        self.iterate(simd, fog, batch, scratch);

        let fog = fog.planar(simd);
        let [source, destination] = self.blend;
        let [source_slope, source_offset] = source.splat(simd);
        let [destination_slope, destination_offset] = destination.splat(simd);
        let white_bytes = if self.color.is_textured { 0 } else { RGB } | if self.alpha.is_textured { 0 } else { ALPHA };
        for (index, stamp) in batch.stamps.iter().enumerate().take(BATCH) {
            let mut channels = planar::unpack(texels[index].load(simd) | white_bytes);
            for (channel, factor) in channels.iter_mut().zip(&scratch.factors[index]) {
                *channel = planar::scale(*channel, u16x16::load_array_ref(simd, factor));
            }
            let [red, green, blue, alpha] = channels;
            let mut color = [red, green, blue];
            if let Some(fog) = fog {
                color = fog.apply(color, u16x16::load_array_ref(simd, &scratch.fog_amounts[index]));
            }

            let block = usize::from(stamp.block);
            let stored = target.color[block].words(simd);
            if self.blends {
                let source_factor = alpha * source_slope + source_offset;
                let destination_factor = alpha * destination_slope + destination_offset;
                for (source, destination) in color.iter_mut().zip(planar::undithered(stored)) {
                    *source = (*source * source_factor).saturating_add(destination * destination_factor) >> 8;
                }
            }
            let mut words = planar::dithered(color);
            if stamp.mask as u16 != u16::MAX {
                words = mask16x16::from_bitmask(simd, stamp.mask).select(words, stored);
            }
            target.color[block].set_words(words);
            target.written[block] |= stamp.mask as u16;
        }
    }

    /// Fills in `scratch` for each block of a batch.
    #[inline(always)]
    fn iterate<S: Simd>(self, simd: S, fog: &FogUnit, batch: &Batch<'_>, scratch: &mut PlanarScratch) {
        for (index, stamp) in batch.stamps.iter().enumerate().take(BATCH) {
            let iterators = batch.even_odd_iterators(simd, stamp);
            if let Some(input) = fog.iterated_input(iterators) {
                scratch.fog_amounts[index] = *planar::interleave(fog.short_input(input));
            }
            let [color @ .., alpha] = &mut scratch.factors[index];
            *color = self.color.factors(simd, iterators, parameter::RED);
            [*alpha] = self.alpha.factors(simd, iterators, parameter::ALPHA);
        }
        fog.find_amounts(simd, &mut scratch.fog_amounts[..batch.stamps.len()]);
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

    /// The constant, or else the iterated [`parameter`]s from `first` on. `iterators` have the even pixels first.
    #[inline(always)]
    fn factors<S: Simd>(self, simd: S, iterators: Iterators<'_, S>, first: usize) -> [Words; N] {
        let mut factors = [Words::default(); N];
        if let Some(constant) = self.constant {
            for (factor, value) in factors.iter_mut().zip(constant) {
                *factor = *u16x16::splat(simd, value.into());
            }
        } else {
            for (index, factor) in factors.iter_mut().enumerate() {
                *factor = *planar::interleave(iterators.channel(first + index));
            }
        }
        factors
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

    /// The slope and the offset in every lane.
    #[inline(always)]
    fn splat<S: Simd>(self, simd: S) -> [u16x16<S>; 2] {
        [u16x16::splat(simd, self.slope.cast_unsigned()), u16x16::splat(simd, self.offset)]
    }
}
