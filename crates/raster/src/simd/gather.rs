//! Gathering from a two-dimensional grid, such as a texture or a shadow map, at sixteen positions close together.
//!
//! Under one block the positions mostly fall within a few cells of each other, so that *window* is loaded row by row
//! and the values are picked out with register permutes. Only scattered positions are loaded lane by lane.

use std::hint::black_box;

use fearless_simd::{i32x4, i32x8, i32x16, prelude::*, u16x32};
use fearless_simd_macros::simd;

use crate::simd::color::alpha_lanes;
use crate::simd::lanes::{LANES, Lanes, is_one_register};
use crate::simd::permute::{lookup16, lookup64};
#[cfg(target_arch = "x86_64")]
use crate::simd::x86_planar;

/// Rows of 32-bit values. The positions that are read must be inside it.
#[derive(Clone, Copy)]
pub struct Grid<'a> {
    /// The values, row after row.
    pub cells: &'a [i32],
    /// How many cells make a row.
    pub stride: u32,
}

/// The side of a square of cells that holds all those to be read, and is itself inside the grid.
#[derive(Clone, Copy)]
pub(crate) enum WindowSize {
    Four,
    Eight,
    Unbounded,
}

/// The cells of a grid to the right of and below an origin, from which positions are then measured.
#[derive(Clone, Copy)]
pub struct Window<'a> {
    pub(crate) grid: Grid<'a>,
    /// The index of the top left cell.
    pub(crate) origin: u32,
    pub(crate) size: WindowSize,
}

impl Window<'_> {
    /// The value at each (x, y).
    #[inline(always)]
    pub fn at<S: Simd>(self, [x, y]: [i32x16<S>; 2]) -> i32x16<S> {
        let Self { grid, origin, size } = self;
        match size {
            WindowSize::Four => lookup16(grid.load_4x4(x.simd, origin), (y << 2) + x),
            WindowSize::Eight => lookup64(&grid.load_8x8(x.simd, origin), (y << 3) + x),
            WindowSize::Unbounded => grid.gather(self.indices([x, y])),
        }
    }

    /// The index in the grid of the cell at each (x, y).
    #[inline(always)]
    pub(crate) fn indices<S: Simd>(self, [x, y]: [i32x16<S>; 2]) -> i32x16<S> {
        y * self.grid.stride as i32 + x + self.origin as i32
    }

    /// Filters the 2x2 packed pixels from each (x, y), which have `BITS` fraction bits.
    ///
    /// `mix` gets two channels of the four taps, row by row, as 16-bit lanes, and the fractions of x and y times
    /// `SCALE`. Which lane is which depends on the instruction set, so it must treat each by itself, and give bytes.
    #[inline(always)]
    pub fn filter<S: Simd, const BITS: u32, const SCALE: u16>(
        self,
        [x, y]: [i32x16<S>; 2],
        mix: impl Fn([u16x32<S>; 4], [u16x32<S>; 2]) -> u16x32<S>,
    ) -> i32x16<S> {
        #[cfg(target_arch = "x86_64")]
        if let (fearless_simd::Level::Avx2(cpu), WindowSize::Four) = (x.simd.level(), self.size) {
            let planes = x86_planar::filter::<S, BITS, SCALE>(
                cpu,
                self.grid.rows_4x4(self.origin),
                [x, y],
                #[inline(always)]
                |taps, fractions, _| mix(taps, fractions),
            );
            return x86_planar::pack(cpu, planes);
        }

        let [red_blue, green_alpha] = filter_squares::<S, BITS, SCALE>(
            self.squares([x >> BITS, y >> BITS]),
            [x, y],
            #[inline(always)]
            |taps, fractions, _| mix(taps, fractions),
        );
        (red_blue | green_alpha << 8).bitcast()
    }

    /// [`filter`](Self::filter) with 16 bits to each channel of the result: every pixel's red and blue, and its green
    /// and alpha. `mix` also gets a vector that is 255 in the lanes that hold alpha, and 0 in the others.
    #[inline(always)]
    pub(crate) fn filter_to_words<S: Simd, const BITS: u32, const SCALE: u16>(
        self,
        [x, y]: [i32x16<S>; 2],
        mix: impl Fn([u16x32<S>; 4], [u16x32<S>; 2], u16x32<S>) -> u16x32<S>,
    ) -> [u16x32<S>; 2] {
        #[cfg(target_arch = "x86_64")]
        if let (fearless_simd::Level::Avx2(cpu), WindowSize::Four) = (x.simd.level(), self.size) {
            let texels = self.grid.rows_4x4(self.origin);
            let [red_blue, green_alpha] = x86_planar::filter::<S, BITS, SCALE>(cpu, texels, [x, y], mix);
            return [x86_planar::interleave(cpu, red_blue), x86_planar::interleave(cpu, green_alpha)];
        }

        filter_squares::<S, BITS, SCALE>(self.squares([x >> BITS, y >> BITS]), [x, y], mix)
    }

    /// The 2x2 values from each (x, y), row by row.
    #[inline(always)]
    fn squares<S: Simd>(self, [x, y]: [i32x16<S>; 2]) -> [i32x16<S>; 4] {
        let Self { grid, origin, size } = self;
        match size {
            WindowSize::Four => {
                let cells = grid.load_4x4(x.simd, origin);
                let first = (y << 2) + x;
                [
                    lookup16(cells, first),
                    lookup16(cells, first + 1),
                    lookup16(cells, first + 4),
                    lookup16(cells, first + 5),
                ]
            }
            WindowSize::Eight => {
                let cells = &grid.load_8x8(x.simd, origin);
                let first = (y << 3) + x;
                [
                    lookup64(cells, first),
                    lookup64(cells, first + 1),
                    lookup64(cells, first + 8),
                    lookup64(cells, first + 9),
                ]
            }
            WindowSize::Unbounded => grid.gather_squares(self.indices([x, y])),
        }
    }
}

