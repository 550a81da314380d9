//! Reading rows of values at sixteen places that lie close together.
//!
//! Under one block the places mostly fall within a few cells of each other, so that window is loaded row by row and
//! the values are picked out with register permutes. Only scattered places are loaded lane by lane.

use fearless_simd::{i32x16, prelude::*};

use crate::lanes::{LANES, Lanes, has_fast_lookup64, lookup16, lookup64};

/// Rows of 32-bit values. Places asked of it must be inside.
#[derive(Clone, Copy)]
pub struct Grid<'a> {
    /// Row after row.
    pub cells: &'a [i32],
    /// How many make a row.
    pub stride: usize,
}

/// Sixteen places, measured from the corner of a window that may hold them.
struct Window<S: Simd> {
    corner: usize,
    across: i32x16<S>,
    down: i32x16<S>,
}

impl<S: Simd> Window<S> {
    #[inline(always)]
    fn spans(&self, cells: u32) -> bool {
        self.across.cast_unsigned().max(self.down.cast_unsigned()).simd_lt(cells).all_true()
    }
}

impl Grid<'_> {
    /// The value at each (x, y).
    #[inline(always)]
    pub fn at<S: Simd>(self, x: i32x16<S>, y: i32x16<S>) -> i32x16<S> {
        let window = self.window(x, y);
        if window.spans(4)
            && let Some([values]) = self.load::<4, 1>(window.corner)
        {
            return lookup16(values.load(x.simd), (window.down << 2) + window.across);
        }
        // In memory the places cost one load each; taking them out of a register costs two instructions.
        let mut places = Lanes::from(y * self.stride as i32 + x);
        places.iter_mut().for_each(|place| *place = self.cells[*place as u32 as usize]);
        places.load(x.simd)
    }

    /// The two by two values from each (x, y), row by row.
    #[inline(always)]
    pub fn squares<S: Simd>(self, x: i32x16<S>, y: i32x16<S>) -> [i32x16<S>; 4] {
        let (simd, stride, window) = (x.simd, self.stride, self.window(x, y));
        if window.spans(4)
            && let Some(rows) = self.cells.get(window.corner..window.corner + 4 * stride + 5)
        {
            let (mut taps, at) = ([x; 4], (window.down << 2) + window.across);
            for (tap, offset) in taps.iter_mut().zip([0, 1, stride, stride + 1]) {
                let [values] = square::<4, 1>(&rows[offset..], stride);
                *tap = lookup16(values.load(simd), at);
            }
            return taps;
        }
        if has_fast_lookup64(simd)
            && window.spans(7)
            && let Some(values) = &self.load::<8, 4>(window.corner)
        {
            let at = (window.down << 3) + window.across;
            return [
                lookup64(values, at),
                lookup64(values, at + 1),
                lookup64(values, at + 8),
                lookup64(values, at + 9),
            ];
        }
        let index = y * stride as i32 + x;
        let (top_left, top_right) = gather_pairs(self.cells, index);
        let (bottom_left, bottom_right) = gather_pairs(&self.cells[stride..], index);
        [top_left, top_right, bottom_left, bottom_right]
    }

    /// A flat surface has its least coordinates at a corner of the block. If not, the window spans nothing.
    #[inline(always)]
    fn window<S: Simd>(self, x: i32x16<S>, y: i32x16<S>) -> Window<S> {
        let (left, top) = (x[0].min(x[3]).min(x[12]).min(x[15]), y[0].min(y[3]).min(y[12]).min(y[15]));
        Window { corner: top as usize * self.stride + left as usize, across: x - left, down: y - top }
    }

    #[inline(always)]
    fn load<const SIDE: usize, const VECTORS: usize>(self, corner: usize) -> Option<[Lanes<i32>; VECTORS]> {
        Some(square::<SIDE, VECTORS>(self.cells.get(corner..corner + (SIDE - 1) * self.stride + SIDE)?, self.stride))
    }
}

/// The `SIDE` by `SIDE` cells at the start of `rows`, as `VECTORS` vectors.
#[inline(always)]
fn square<const SIDE: usize, const VECTORS: usize>(rows: &[i32], stride: usize) -> [Lanes<i32>; VECTORS] {
    let mut window = [Lanes::default(); VECTORS];
    for row in 0..SIDE {
        let at = row * SIDE;
        window[at / LANES][at % LANES..][..SIDE].copy_from_slice(&rows[row * stride..][..SIDE]);
    }
    window
}

/// The value at each index, and the one to its right. Loading them together halves the loads.
#[inline(always)]
fn gather_pairs<S: Simd>(cells: &[i32], index: i32x16<S>) -> (i32x16<S>, i32x16<S>) {
    let mut pairs = [[0; 2]; LANES];
    for lane in 0..LANES {
        let at = index[lane] as u32 as usize;
        pairs[lane].copy_from_slice(&cells[at..at + 2]);
    }
    let (first, second) = pairs.as_flattened().split_at(LANES);
    i32x16::from_slice(index.simd, first).deinterleave(i32x16::from_slice(index.simd, second))
}
