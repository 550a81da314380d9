//! Reading rows of values at sixteen places that lie close together.
//!
//! Under one block the places mostly fall within a few cells of each other, so that window is loaded row by row and
//! the values are picked out with register permutes. Only scattered places are loaded lane by lane.

use std::hint::black_box;
use std::ops::Range;

use fearless_simd::{i32x4, i32x8, i32x16, prelude::*, u16x32};

use crate::simd::lanes::{LANES, Lanes, is_one_register, lookup16, lookup64, prefetch_at, set_bits};

/// A grid of this many stays in the first-level cache.
const CACHED_CELLS: usize = 8192;
/// How many blocks early a window is asked for.
const FETCHED_AHEAD: usize = 3;

/// Rows of 32-bit values. Places asked of it must be inside.
#[derive(Clone, Copy)]
pub struct Grid<'a> {
    /// VaryingRow after row.
    pub cells: &'a [i32],
    /// How many make a row.
    pub stride: u32,
}

/// The side of a window that holds all the cells to be read, and is itself inside the grid.
#[derive(Clone, Copy)]
enum Reach {
    Four,
    Eight,
    Any,
}

/// The cells of a grid from a corner on, from which places are then measured.
#[derive(Clone, Copy)]
pub struct Window<'a> {
    grid: Grid<'a>,
    corner: u32,
    reach: Reach,
}

/// A window for each block of a batch, one to a lane.
#[derive(Default)]
pub struct Windows {
    corners: Lanes<i32>,
    strides: Lanes<i32>,
    /// The blocks that fit [`Reach::Four`], and those that are best read as [`Reach::Eight`].
    tight: u64,
    loose: u64,
}

impl Windows {
    /// Each has the index of its first cell, its grid's stride, and how many cells its longer side needs. At least
    /// eight rows of eight must be there.
    #[inline(always)]
    pub fn new<S: Simd>(corners: i32x16<S>, strides: i32x16<S>, sides: i32x16<S>) -> Self {
        let tight = sides.simd_le(4).to_bitmask();
        let loose = if is_one_register(sides.simd) { sides.simd_le(8).to_bitmask() & !tight } else { 0 };
        Self { corners: corners.into(), strides: strides.into(), tight, loose }
    }

