//! The commonest opaque states, from iterators and texels to dithered pixels in one step.

use fearless_simd::{i32x16, mask32x16, prelude::*, u16x32};
use fearless_simd_macros::simd;
use rastrum_raster::simd::Lanes;

use crate::pixels::{FOUR_BY_FOUR, dithered_by, split};
use crate::planes::{Iterators, field};
use crate::tile::{BATCH, Batch, Target};
use crate::{Combine, Dither, Factor, Fog, Function, Local, Other, State};

/// Where the colour comes from.
#[derive(Clone, Copy)]
pub(crate) enum Shortcut {
    /// A constant, or with none the iterators. This costs less than putting it off would.
    Untextured(Option<[u8; 3]>),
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
            (Function::Local, _, Local::Constant, _) => Some(Self::Untextured(Some([red, green, blue]))),
            _ if state.is_flat => None,
            (Function::Local, _, Local::Iterated, _) => Some(Self::Untextured(None)),
            (Function::ScaleOther, Factor::Local, Local::Iterated, Other::Texture) => Some(Self::Modulated),
            _ => None,
        }
    }
}

/// The pixels of [`Shortcut::Untextured`], whose constant has been made a level plane.
#[inline(always)]
pub(crate) fn untextured<S: Simd>(simd: S, iterators: Iterators<'_, S>) -> i32x16<S> {
    dithered_by(iterated(iterators), FOUR_BY_FOUR.load(simd))
}

/// Writes a batch of [`Shortcut::Modulated`].
#[inline(never)]
#[simd]
pub(crate) fn modulate<S: Simd>(simd: S, batch: &Batch<'_>, texels: &[Lanes<i32>; BATCH], target: &mut Target<'_>) {
    for (stamp, texels) in batch.stamps.iter().zip(texels) {
        let (light, texels) = (iterated(batch.iterators(simd, stamp)), split(texels.load(simd)));
        let color = [(texels[0] * (light[0] + 1)) >> 8, (texels[1] * (light[1] + 1)) >> 8];
        let kept = mask32x16::from_bitmask(simd, stamp.mask);
        target.write(stamp.block, dithered_by(color, FOUR_BY_FOUR.load(simd)), kept);
    }
}

/// The iterated colour, [`split`].
#[inline(always)]
fn iterated<S: Simd>(iterators: Iterators<'_, S>) -> [u16x32<S>; 2] {
    let [red, green, blue, _] = field::COLOR;
    [(iterators.whole(red, 255) | iterators.whole(blue, 255) << 16).bitcast(), iterators.whole(green, 255).bitcast()]
}
