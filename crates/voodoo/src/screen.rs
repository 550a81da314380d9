//! A whole buffer, kept tile by tile.

use fearless_simd::{prelude::*, u16x32, u32x16};
use fearless_simd_macros::simd;
use rastrum_raster::{BLOCK, InstructionSet, LANES, Lanes, TILE, TILE_BLOCKS, Viewport, boxed_array, dispatch};

use crate::tile::{Blocks, Target, Worker};

/// A tile's values, block by block.
#[derive(Clone)]
#[repr(align(64))]
pub(crate) struct Stored([[u16; LANES]; TILE_BLOCKS]);

pub(crate) struct Screen {
    pub tiles: Vec<Stored>,
    viewport: Viewport,
}

/// A tile's column and row, its colours and its aux values.
pub(crate) type Tile<'a> = ([usize; 2], [&'a mut Stored; 2]);

/// Where one thread works on tiles. Fetching a whole tile is far quicker than waiting for it block by block.
pub(crate) struct Easel {
    pub worker: Worker,
    buffers: Box<[Blocks; 2]>,
}

impl Default for Easel {
    fn default() -> Self {
        Self { worker: Worker::default(), buffers: boxed_array([Lanes::default(); TILE_BLOCKS]) }
    }
}

impl Easel {
    pub fn work(
        &mut self,
        set: InstructionSet,
        (place, stored): Tile<'_>,
        work: impl FnOnce(&mut Worker, &mut Target<'_>),
    ) {
        for (stored, blocks) in stored.iter().zip(&mut *self.buffers) {
            dispatch!(set, simd => stored.widen(simd, blocks));
        }
        let [color, aux] = &mut *self.buffers;
        work(&mut self.worker, &mut Target { place, color, aux });
        for (stored, blocks) in stored.into_iter().zip(&*self.buffers) {
            dispatch!(set, simd => stored.narrow(simd, blocks));
        }
    }
}

impl Stored {
    #[simd]
    fn widen<S: Simd>(&self, simd: S, blocks: &mut Blocks) {
        for (stored, pair) in self.0.as_flattened().as_chunks().0.iter().zip(blocks.as_chunks_mut().0) {
            let (first, second) = u16x32::load_array_ref(simd, stored).widen();
            *pair = [first.cast_signed().into(), second.cast_signed().into()];
        }
    }

    #[simd]
    fn narrow<S: Simd>(&mut self, simd: S, blocks: &Blocks) {
        for (stored, [first, second]) in
            self.0.as_flattened_mut().as_chunks_mut().0.iter_mut().zip(blocks.as_chunks().0)
        {
            let first: u32x16<S> = first.load(simd).cast_unsigned();
            *stored = first.narrow(second.load(simd).cast_unsigned()).to_array();
        }
    }
}

impl Screen {
    pub fn new(viewport: Viewport) -> Self {
        Self { tiles: vec![Stored([[0; LANES]; TILE_BLOCKS]); viewport.tiles().iter().product()], viewport }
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
                std::array::from_fn(|block| tile.0[first + block].as_chunks().0[within]);
            row.copy_from_slice(&stored.as_flattened()[..row.len()]);
        }
    }

    pub fn write_row(&mut self, y: usize, row: &[u16]) {
        let (tiles, first, within) = self.locate(y);
        for (tile, row) in self.tiles[tiles].iter_mut().zip(row.chunks(TILE)) {
            for (block, values) in tile.0[first..].iter_mut().zip(row.chunks(BLOCK)) {
                block[within * BLOCK..][..values.len()].copy_from_slice(values);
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
