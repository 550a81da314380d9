//! A buffer as the pipeline draws into it: tile by tile, and in a tile block by block.

use std::ops::Range;

use rastrum_raster::{BLOCK, TILE, TILE_BLOCKS};

use crate::framebuffer::area::Area;
use crate::framebuffer::block::{Block, Blocks};

/// Blocks along a side of a tile.
const BLOCKS_ACROSS: usize = TILE / BLOCK;

/// One buffer's tiles, row by row.
pub(super) struct Tiles {
    tiles: Vec<Blocks>,
    across: usize,
}

impl Tiles {
    /// Tiles of zeroes, over a screen of this size.
    pub fn new(size: [u32; 2]) -> Self {
        let places = Area::whole(size).in_cells(TILE as u32);
        Self { tiles: vec![[Block::default(); TILE_BLOCKS]; places.count()], across: places.columns().len() }
    }

    pub fn count(&self) -> usize {
        self.tiles.len()
    }

    /// The number of the tile at a column and row.
    #[inline]
    pub fn index(&self, [column, row]: [usize; 2]) -> usize {
        row * self.across + column
    }

    /// The column and row of a tile's number.
    pub fn place(&self, index: usize) -> [usize; 2] {
        [index % self.across, index / self.across]
    }

    /// Some whole `rows` of tiles.
    pub fn rows_mut(&mut self, rows: Range<usize>) -> std::slice::ChunksExactMut<'_, Blocks> {
        self.tiles[rows.start * self.across..rows.end * self.across].chunks_exact_mut(self.across)
    }

    /// Copies out the pixels from an x and a y. They must all be in one tile.
    #[inline]
    pub fn read(&self, [x, y]: [usize; 2], values: &mut [u16]) {
        let blocks = &self.tiles[self.index([x / TILE, y / TILE])][blocks_from([x, y])];
        let (head, rest) = values.split_at_mut(pixels_to_next_block(x).min(values.len()));
        let (whole, tail) = rest.as_chunks_mut::<BLOCK>();
        for (column, value) in (x % BLOCK..BLOCK).zip(head) {
            *value = blocks[0].row(y % BLOCK)[column];
        }
        let (whole_blocks, later_blocks) = blocks[usize::from(x % BLOCK != 0)..].split_at(whole.len());
        for (block, values) in whole_blocks.iter().zip(whole) {
            *values = block.row(y % BLOCK);
        }
        for (column, value) in (0..BLOCK).zip(tail) {
            *value = later_blocks[0].row(y % BLOCK)[column];
        }
    }

    /// Overwrites the pixels from an x and a y. They must all be in one tile.
    #[inline]
    pub fn write(&mut self, [x, y]: [usize; 2], values: &[u16]) {
        let index = self.index([x / TILE, y / TILE]);
        let blocks = &mut self.tiles[index][blocks_from([x, y])];
        let (head, rest) = values.split_at(pixels_to_next_block(x).min(values.len()));
        let (whole, tail) = rest.as_chunks::<BLOCK>();
        for (column, &value) in (x % BLOCK..BLOCK).zip(head) {
            blocks[0].row_mut(y % BLOCK)[column] = value;
        }
        let (whole_blocks, later_blocks) = blocks[usize::from(x % BLOCK != 0)..].split_at_mut(whole.len());
        for (block, &values) in whole_blocks.iter_mut().zip(whole) {
            *block.row_mut(y % BLOCK) = values;
        }
        for (column, &value) in (0..BLOCK).zip(tail) {
            later_blocks[0].row_mut(y % BLOCK)[column] = value;
        }
    }
}

/// In a pixel's tile, its block and those to the right of that.
#[inline]
fn blocks_from([x, y]: [usize; 2]) -> Range<usize> {
    let first_of_row = y % TILE / BLOCK * BLOCKS_ACROSS;
    first_of_row + x % TILE / BLOCK..first_of_row + BLOCKS_ACROSS
}

#[inline]
fn pixels_to_next_block(x: usize) -> usize {
    x.next_multiple_of(BLOCK) - x
}
