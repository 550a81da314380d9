//! A tile of the board's frame buffer, from the picture's background to its rows.

use fearless_simd::{i32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::{BLOCK, InstructionSet, LANES, Lanes, TILE_BLOCKS, copy_rows, fill};
use rastrum_voodoo::Dither;
use rastrum_voodoo::pipeline::{Blocks, Source, Target, Worker, dithered, widened};

/// Set in a colour that nothing has been drawn over, where the board has no bit and so ignores it.
const UNTOUCHED: i32 = 1 << 16;

/// One thread's memory.
pub(super) struct Scratch {
    worker: Worker,
    /// The colours, the depths and what lies behind.
    buffers: Box<[Blocks; 3]>,
}

impl Default for Scratch {
    fn default() -> Self {
        Self { worker: Worker::default(), buffers: Box::new([[Lanes::default(); TILE_BLOCKS]; 3]) }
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
        let ([color, aux, behind], plain) =
            (&mut *self.buffers, i32x16::splat(simd, i32::from_le_bytes(background.unwrap_or_default())));
        fill(aux, i32x16::splat(simd, farthest.into()));
        fill(color, dithered(plain, Dither::FourByFour) | UNTOUCHED);
        if background.is_none() {
            for (y, row) in rows.iter().enumerate() {
                for (x, &pixel) in row.iter().enumerate() {
                    behind[y / BLOCK * LANES + x / BLOCK][y % BLOCK * BLOCK + x % BLOCK] = i32::from_le_bytes(pixel);
                }
            }
            for (color, behind) in color.iter_mut().zip(&*behind) {
                *color = (dithered(behind.load(simd), Dither::FourByFour) | UNTOUCHED).into();
            }
        }

        let any_drawn = self.worker.draw(set, source, &mut Target { place, color, aux });
        for (color, behind) in color.iter_mut().zip(&*behind) {
            let (stored, behind) = (color.load(simd), if background.is_some() { plain } else { behind.load(simd) });
            *color = stored.simd_ge(UNTOUCHED).select(behind, widened(stored)).into();
        }
        for (rows, blocks) in rows.chunks_mut(BLOCK).zip(color.as_chunks().0) {
            copy_rows(simd, blocks, rows);
        }
        any_drawn
    }
}