    /// Calls `read` for each of the `wanted` blocks. They go in classes by size, so that no branch is in doubt.
    #[inline(always)]
    pub fn for_each<S: Simd>(&self, simd: S, cells: &[i32], wanted: u64, mut read: impl FnMut(usize, Window<'_>)) {
        // Where a texture is not magnified, most of a block's rows are new to the cache.
        let mut far = if cells.len() > CACHED_CELLS { wanted & !self.tight } else { 0 };
        // Where it is, a few of the blocks find the lines that all of them need, and that the next batch will.
        if cells.len() > CACHED_CELLS {
            for block in set_bits(wanted & self.tight & 0x8421) {
                self.fetch(simd, cells, block % LANES, -2..6);
            }
        }
        for _ in 0..FETCHED_AHEAD {
            self.fetch_next(simd, cells, &mut far);
        }
        self.each_within(simd, cells, (wanted & self.tight, Reach::Four), &mut far, &mut read);
        self.each_within(simd, cells, (wanted & self.loose, Reach::Eight), &mut far, &mut read);
        self.each_within(simd, cells, (wanted & !self.tight & !self.loose, Reach::Any), &mut far, &mut read);
    }

    #[inline(always)]
    fn each_within<S: Simd>(
        &self,
        simd: S,
        cells: &[i32],
        (blocks, reach): (u64, Reach),
        far: &mut u64,
        read: &mut impl FnMut(usize, Window<'_>),
    ) {
        for block in set_bits(blocks).map(|block| block % LANES) {
            self.fetch_next(simd, cells, far);
            let grid = Grid { cells, stride: self.strides[block] as u32 };
            read(block, Window { grid, corner: self.corners[block] as u32, reach });
        }
    }

    /// Takes the first of `blocks`, and has its window brought into the cache.
    #[inline(always)]
    fn fetch_next<S: Simd>(&self, simd: S, cells: &[i32], blocks: &mut u64) {
        if *blocks != 0 {
            self.fetch(simd, cells, blocks.trailing_zeros() as usize % LANES, 0..8);
            *blocks &= *blocks - 1;
        }
    }

    #[inline(always)]
    fn fetch<S: Simd>(&self, simd: S, cells: &[i32], block: usize, rows: Range<isize>) {
        let middle = cells.as_ptr().wrapping_add(self.corners[block] as usize + 4);
        for row in rows {
            prefetch_at(simd, middle.wrapping_offset(row * self.strides[block] as isize));
        }
    }
}

impl Window<'_> {
    /// The value at each (x, y).
    #[inline(always)]
    pub fn at<S: Simd>(self, [x, y]: [i32x16<S>; 2]) -> i32x16<S> {
        let Self { grid, corner, reach } = self;
        match reach {
            Reach::Four => lookup16(grid.four_by_four(x.simd, corner), (y << 2) + x),
            Reach::Eight => lookup64(&grid.eight_by_eight(x.simd, corner), (y << 3) + x),
            Reach::Any => {
                // In memory the places cost one load each; taking them out of a register costs two instructions.
                let places = Lanes::from(y * grid.stride as i32 + x + corner as i32);
                let places = black_box(&places);
                i32x16::from_fn(x.simd, |lane| grid.cells[places[lane] as u32 as usize])
            }
        }
    }

    /// The two by two values from each (x, y), row by row.
    #[inline(always)]
    fn squares<S: Simd>(self, [x, y]: [i32x16<S>; 2]) -> [i32x16<S>; 4] {
        let Self { grid, corner, reach } = self;
        match reach {
            Reach::Four => {
                let (window, at) = (grid.four_by_four(x.simd, corner), (y << 2) + x);
                [lookup16(window, at), lookup16(window, at + 1), lookup16(window, at + 4), lookup16(window, at + 5)]
            }
            Reach::Eight => {
                let (window, at) = (&grid.eight_by_eight(x.simd, corner), (y << 3) + x);
                [lookup64(window, at), lookup64(window, at + 1), lookup64(window, at + 8), lookup64(window, at + 9)]
            }
            Reach::Any => grid.gather_squares(y * grid.stride as i32 + x + corner as i32),
        }
    }

    /// What `mix` makes of the two by two packed pixels from each (x, y), which have `BITS` fraction bits.
    ///
    /// It gets some channels of the four as words, and the fractions of x and y times `SCALE`. Which word is which
    /// depends on the instruction set, so it must treat each by itself, and give bytes.
    #[inline(always)]
    pub fn filter<S: Simd, const BITS: u32, const SCALE: u16>(
        self,
        [x, y]: [i32x16<S>; 2],
        mix: impl Fn([u16x32<S>; 4], [u16x32<S>; 2]) -> u16x32<S>,
    ) -> i32x16<S> {
        let fraction: u16 = (1 << BITS) - 1;
        #[cfg(target_arch = "x86_64")]
        if let (fearless_simd::Level::Avx2(cpu), Reach::Four) = (x.simd.level(), self.reach) {
            use crate::simd::x86_planar as planar;
            let (simd, [red, green, blue, alpha]) = (x.simd, planar::planes(cpu, self.grid.four_rows(self.corner)));
            let x = fearless_simd::u16x16::load_array(simd, planar::words(cpu, *x));
            let y = fearless_simd::u16x16::load_array(simd, planar::words(cpu, *y));
            let places = ((y >> BITS) << 2) + (x >> BITS);
            let fractions = [(x.combine(x) & fraction) * SCALE, (y.combine(y) & fraction) * SCALE];
            let mut mixed = fractions;
            for (mixed, planes) in mixed.iter_mut().zip([[red, blue], [green, alpha]]) {
                let [a, b, c, d] = planar::squares(cpu, planes, *places);
                *mixed = mix([a.simd_into(simd), b.simd_into(simd), c.simd_into(simd), d.simd_into(simd)], fractions);
            }
            return planar::pixels(cpu, *(mixed[0] | mixed[1] << 8)).simd_into(simd);
        }
        let (fraction, twice) = (i32::from(fraction), i32::from(SCALE) * 0x1_0001);
        let fractions = [((x & fraction) * twice).bitcast(), ((y & fraction) * twice).bitcast()];
        let [a, b, c, d] = self.squares([x >> BITS, y >> BITS]);
        let [a, b, c, d]: [u16x32<S>; 4] = [a.bitcast(), b.bitcast(), c.bitcast(), d.bitcast()];
        let red_blue = mix([a & 0xFF, b & 0xFF, c & 0xFF, d & 0xFF], fractions);
        (red_blue | mix([a >> 8, b >> 8, c >> 8, d >> 8], fractions) << 8).bitcast()
    }
}

impl<'a> Grid<'a> {
    /// A window that reaches any cell from `corner` on.
    #[inline(always)]
    pub(crate) fn beyond(self, corner: u32) -> Window<'a> {
        Window { grid: self, corner, reach: Reach::Any }
    }

