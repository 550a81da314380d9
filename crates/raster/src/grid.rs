//! Reading rows of values at sixteen places that lie close together.
//!
//! Under one block the places mostly fall within a few cells of each other, so that window is loaded row by row and
//! the values are picked out with register permutes. Only scattered places are loaded lane by lane.

use std::hint::black_box;

use fearless_simd::{i32x4, i32x8, i32x16, prelude::*};

use crate::lanes::{LANES, Lanes, has_fast_lookup64, lookup16, lookup64};

/// Rows of 32-bit values. Places asked of it must be inside.
#[derive(Clone, Copy)]
pub struct Grid<'a> {
    /// Row after row.
    pub cells: &'a [i32],
    /// How many make a row.
    pub stride: u32,
}

/// The side of a window that holds all the cells to be read, and is itself inside the grid.
#[derive(Clone, Copy)]
pub(crate) enum Reach {
    Four,
    Eight,
    Any,
}

impl Grid<'_> {
    /// The value at each (x, y).
    #[inline(always)]
    pub fn at<S: Simd>(self, x: i32x16<S>, y: i32x16<S>) -> i32x16<S> {
        let (corner, reach, places) = self.window(x, y, 1);
        self.values_from(corner, reach, places)
    }

    /// The two by two values from each (x, y), row by row.
    #[inline(always)]
    pub fn squares<S: Simd>(self, x: i32x16<S>, y: i32x16<S>) -> [i32x16<S>; 4] {
        let (corner, reach, places) = self.window(x, y, 2);
        self.squares_from(corner, reach, places)
    }

    /// A flat surface has its least coordinates at a corner of the block. If not, no window holds them all.
    #[inline(always)]
    fn window<S: Simd>(self, x: i32x16<S>, y: i32x16<S>, taps: u32) -> (u32, Reach, [i32x16<S>; 2]) {
        let (left, top) = (x[0].min(x[3]).min(x[12]).min(x[15]), y[0].min(y[3]).min(y[12]).min(y[15]));
        let (corner, places) = (top as u32 * self.stride + left as u32, [x - left, y - top]);
        let span = places[0].cast_unsigned().max(places[1].cast_unsigned());
        let has_room = self.index(corner, 7) + 8 <= self.cells.len();
        if has_room && span.simd_le(4 - taps).all_true() {
            (corner, Reach::Four, places)
        } else if has_room && has_fast_lookup64(x.simd) && span.simd_le(8 - taps).all_true() {
            (corner, Reach::Eight, places)
        } else {
            (0, Reach::Any, [x, y])
        }
    }

    /// As [`at`](Self::at), for places measured from the cell at `corner`.
    #[inline(always)]
    pub(crate) fn values_from<S: Simd>(self, corner: u32, reach: Reach, [x, y]: [i32x16<S>; 2]) -> i32x16<S> {
        match reach {
            Reach::Four => lookup16(self.four_by_four(x.simd, corner), (y << 2) + x),
            Reach::Eight => lookup64(&self.eight_by_eight(x.simd, corner), (y << 3) + x),
            Reach::Any => {
                // In memory the places cost one load each; taking them out of a register costs two instructions.
                let places = Lanes::from(y * self.stride as i32 + x + corner as i32);
                let places = black_box(&places);
                i32x16::from_fn(x.simd, |lane| self.cells[places[lane] as u32 as usize])
            }
        }
    }

    /// Likewise for [`squares`](Self::squares).
    #[inline(always)]
    pub(crate) fn squares_from<S: Simd>(self, corner: u32, reach: Reach, [x, y]: [i32x16<S>; 2]) -> [i32x16<S>; 4] {
        match reach {
            Reach::Four => {
                let (window, at) = (self.four_by_four(x.simd, corner), (y << 2) + x);
                [lookup16(window, at), lookup16(window, at + 1), lookup16(window, at + 4), lookup16(window, at + 5)]
            }
            Reach::Eight => {
                let (window, at) = (&self.eight_by_eight(x.simd, corner), (y << 3) + x);
                [lookup64(window, at), lookup64(window, at + 1), lookup64(window, at + 8), lookup64(window, at + 9)]
            }
            Reach::Any => self.gather_squares(y * self.stride as i32 + x + corner as i32),
        }
    }

    /// Sums of 32-bit numbers cannot overflow here, which spares half of the bounds checks.
    #[inline(always)]
    fn index(self, corner: u32, row: usize) -> usize {
        corner as usize + row * self.stride as usize
    }

    #[inline(always)]
    fn row<const N: usize>(self, corner: u32, row: usize) -> [i32; N] {
        let at = self.index(corner, row);
        *self.cells[at..at + N].as_array().expect("the range has this length")
    }

    #[inline(always)]
    fn four_by_four<S: Simd>(self, simd: S, corner: u32) -> i32x16<S> {
        let top = i32x4::load_array(simd, self.row(corner, 0)).combine(i32x4::load_array(simd, self.row(corner, 1)));
        top.combine(i32x4::load_array(simd, self.row(corner, 2)).combine(i32x4::load_array(simd, self.row(corner, 3))))
    }

    #[inline(always)]
    fn eight_by_eight<S: Simd>(self, simd: S, corner: u32) -> [Lanes<i32>; 4] {
        let mut window = [Lanes::default(); 4];
        for (pair, rows) in window.iter_mut().enumerate() {
            let upper = i32x8::load_array(simd, self.row(corner, 2 * pair));
            *rows = upper.combine(i32x8::load_array(simd, self.row(corner, 2 * pair + 1))).into();
        }
        window
    }

    /// Loading each value with the one to its right halves the loads.
    #[inline(always)]
    fn gather_squares<S: Simd>(self, places: i32x16<S>) -> [i32x16<S>; 4] {
        let (simd, lower) = (places.simd, &self.cells[self.stride as usize..]);
        let (upper, places) = (&self.cells[..lower.len()], Lanes::from(places));
        let mut pairs = [[[0; 2]; LANES]; 2];
        for (lane, &place) in black_box(&places).iter().enumerate() {
            let at = place as u32 as usize;
            pairs[0][lane].copy_from_slice(&upper[at..at + 2]);
            pairs[1][lane].copy_from_slice(&lower[at..at + 2]);
        }
        let mut taps = [i32x16::splat(simd, 0); 4];
        for (taps, pairs) in taps.as_chunks_mut().0.iter_mut().zip(&pairs) {
            let (first, second) = pairs.as_flattened().split_at(LANES);
            *taps = i32x16::from_slice(simd, first).deinterleave(i32x16::from_slice(simd, second)).into();
        }
        taps
    }
}
