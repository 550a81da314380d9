//! A whole buffer, kept tile by tile.

use rastrum_raster::{BLOCK, LANES, Lanes, TILE, TILE_BLOCKS, Viewport};

use crate::tile::Blocks;

pub(crate) struct Screen {
    pub tiles: Vec<Blocks>,
    viewport: Viewport,
}

impl Screen {
    pub fn new(viewport: Viewport) -> Self {
        Self { tiles: vec![[Lanes::default(); TILE_BLOCKS]; viewport.tiles().iter().product()], viewport }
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
                std::array::from_fn(|block| tile[first + block].as_chunks().0[within].map(|value| value as u16));
            row.copy_from_slice(&stored.as_flattened()[..row.len()]);
        }
    }

    pub fn write_row(&mut self, y: usize, row: &[u16]) {
        let (tiles, first, within) = self.locate(y);
        for (tile, row) in self.tiles[tiles].iter_mut().zip(row.chunks(TILE)) {
            for (block, values) in tile[first..].iter_mut().zip(row.chunks(BLOCK)) {
                block[within * BLOCK..].iter_mut().zip(values).for_each(|(stored, &value)| *stored = value.into());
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
