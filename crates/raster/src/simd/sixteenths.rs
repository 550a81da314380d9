//! Bilinear filtering with weights in sixteenths, as the Voodoo has it. The sums are exact, and are rounded down.

use fearless_simd::{i32x16, prelude::*, u16x32};

use crate::simd::gather::{Grid, Window, WindowSize, filter_squares};
use crate::simd::lanes::Lanes;
#[cfg(target_arch = "x86_64")]
use crate::simd::x86_pairs;

/// The fraction bits of a position.
const BITS: u32 = 4;

impl Window<'_> {
    /// Filters the 2x2 packed pixels from each (x, y), which are in sixteenths. Two more cells must follow them.
    #[inline(always)]
    pub fn filter_sixteenths<S: Simd>(self, [x, y]: [i32x16<S>; 2]) -> i32x16<S> {
        if let WindowSize::Unbounded = self.size {
            return self.grid.filter_sixteenths(&self.indices([x >> BITS, y >> BITS]).into(), [x, y]);
        }
        self.filter::<S, BITS, 1>(
            [x, y],
            #[inline(always)]
            |taps, fractions| mix(taps, fractions),
        )
    }
}

impl Grid<'_> {
    /// [`Window::filter_sixteenths`] from the cell at each of `indices`. Only the fraction bits of x and y count.
    #[inline(always)]
    pub fn filter_sixteenths<S: Simd>(self, indices: &Lanes<i32>, [x, y]: [i32x16<S>; 2]) -> i32x16<S> {
        #[cfg(target_arch = "x86_64")]
        if let fearless_simd::Level::Avx2(cpu) = x.simd.level() {
            return x86_pairs::filter(cpu, self, indices, [x & 15, y & 15]);
        }
        filter_sixteenths(self.gather_squares(indices.load(x.simd)), [x, y])
    }
}

/// [`Window::filter_sixteenths`] for 2x2 packed pixels that have been read, row by row.
#[inline(always)]
pub fn filter_sixteenths<S: Simd>(squares: [i32x16<S>; 4], position: [i32x16<S>; 2]) -> i32x16<S> {
    let [red_blue, green_alpha] = filter_squares::<S, BITS, 1>(
        squares,
        position,
        #[inline(always)]
        |taps, fractions, _| mix(taps, fractions),
    );
    (red_blue | green_alpha << 8).bitcast()
}

#[inline(always)]
fn mix<S: Simd>(taps: [u16x32<S>; 4], [x_fraction, y_fraction]: [u16x32<S>; 2]) -> u16x32<S> {
    let [top_left, top_right, bottom_left, bottom_right] = taps;
    // The weighted sum just fits 16 bits.
    let top = (top_left << BITS) + (top_right - top_left) * x_fraction;
    let bottom = (bottom_left << BITS) + (bottom_right - bottom_left) * x_fraction;
    ((top << BITS) + (bottom - top) * y_fraction) >> (2 * BITS)
}
