//! A buffer as a program sees it through a lock: row after row.

use std::ops::Range;

use crate::color::rgb565::swap_red_and_blue;
use crate::framebuffer::area::row_from;
use crate::state::modes::Origin;

/// Programs assume this many pixels from one row to the next.
const MIN_STRIDE: usize = 1024;

/// The pixels from one row of a lock to the next, on a screen of this width.
pub fn lock_stride(width: u32) -> usize {
    (width as usize).next_power_of_two().max(MIN_STRIDE)
}

/// The choices that a lock has in how the buffer's own 16-bit values appear.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct RowLayout {
    /// Where the first row is.
    pub origin: Origin,
    /// Whether red and blue have changed places.
    pub is_blue_first: bool,
}

impl RowLayout {
    /// From RGB 565 to the layout's order of channels, or back.
    #[inline]
    pub fn reorder(self, values: &mut [u16]) {
        if self.is_blue_first {
            for value in values {
                *value = swap_red_and_blue(*value);
            }
        }
    }
}

/// The memory of one buffer's rows. It never moves, since programs keep its address.
pub(super) struct Rows {
    pub layout: RowLayout,
    pub values: Vec<u16>,
    stride: usize,
    height: u32,
}

impl Rows {
    /// Rows of zeroes, whose pages cost nothing until they are used.
    pub fn new([width, height]: [u32; 2]) -> Self {
        let stride = lock_stride(width);
        // An emulator keeps one pointer to a buffer, so the stores of a 32-bit lock may come through a read lock's.
        let values = vec![0; 2 * stride * height as usize];
        Self { layout: RowLayout { origin: Origin::UpperLeft, is_blue_first: false }, values, stride, height }
    }

    /// Copies out the pixels from an x and a y, counted from the top.
    #[inline]
    pub fn read(&self, start: [usize; 2], values: &mut [u16]) {
        values.copy_from_slice(&self.values[self.span(start, values.len())]);
        self.layout.reorder(values);
    }

    /// Overwrites the pixels from an x and a y, counted from the top.
    #[inline]
    pub fn write(&mut self, start: [usize; 2], values: &[u16]) {
        let span = self.span(start, values.len());
        let stored = &mut self.values[span];
        stored.copy_from_slice(values);
        self.layout.reorder(stored);
    }

    #[inline]
    fn span(&self, [x, y]: [usize; 2], length: usize) -> Range<usize> {
        let start = row_from(self.layout.origin, self.height, y) * self.stride + x;
        start..start + length
    }
}
