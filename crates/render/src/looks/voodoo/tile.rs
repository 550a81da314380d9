//! One tile of the board's 16-bit frame buffer, from the picture's background to its finished rows.

use fearless_simd::{i32x16, mask32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::simd::{InstructionSet, LANES, Lanes, boxed_array, fill};
use rastrum_raster::tile::copy_rows;
use rastrum_raster::{BLOCK, TILE_BLOCKS};
use rastrum_voodoo::Dither;
use rastrum_voodoo::pipeline::{Block, Blocks, Source, Target, Worker, dithered, widened};

/// What all tiles of a frame share.
pub(super) struct TileInputs<'a> {
    pub instructions: InstructionSet,
    pub source: &'a Source<'a>,
    /// With `None`, a tile starts from what the picture holds.
    pub clear_color: Option<[u8; 4]>,
    pub clear_depth: u16,
}

/// One thread's working memory.
pub(super) struct BoardTile {
    worker: Worker,
    /// Dithered RGB565.
    color: Box<Blocks>,
    depth: Box<Blocks>,
    /// RGBA8: first the background, and then the finished pixels.
    pixels: Box<[Lanes<i32>; TILE_BLOCKS]>,
}

impl Default for BoardTile {
    fn default() -> Self {
        Self {
            worker: Worker::default(),
            color: boxed_array(Block::default()),
            depth: boxed_array(Block::default()),
            pixels: boxed_array(Lanes::default()),
        }
    }
}

impl BoardTile {
    /// Draws the tile whose column and row are `position` into its `rows`, and returns whether anything was drawn.
    /// Pixels that nothing covers keep the background's exact colour, without dither.
    #[simd]
    pub fn draw<S: Simd>(
        &mut self,
        simd: S,
        inputs: &TileInputs,
        position: [usize; 2],
        rows: &mut [&mut [[u8; 4]]],
    ) -> bool {
        let clear_color = i32x16::splat(simd, i32::from_le_bytes(inputs.clear_color.unwrap_or_default()));
        fill(&mut *self.depth, Block::new(i32x16::splat(simd, inputs.clear_depth.into())));
        if inputs.clear_color.is_some() {
            fill(&mut *self.color, Block::new(dithered(clear_color, Dither::FourByFour)));
        } else {
            self.load_background(simd, rows);
        }

        let target = &mut Target { rows, ..Target::new(position, &mut self.color, &mut self.depth) };
        let any_drawn = self.worker.draw(inputs.instructions, inputs.source, target);

        for ((pixels, color), &written) in self.pixels.iter_mut().zip(&*target.color).zip(&target.written) {
            let background = if inputs.clear_color.is_some() { clear_color } else { pixels.load(simd) };
            let is_written = mask32x16::from_bitmask(simd, written.into());
            *pixels = is_written.select(widened(color.load(simd)), background).into();
        }
        for (rows, blocks) in rows.chunks_mut(BLOCK).zip(self.pixels.as_chunks().0) {
            copy_rows(simd, blocks, rows);
        }
        any_drawn
    }

    #[inline(always)]
    fn load_background<S: Simd>(&mut self, simd: S, rows: &[&mut [[u8; 4]]]) {
        for (y, row) in rows.iter().enumerate() {
            for (x, &pixel) in row.iter().enumerate() {
                let block = y / BLOCK * LANES + x / BLOCK;
                self.pixels[block][y % BLOCK * BLOCK + x % BLOCK] = i32::from_le_bytes(pixel);
            }
        }
        for (color, background) in self.color.iter_mut().zip(&*self.pixels) {
            *color = Block::new(dithered(background.load(simd), Dither::FourByFour));
        }
    }
}
