//! A whole buffer, kept tile by tile.

use fearless_simd::{i32x16, mask32x16, prelude::*};
use rastrum_raster::simd::{LANES, narrow_words, widen_words};
use rastrum_raster::{BLOCK, TILE, TILE_BLOCKS, Viewport};

/// A 16-bit value for each pixel of a block.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Block([u16; LANES]);

/// The same for a tile.
pub type Blocks = [Block; TILE_BLOCKS];

impl Block {
    /// The low 16 bits of `values`.
    #[inline(always)]
    pub fn new<S: Simd>(values: i32x16<S>) -> Self {
        let mut block = Self::default();
        block.store(values, mask32x16::splat(values.simd, true));
        block
    }

    /// The values, with 32 bits of room.
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> i32x16<S> {
        widen_words(simd, &self.0)
    }

    /// Takes the low 16 bits of the `kept` of `values`.
    #[inline(always)]
    pub fn store<S: Simd>(&mut self, values: i32x16<S>, kept: mask32x16<S>) {
        narrow_words(values, kept, &mut self.0);
    }
}

pub(crate) struct Screen {
    pub tiles: Vec<Blocks>,
    viewport: Viewport,
}

impl Screen {
    pub fn new(viewport: Viewport) -> Self {
        Self { tiles: vec![[Block::default(); TILE_BLOCKS]; viewport.tiles().iter().product()], viewport }
    }

    /// The tiles that row `y` crosses, its first block in each, and its row within a block.
    fn locate(&self, y: usize) -> (std::ops::Range<usize>, usize, usize) {
        let across = self.viewport.tiles()[0];
        (y / TILE * across..(y / TILE + 1) * across, y % TILE / BLOCK * LANES, y % BLOCK)
    }

    pub fn read_row(&self, y: usize, row: &mut [u16]) {
        let (tiles, first, within) = self.locate(y);
        for (tile, row) in self.tiles[tiles].iter().zip(row.chunks_mut(TILE)) {
            let stored: [[u16; BLOCK]; LANES] =
                std::array::from_fn(|block| tile[first + block].0.as_chunks().0[within]);
            row.copy_from_slice(&stored.as_flattened()[..row.len()]);
        }
    }

    pub fn write_row(&mut self, y: usize, row: &[u16]) {
        let (tiles, first, within) = self.locate(y);
        for (tile, row) in self.tiles[tiles].iter_mut().zip(row.chunks(TILE)) {
            for (block, values) in tile[first..].iter_mut().zip(row.chunks(BLOCK)) {
                block.0[within * BLOCK..][..values.len()].copy_from_slice(values);
            }
        }
    }

    pub fn turn_upside_down(&mut self) {
        let (width, height) = (self.viewport.width as usize, self.viewport.height as usize);
        let (mut upper, mut lower) = (vec![0; width], vec![0; width]);
        for y in 0..height / 2 {
            self.read_row(y, &mut upper);
            self.read_row(height - 1 - y, &mut lower);
            self.write_row(y, &lower);
            self.write_row(height - 1 - y, &upper);
        }
    }
}