impl<'a> Grid<'a> {
    /// The value at each (x, y).
    #[inline(always)]
    pub fn at<S: Simd>(self, x: i32x16<S>, y: i32x16<S>) -> i32x16<S> {
        let (window, positions) = self.window(x, y, 1);
        match window.size {
            WindowSize::Unbounded => self.gather_apart(x.simd, window.indices(positions)),
            WindowSize::Four | WindowSize::Eight => window.at(positions),
        }
    }

    /// The 2x2 values from each (x, y), row by row.
    #[inline(always)]
    pub fn squares<S: Simd>(self, x: i32x16<S>, y: i32x16<S>) -> [i32x16<S>; 4] {
        let (window, positions) = self.window(x, y, 2);
        window.squares(positions)
    }

    /// A window for `taps` by `taps` values from each (x, y) of a block, and those positions within it.
    #[inline(always)]
    pub fn window<S: Simd>(self, x: i32x16<S>, y: i32x16<S>, taps: u32) -> (Window<'a>, [i32x16<S>; 2]) {
        // A flat surface has its least coordinates at a corner of the block. If it does not, a relative position is
        // negative, and as an unsigned number fits no small window.
        let left = least_of_corners(x);
        let top = least_of_corners(y);
        let origin = top as u32 * self.stride + left as u32;
        let relative_x = x - left;
        let relative_y = y - top;
        let extent = relative_x.cast_unsigned().max(relative_y.cast_unsigned());

        let has_room = self.has_8x8_from(origin);
        if has_room && extent.simd_le(4 - taps).all_true() {
            (Window { grid: self, origin, size: WindowSize::Four }, [relative_x, relative_y])
        } else if has_room && is_one_register(x.simd) && extent.simd_le(8 - taps).all_true() {
            (Window { grid: self, origin, size: WindowSize::Eight }, [relative_x, relative_y])
        } else {
            (self.unbounded_window(0), [x, y])
        }
    }

