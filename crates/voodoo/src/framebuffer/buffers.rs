//! A board's three whole buffers, and access to them by rows.

use std::ops::Range;

use rastrum_raster::{BLOCK, TILE, TILE_BLOCKS, Viewport};

use crate::framebuffer::block::{Block, Blocks};
use crate::framebuffer::target::Target;
use crate::state::modes::{Buffer, Origin};

/// Blocks along a side of a tile.
const BLOCKS_ACROSS: usize = TILE / BLOCK;

/// The front, the back and the aux buffer.
///
/// Stored rows count from the current origin, so that the rasteriser's fill rule needs no second, mirrored form.
pub(crate) struct FrameBuffer {
    front: TiledBuffer,
    back: TiledBuffer,
    aux: TiledBuffer,
    viewport: Viewport,
    origin: Origin,
}

impl FrameBuffer {
    /// Buffers of zeroes, with the origin at the upper left.
    pub fn new(viewport: Viewport) -> Self {
        Self {
            front: TiledBuffer::new(viewport),
            back: TiledBuffer::new(viewport),
            aux: TiledBuffer::new(viewport),
            viewport,
            origin: Origin::UpperLeft,
        }
    }

    pub fn origin(&self) -> Origin {
        self.origin
    }

    /// Reorders the stored rows for `origin`. The picture stays as it is.
    pub fn set_origin(&mut self, origin: Origin) {
        if origin != self.origin {
            for buffer in [&mut self.front, &mut self.back, &mut self.aux] {
                buffer.flip_vertically(self.viewport);
            }
            self.origin = origin;
        }
    }

    /// Exchanges the front and the back buffer.
    pub fn swap(&mut self) {
        std::mem::swap(&mut self.front, &mut self.back);
    }

    /// Every tile of the front buffer if `color` names it, or else of the back buffer, with the aux buffer's.
    pub fn tiles(&mut self, color: Buffer) -> impl DoubleEndedIterator<Item = Target<'_>> + Send {
        let color = if color == Buffer::Front { &mut self.front } else { &mut self.back };
        let across = color.tiles_across;
        let tiles = color.tiles.iter_mut().zip(&mut self.aux.tiles).enumerate();
        tiles.map(move |(index, (color, aux))| Target::new([index % across, index / across], color, aux))
    }

    /// Copies the start of row `y`, counted from the top. What lies off the screen is left alone.
    pub fn read_row(&mut self, buffer: Buffer, y: u32, row: &mut [u16]) {
        if let Some(y) = self.stored_row(y) {
            let length = row.len().min(self.viewport.width as usize);
            self.buffer(buffer).read_row(y, &mut row[..length]);
        }
    }

    /// Overwrites the start of row `y`, counted from the top. What lies off the screen is ignored.
    pub fn write_row(&mut self, buffer: Buffer, y: u32, row: &[u16]) {
        if let Some(y) = self.stored_row(y) {
            let length = row.len().min(self.viewport.width as usize);
            self.buffer(buffer).write_row(y, &row[..length]);
        }
    }

    fn buffer(&mut self, buffer: Buffer) -> &mut TiledBuffer {
        match buffer {
            Buffer::Front => &mut self.front,
            Buffer::Back => &mut self.back,
            Buffer::Aux => &mut self.aux,
        }
    }

    fn stored_row(&self, from_top: u32) -> Option<usize> {
        let from_bottom = (self.viewport.height - 1).checked_sub(from_top)?;
        match self.origin {
            Origin::UpperLeft => Some(from_top as usize),
            Origin::LowerLeft => Some(from_bottom as usize),
        }
    }
}

/// One buffer, tile by tile.
struct TiledBuffer {
    tiles: Vec<Blocks>,
    tiles_across: usize,
}

/// Where a row of pixels is stored.
struct RowAddress {
    /// The tiles that the row crosses.
    tiles: Range<usize>,
    /// The row's first block in each of those tiles.
    first_block: usize,
    y_in_block: usize,
}

impl TiledBuffer {
    fn new(viewport: Viewport) -> Self {
        let [across, down] = viewport.tiles();
        Self { tiles: vec![[Block::default(); TILE_BLOCKS]; across * down], tiles_across: across }
    }

    fn address(&self, y: usize) -> RowAddress {
        let first_tile = y / TILE * self.tiles_across;
        RowAddress {
            tiles: first_tile..first_tile + self.tiles_across,
            first_block: y % TILE / BLOCK * BLOCKS_ACROSS,
            y_in_block: y % BLOCK,
        }
    }

    fn read_row(&self, y: usize, row: &mut [u16]) {
        let RowAddress { tiles, first_block, y_in_block } = self.address(y);
        for (tile, span) in self.tiles[tiles].iter().zip(row.chunks_mut(TILE)) {
            let stored: [_; BLOCKS_ACROSS] = std::array::from_fn(|block| tile[first_block + block].row(y_in_block));
            span.copy_from_slice(&stored.as_flattened()[..span.len()]);
        }
    }

    fn write_row(&mut self, y: usize, row: &[u16]) {
        let RowAddress { tiles, first_block, y_in_block } = self.address(y);
        for (tile, span) in self.tiles[tiles].iter_mut().zip(row.chunks(TILE)) {
            for (block, values) in tile[first_block..].iter_mut().zip(span.chunks(BLOCK)) {
                block.row_mut(y_in_block)[..values.len()].copy_from_slice(values);
            }
        }
    }

    fn flip_vertically(&mut self, viewport: Viewport) {
        let height = viewport.height as usize;
        let mut upper = vec![0; viewport.width as usize];
        let mut lower = upper.clone();
        for y in 0..height / 2 {
            let mirrored = height - 1 - y;
            self.read_row(y, &mut upper);
            self.read_row(mirrored, &mut lower);
            self.write_row(y, &lower);
            self.write_row(mirrored, &upper);
        }
    }
}
