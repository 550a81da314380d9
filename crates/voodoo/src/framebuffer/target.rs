//! The tile that a thread draws into, and the clip window as that tile sees it.

use fearless_simd::{i32x16, mask32x16, prelude::*};
use rastrum_raster::{TILE, TILE_BLOCKS, block_pixels};

use crate::framebuffer::block::Blocks;

/// A tile of the frame buffer.
pub struct Target<'a> {
    /// The tile's column and row.
    pub place: [usize; 2],
    /// The colour buffer, in RGB 565.
    pub color: &'a mut Blocks,
    /// The depth or the alpha buffer.
    pub aux: &'a mut Blocks,
    /// For each block, a bit for each pixel whose colour has been written.
    pub written: [u16; TILE_BLOCKS],
    /// Where the caller will put the finished pixels, if anywhere. They are prefetched while the tile is shaded.
    pub rows: &'a [&'a mut [[u8; 4]]],
}

impl<'a> Target<'a> {
    /// The tile at a column and row, with nothing written yet and no rows to prefetch.
    pub fn new(place: [usize; 2], color: &'a mut Blocks, aux: &'a mut Blocks) -> Self {
        Self { place, color, aux, written: [0; _], rows: &[] }
    }

    /// Stores the RGB 565 `pixels` of one block in the lanes of `mask`.
    #[inline(always)]
    pub(crate) fn write_color<S: Simd>(&mut self, block: u8, pixels: i32x16<S>, mask: mask32x16<S>) {
        self.color[usize::from(block)].store(pixels, mask);
        self.written[usize::from(block)] |= mask.to_bitmask() as u16;
    }

    /// The x and y on the screen of the tile's first pixel.
    pub(crate) fn corner(&self) -> [f32; 2] {
        self.place.map(|tiles| (tiles * TILE) as f32)
    }

    /// The scissor test for a [clip window](crate::State::clip), unless the whole tile is inside the window.
    pub(crate) fn scissor(&self, [min_x, min_y, max_x, max_y]: [u16; 4]) -> Option<Scissor> {
        let [x, y] = self.corner();
        let scissor = Scissor {
            min_x: f32::from(min_x) - x,
            min_y: f32::from(min_y) - y,
            max_x: f32::from(max_x) - x,
            max_y: f32::from(max_y) - y,
        };
        let cuts_tile = scissor.min_x.max(scissor.min_y) > 0.0 || scissor.max_x.min(scissor.max_y) < TILE as f32;
        cuts_tile.then_some(scissor)
    }
}

/// A clip window, in pixels from a tile's corner. The two maxima are outside it.
#[derive(Clone, Copy)]
pub(crate) struct Scissor {
    min_x: f32,
    min_y: f32,
    max_x: f32,
    max_y: f32,
}

impl Scissor {
    /// The pixels of a block that are inside the window.
    #[inline(always)]
    pub fn test<S: Simd>(self, simd: S, block: usize) -> mask32x16<S> {
        let [x, y] = block_pixels(simd, block);
        x.simd_ge(self.min_x) & y.simd_ge(self.min_y) & x.simd_lt(self.max_x) & y.simd_lt(self.max_y)
    }
}
