//! Stippling, which masks pixels by a pattern that is fixed to the screen.

use fearless_simd::{mask32x16, prelude::*};
use rastrum_raster::BLOCK;
use rastrum_raster::simd::LANES;

use crate::state::drawing::State;
use crate::state::modes::Stipple;

/// Either kind of pattern repeats within this many blocks along a row, and within one down a column.
const PERIOD: usize = 32 / BLOCK;

/// For each column of blocks, a bit for each pixel that is drawn.
#[derive(Clone, Copy)]
pub(crate) struct StippleMask([u16; PERIOD]);

impl StippleMask {
    /// The mask of `state`, unless it does not stipple.
    pub fn new(state: &State) -> Option<Self> {
        let bit_at: fn(usize, usize) -> usize = match state.stipple {
            Stipple::Off => return None,
            Stipple::Pattern => |x, y| 8 * y + 7 - x % 8,
            Stipple::Rotate => |x, _| 31 - x,
        };
        let pattern = u32::from_le_bytes(state.stipple_pattern);
        let mut masks = [0; PERIOD];
        for (column, mask) in masks.iter_mut().enumerate() {
            for lane in 0..LANES {
                let bit = bit_at(column * BLOCK + lane % BLOCK, lane / BLOCK);
                *mask |= ((pattern >> bit & 1) as u16) << lane;
            }
        }
        Some(Self(masks))
    }

    /// The pixels of a tile's block that are drawn.
    #[inline(always)]
    pub fn test<S: Simd>(&self, simd: S, block: usize) -> mask32x16<S> {
        mask32x16::from_bitmask(simd, self.0[block % PERIOD].into())
    }
}
