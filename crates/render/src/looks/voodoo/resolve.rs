//! A tile of the board's frame buffer, from the picture's background to its rows.

use fearless_simd::{i32x16, mask32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::simd::{InstructionSet, LANES, Lanes, boxed_array, fill};
use rastrum_raster::tile::copy_rows;
use rastrum_raster::{BLOCK, TILE_BLOCKS};
use rastrum_voodoo::Dither;
use rastrum_voodoo::pipeline::{Block, Blocks, Source, Target, Worker, dithered, widened};

/// One thread's memory.
pub(super) struct Scratch {
    worker: Worker,
    /// The colours and the depths.
    buffers: Box<[Blocks; 2]>,
    /// What lies behind, and then the finished pixels.
    pixels: Box<[Lanes<i32>; TILE_BLOCKS]>,
}

impl Default for Scratch {
    fn default() -> Self {
        let (buffers, pixels) = (boxed_array([Block::default(); TILE_BLOCKS]), boxed_array(Lanes::default()));
        Self { worker: Worker::default(), buffers, pixels }
    }
}

impl Scratch {
    /// Draws over `background`, or with none over `rows`. What nothing covers stays exactly as it is.
    #[simd]
    pub fn draw<S: Simd>(
        &mut self,
        simd: S,
        (set, source): (InstructionSet, &Source<'_>),
        (background, farthest): (Option<[u8; 4]>, u16),
        place: [usize; 2],
        rows: &mut [&mut [[u8; 4]]],
    ) -> bool {
        let ([color, aux], plain) =
            (&mut *self.buffers, i32x16::splat(simd, i32::from_le_bytes(background.unwrap_or_default())));
        fill(aux, Block::new(i32x16::splat(simd, farthest.into())));
        fill(color, Block::new(dithered(plain, Dither::FourByFour)));
        if background.is_none() {
            for (y, row) in rows.iter().enumerate() {
                for (x, &pixel) in row.iter().enumerate() {
                    self.pixels[y / BLOCK * LANES + x / BLOCK][y % BLOCK * BLOCK + x % BLOCK] =
                        i32::from_le_bytes(pixel);
                }
            }
            for (color, behind) in color.iter_mut().zip(&*self.pixels) {
                *color = Block::new(dithered(behind.load(simd), Dither::FourByFour));
            }
        }

        let target = &mut Target { rows, ..Target::new(place, color, aux) };
        let any_drawn = self.worker.draw(set, source, target);
        for ((pixels, color), &written) in self.pixels.iter_mut().zip(&*target.color).zip(&target.written) {
            let behind = if background.is_some() { plain } else { pixels.load(simd) };
            *pixels = mask32x16::from_bitmask(simd, written.into()).select(widened(color.load(simd)), behind).into();
        }
        for (rows, blocks) in rows.chunks_mut(BLOCK).zip(self.pixels.as_chunks().0) {
            copy_rows(simd, blocks, rows);
        }
        any_drawn
    }
}
