//! What is chosen when a screen is opened.

use std::ops::RangeInclusive;

/// The longest side of a screen: the board's 12.4 coordinates end here.
const MAX_SIDE: u32 = 2048;
const COLOR_BUFFERS: RangeInclusive<usize> = 2..=3;

/// The most pixels that are drawn along each side of one of the program's.
pub const MAX_MAGNIFICATION: u32 = 4;

/// The size and the number of a board's buffers.
#[derive(Clone, Copy, Debug)]
pub struct BufferConfig {
    /// The width and height that the program works with, each from 1 to 2,048.
    pub size: [u32; 2],
    /// How many pixels are drawn along each side of one of the program's, from 1 to [`MAX_MAGNIFICATION`].
    pub magnification: u32,
    /// 2 or 3.
    pub color_buffers: usize,
}

impl BufferConfig {
    /// The width and height at which primitives are drawn.
    pub fn drawn_size(self) -> [u32; 2] {
        self.size.map(|side| side * self.magnification)
    }

    pub(super) fn is_valid(self) -> bool {
        self.size.iter().all(|side| (1..=MAX_SIDE).contains(side))
            && (1..=MAX_MAGNIFICATION).contains(&self.magnification)
            && COLOR_BUFFERS.contains(&self.color_buffers)
    }
}