    /// A window that reaches any cell from `origin` on.
    #[inline(always)]
    pub(crate) fn unbounded_window(self, origin: u32) -> Window<'a> {
        Window { grid: self, origin, size: WindowSize::Unbounded }
    }

    /// Whether eight rows of eight cells follow `origin`. Knowing so, the compiler drops the check on each row.
    #[inline(always)]
    fn has_8x8_from(self, origin: u32) -> bool {
        self.row_start(origin, 7) + 8 <= self.cells.len()
    }

    /// Sums of 32-bit numbers cannot overflow here, which spares half of the bounds checks.
    #[inline(always)]
    fn row_start(self, origin: u32, row: usize) -> usize {
        origin as usize + row * self.stride as usize
    }

    #[inline(always)]
    fn row<const N: usize>(self, origin: u32, row: usize) -> [i32; N] {
        let start = self.row_start(origin, row);
        *self.cells[start..start + N].as_array().expect("the range has this length")
    }

    #[inline(always)]
    fn rows_4x4(self, origin: u32) -> [[i32; 4]; 4] {
        assert!(self.has_8x8_from(origin));
        [self.row(origin, 0), self.row(origin, 1), self.row(origin, 2), self.row(origin, 3)]
    }

    #[inline(always)]
    fn load_4x4<S: Simd>(self, simd: S, origin: u32) -> i32x16<S> {
        let [a, b, c, d] = self.rows_4x4(origin);
        let upper = i32x4::load_array(simd, a).combine(i32x4::load_array(simd, b));
        let lower = i32x4::load_array(simd, c).combine(i32x4::load_array(simd, d));
        upper.combine(lower)
    }

    #[inline(always)]
    fn load_8x8<S: Simd>(self, simd: S, origin: u32) -> [Lanes<i32>; 4] {
        assert!(self.has_8x8_from(origin));
        let mut cells = [Lanes::default(); 4];
        for (pair, rows) in cells.iter_mut().enumerate() {
            let upper = i32x8::load_array(simd, self.row(origin, 2 * pair));
            let lower = i32x8::load_array(simd, self.row(origin, 2 * pair + 1));
            *rows = upper.combine(lower).into();
        }
        cells
    }

    /// The cell at each of `indices`.
    #[inline(always)]
    pub fn gather<S: Simd>(self, indices: i32x16<S>) -> i32x16<S> {
        // In memory the indices cost one load each; taking them out of a register costs two instructions.
        let stored = Lanes::from(indices);
        let stored = black_box(&stored);
        i32x16::from_fn(indices.simd, |lane| self.cells[stored[lane] as u32 as usize])
    }

    /// [`gather`](Self::gather) in a call. Inlined beside a window's permutes, it makes the compiler take their result
    /// apart lane by lane too.
    #[inline(never)]
    #[simd]
    fn gather_apart<S: Simd>(self, simd: S, indices: i32x16<S>) -> i32x16<S> {
        self.gather(indices)
    }

    /// The 2x2 cells from each of `indices`, row by row. Loading each with the one to its right halves the loads.
    #[inline(always)]
    pub(crate) fn gather_squares<S: Simd>(self, indices: i32x16<S>) -> [i32x16<S>; 4] {
        // With equal lengths, one bounds check serves both rows.
        let lower_cells = &self.cells[self.stride as usize..];
        let upper_cells = &self.cells[..lower_cells.len()];
        let stored = Lanes::from(indices);
        let mut upper_pairs = [[0; 2]; LANES];
        let mut lower_pairs = [[0; 2]; LANES];
        for (lane, &index) in black_box(&stored).iter().enumerate() {
            let index = index as u32 as usize;
            upper_pairs[lane].copy_from_slice(&upper_cells[index..index + 2]);
            lower_pairs[lane].copy_from_slice(&lower_cells[index..index + 2]);
        }
        let [top_left, top_right] = deinterleave(indices.simd, &upper_pairs);
        let [bottom_left, bottom_right] = deinterleave(indices.simd, &lower_pairs);
        [top_left, top_right, bottom_left, bottom_right]
    }
}

/// [`Window::filter_to_words`] for 2x2 packed pixels that have been read, row by row. Only the fraction bits of x and y
/// count.
#[inline(always)]
pub(crate) fn filter_squares<S: Simd, const BITS: u32, const SCALE: u16>(
    [a, b, c, d]: [i32x16<S>; 4],
    [x, y]: [i32x16<S>; 2],
    mix: impl Fn([u16x32<S>; 4], [u16x32<S>; 2], u16x32<S>) -> u16x32<S>,
) -> [u16x32<S>; 2] {
    let fraction_mask = (1 << BITS) - 1;
    let scale_into_both_halves = i32::from(SCALE) * 0x1_0001;
    let fraction_x = (x & fraction_mask) * scale_into_both_halves;
    let fraction_y = (y & fraction_mask) * scale_into_both_halves;
    let fractions = [fraction_x.bitcast(), fraction_y.bitcast()];

    let [a, b, c, d]: [u16x32<S>; 4] = [a.bitcast(), b.bitcast(), c.bitcast(), d.bitcast()];
    let red_blue = mix([a & 0xFF, b & 0xFF, c & 0xFF, d & 0xFF], fractions, u16x32::splat(x.simd, 0));
    let green_alpha = mix([a >> 8, b >> 8, c >> 8, d >> 8], fractions, alpha_lanes(x.simd));
    [red_blue, green_alpha]
}

/// The cell at each of `indices`, and the one after it.
#[inline(always)]
pub(crate) fn gather_pairs<S: Simd>(cells: &[i32], indices: i32x16<S>) -> [i32x16<S>; 2] {
    let stored = Lanes::from(indices);
    let mut pairs = [[0; 2]; LANES];
    for (lane, &index) in black_box(&stored).iter().enumerate() {
        let index = index as u32 as usize;
        pairs[lane].copy_from_slice(&cells[index..index + 2]);
    }
    deinterleave(indices.simd, &pairs)
}

/// The least of the values at a block's four corner pixels.
#[inline(always)]
fn least_of_corners<S: Simd>(block: i32x16<S>) -> i32 {
    let (upper, lower) = block.split();
    let least_of_ends = upper.split().0.min(lower.split().1);
    least_of_ends[0].min(least_of_ends[3])
}

/// The first of each pair, and the second of each.
#[inline(always)]
fn deinterleave<S: Simd>(simd: S, pairs: &[[i32; 2]; LANES]) -> [i32x16<S>; 2] {
    let (low, high) = pairs.as_flattened().split_at(LANES);
    i32x16::from_slice(simd, low).deinterleave(i32x16::from_slice(simd, high)).into()
}