    /// The value at each (x, y).
    #[inline(always)]
    pub fn at<S: Simd>(self, x: i32x16<S>, y: i32x16<S>) -> i32x16<S> {
        let (window, places) = self.window(x, y, 1);
        window.at(places)
    }

    /// The two by two values from each (x, y), row by row.
    #[inline(always)]
    pub fn squares<S: Simd>(self, x: i32x16<S>, y: i32x16<S>) -> [i32x16<S>; 4] {
        let (window, places) = self.window(x, y, 2);
        window.squares(places)
    }

    /// A window for `taps` by `taps` values from each (x, y), and those places within it. A flat surface has its
    /// least coordinates at a corner of the block; if not, no small window holds them all.
    #[inline(always)]
    pub fn window<S: Simd>(self, x: i32x16<S>, y: i32x16<S>, taps: u32) -> (Window<'a>, [i32x16<S>; 2]) {
        let (left, top) = (x[0].min(x[3]).min(x[12]).min(x[15]), y[0].min(y[3]).min(y[12]).min(y[15]));
        let (corner, places) = (top as u32 * self.stride + left as u32, [x - left, y - top]);
        let span = places[0].cast_unsigned().max(places[1].cast_unsigned());
        let has_room = self.has_room(corner);
        if has_room && span.simd_le(4 - taps).all_true() {
            (Window { grid: self, corner, reach: Reach::Four }, places)
        } else if has_room && is_one_register(x.simd) && span.simd_le(8 - taps).all_true() {
            (Window { grid: self, corner, reach: Reach::Eight }, places)
        } else {
            (self.beyond(0), [x, y])
        }
    }

    /// Whether eight rows of eight follow. Knowing so, the compiler drops the check on each row.
    #[inline(always)]
    fn has_room(self, corner: u32) -> bool {
        self.index(corner, 7) + 8 <= self.cells.len()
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
    fn four_rows(self, corner: u32) -> [[i32; 4]; 4] {
        assert!(self.has_room(corner));
        [self.row(corner, 0), self.row(corner, 1), self.row(corner, 2), self.row(corner, 3)]
    }

    #[inline(always)]
    fn four_by_four<S: Simd>(self, simd: S, corner: u32) -> i32x16<S> {
        let [a, b, c, d] = self.four_rows(corner);
        let top = i32x4::load_array(simd, a).combine(i32x4::load_array(simd, b));
        top.combine(i32x4::load_array(simd, c).combine(i32x4::load_array(simd, d)))
    }

    #[inline(always)]
    fn eight_by_eight<S: Simd>(self, simd: S, corner: u32) -> [Lanes<i32>; 4] {
        assert!(self.has_room(corner));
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
