//! A tile's visibility buffer: the depth and the number of the nearest point at each sample.
//!
//! The samples of a row of pixels lie side by side, so one vector tests three pixels of a square under MSAA, and
//! sixteen without it. Under MSAA a pixel's centre counts as a fifth sample, since AOVs use it.

use fearless_simd::{i32x16, prelude::*, u32x16};
use fearless_simd_macros::simd;

use crate::points::grid::{Point, TileGrid};
use crate::screen::{HALF_PIXEL, MSAA_SAMPLES, SAMPLES_AND_CENTRE, SUBPIXELS, TILE, sample_offset};
use crate::simd::lanes::{LANES, Lanes};

/// One thread's buffer, which serves a tile at a time.
#[derive(Default)]
pub(super) struct NearestPoints {
    layout: Layout,
    /// As [`Point::depth`], or zero where nothing is drawn.
    depths: Vec<u32>,
    numbers: Vec<u32>,
}

/// Where the samples of a tile and its apron are, in the buffer and on the screen.
#[derive(Clone, Copy, Default)]
struct Layout {
    /// The x and the y of each lane's sample, in subpixels from the top left corner of the first lane's pixel.
    sample_positions: [Lanes<i32>; 2],
    samples_per_pixel: usize,
    samples_per_row: usize,
    pixels_per_vector: usize,
    /// A square's side, in subpixels.
    side: i32,
    /// The most pixels that a square touches along either axis.
    pixel_span: usize,
}

impl Layout {
    fn new(grid: &TileGrid) -> Self {
        let multisample = grid.viewport.multisample;
        let samples_per_pixel = if multisample { SAMPLES_AND_CENTRE } else { 1 };
        let position = |lane: usize| {
            let [x, y] = if multisample { sample_offset::<MSAA_SAMPLES>(lane % samples_per_pixel) } else { [0, 0] };
            [(lane / samples_per_pixel) as i32 * SUBPIXELS + HALF_PIXEL + x, HALF_PIXEL + y]
        };
        Self {
            sample_positions: [0, 1].map(|axis| Lanes(std::array::from_fn(|lane| position(lane)[axis]))),
            samples_per_pixel,
            // With room for a vector to overrun, so that no two rows' stores overlap.
            samples_per_row: (TILE + grid.apron) * samples_per_pixel + LANES,
            pixels_per_vector: LANES / samples_per_pixel,
            side: 2 * grid.radius,
            pixel_span: grid.apron + 1,
        }
    }
}

impl NearestPoints {
    /// Makes the buffer suit the tiles of `grid`.
    pub fn resize(&mut self, grid: &TileGrid) {
        self.layout = Layout::new(grid);
        let length = self.layout.samples_per_row * (TILE + grid.apron);
        self.depths.resize(length, 0);
        self.numbers.resize(length, 0);
    }

    pub fn clear(&mut self) {
        self.depths.fill(0);
        self.numbers.fill(0);
    }

    /// Draws `points`, which are numbered from `first_number`, above all drawn before. Of two equal depths the first
    /// drawn wins. Testing before storing measured no faster, even where nine points in ten win nothing.
    #[inline(never)]
    #[simd]
    pub fn draw<S: Simd>(&mut self, simd: S, points: &[Point], first_number: usize) {
        let Layout { samples_per_pixel, samples_per_row, side, pixel_span, pixels_per_vector, .. } = self.layout;
        let sample_x = self.layout.sample_positions[0].load(simd);
        let sample_y = self.layout.sample_positions[1].load(simd);
        let depths = &mut self.depths[..];
        let numbers = &mut self.numbers[..depths.len()];

        for (point, number) in points.iter().zip(first_number as u32..) {
            let [left, top] = [point.corner as usize & 0xFFFF, point.corner as usize >> 16];
            let subpixels = SUBPIXELS as usize;
            let first_sample = top / subpixels * samples_per_row + left / subpixels * samples_per_pixel;
            let depth = u32x16::splat(simd, point.depth);
            let number = u32x16::splat(simd, number);

            let mut column = 0;
            while column < pixel_span {
                let from_left = sample_x + ((column * subpixels) as i32 - (left % subpixels) as i32);
                let from_top = sample_y - (top % subpixels) as i32;
                let first_sample = first_sample + column * samples_per_pixel;
                let depth = where_covered(depth, from_left, side);
                for row in 0..pixel_span {
                    let start = first_sample + row * samples_per_row;
                    let nearest_depths = &mut depths[start..][..LANES];
                    let nearest_numbers = &mut numbers[start..][..LANES];
                    let old_depth = u32x16::from_slice(simd, nearest_depths);
                    let old_number = u32x16::from_slice(simd, nearest_numbers);
                    let new_depth = where_covered(depth, from_top + row as i32 * SUBPIXELS, side).max(old_depth);
                    new_depth.store_slice(nearest_depths);
                    // Numbers rise, so a maximum does for a select, which would become AVX2's slow masked store.
                    let won = new_depth.simd_eq(old_depth).select(u32x16::splat(simd, 0), number);
                    won.max(old_number).store_slice(nearest_numbers);
                }
                column += pixels_per_vector;
            }
        }
    }

    /// Sets `is_visible` for the number of each point that is the nearest at some sample.
    pub fn mark_visible(&self, is_visible: &mut [bool]) {
        for (&depth, &number) in self.depths.iter().zip(&self.numbers) {
            is_visible[number as usize] |= depth != 0;
        }
    }
}

/// `depth` in the lanes whose `distances` from a square's left or top side are within it by the top-left rule, and
/// elsewhere zero.
#[inline(always)]
fn where_covered<S: Simd>(depth: u32x16<S>, distances: i32x16<S>, side: i32) -> u32x16<S> {
    let is_outside = (distances | (-distances + (side - 1))) >> 31_u32;
    depth & !is_outside.bitcast::<u32x16<S>>()
}
