//! The commonest opaque states, from iterators and texels to dithered pixels in one loop.

use fearless_simd::{i32x16, mask32x16, prelude::*, u16x32};
use fearless_simd_macros::simd;
use rastrum_raster::{Lanes, Stamp};

use crate::pixels::{FOUR_BY_FOUR, dithered_by, packed, split};
use crate::planes::field;
use crate::tile::{BATCH, Batch, Blocks};
use crate::{Combine, Dither, Factor, Fog, Function, Local, Other, State};

/// Where the colour comes from.
#[derive(Clone, Copy)]
pub(crate) enum Shortcut {
    Constant(i32),
    Iterated,
    /// The texture times the iterated colour.
    Modulated,
}

impl Shortcut {
    /// The one that an opaque draw in `state` can take.
    pub fn of(state: &State) -> Option<Self> {
        let (Combine { function, factor, local, other, invert }, [red, green, blue, _]) =
            (state.color_combine, state.constant_color);
        match (function, factor, local, other) {
            _ if invert || state.alpha_picks_local || state.fog != Fog::Off || state.dither != Dither::FourByFour => {
                None
            }
            (Function::Local, _, Local::Constant, _) => Some(Self::Constant(packed([red, green, blue]))),
            _ if state.is_flat => None,
            (Function::Local, _, Local::Iterated, _) => Some(Self::Iterated),
            (Function::ScaleOther, Factor::Local, Local::Iterated, Other::Texture) => Some(Self::Modulated),
            _ => None,
        }
    }

    #[inline(never)]
    #[simd]
    pub fn write<S: Simd>(self, simd: S, batch: &Batch<'_>, texels: &[Lanes<i32>; BATCH], blocks: &mut Blocks) {
        match self {
            Self::Constant(color) => {
                for stamp in batch.stamps {
                    store(stamp, split(i32x16::splat(simd, color)), blocks);
                }
            }
            Self::Iterated => {
                for stamp in batch.stamps {
                    store(stamp, iterated(simd, batch, stamp), blocks);
                }
            }
            Self::Modulated => {
                for (stamp, texels) in batch.stamps.iter().zip(texels) {
                    let (light, texels) = (iterated(simd, batch, stamp), split(texels.load(simd)));
                    store(stamp, [(texels[0] * (light[0] + 1)) >> 8, (texels[1] * (light[1] + 1)) >> 8], blocks);
                }
            }
        }
    }
}

/// The iterated colour, [`split`].
#[inline(always)]
fn iterated<S: Simd>(simd: S, batch: &Batch<'_>, stamp: &Stamp) -> [u16x32<S>; 2] {
    let (iterators, [red, green, blue, _]) = (batch.iterators(simd, stamp), field::COLOR);
    [(iterators.whole(red, 255) | iterators.whole(blue, 255) << 16).bitcast(), iterators.whole(green, 255).bitcast()]
}

#[inline(always)]
fn store<S: Simd>(stamp: &Stamp, color: [u16x32<S>; 2], blocks: &mut Blocks) {
    let (simd, stored) = (color[0].simd, &mut blocks[usize::from(stamp.block)]);
    let pixels = dithered_by(color, FOUR_BY_FOUR.load(simd));
    *stored = mask32x16::from_bitmask(simd, stamp.mask).select(pixels, stored.load(simd)).into();
}
