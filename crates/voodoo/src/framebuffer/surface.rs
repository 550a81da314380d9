//! One buffer, each tile of which is at home either in [`Tiles`] or in [`Rows`].
//!
//! The pipeline is fastest on tiles, and a lock must lend rows. A tile's pixels therefore stay in whichever form was
//! last needed, and move when the other is. A program that only draws never pays for rows.
//!
//! Tiles count from the origin that they were drawn with, so that the fill rule and the dither matrix need no second,
//! mirrored form. A change of origin goes by way of the rows.

use std::ops::Range;

use rastrum_raster::TILE;

use crate::framebuffer::area::{Area, row_from};
use crate::framebuffer::rows::{RowLayout, Rows};
use crate::framebuffer::tiles::Tiles;
use crate::state::modes::Origin;

/// A draw that touches at most this many pixels of a tile in rows borrows those, and leaves the tile where it is.
const MAX_BORROWED_PIXELS: usize = TILE * TILE / 4;

pub(crate) struct Surface {
    pub(super) tiles: Tiles,
    rows: Rows,
    /// For each tile, whether its pixels are those in `rows`.
    is_in_rows: Vec<bool>,
    /// Where the first row of `tiles` is.
    origin: Origin,
    size: [u32; 2],
    /// The parts of tiles that a draw has borrowed from `rows`.
    borrowed: Vec<Area>,
}

impl Surface {
    /// A buffer of zeroes.
    pub fn new(size: [u32; 2]) -> Self {
        let tiles = Tiles::new(size);
        Self {
            is_in_rows: vec![false; tiles.count()],
            tiles,
            rows: Rows::new(size),
            origin: Origin::UpperLeft,
            size,
            borrowed: Vec::new(),
        }
    }

    /// Copies out the pixels from an x and a y, counted from the top. They must all be on the screen.
    #[inline]
    pub fn read(&self, [left, y]: [usize; 2], values: &mut [u16]) {
        let tiled_y = self.turned(y);
        for piece in pieces(left, values.len()) {
            let x = left + piece.start;
            if self.is_in_rows[self.tiles.index([x / TILE, tiled_y / TILE])] {
                self.rows.read([x, y], &mut values[piece]);
            } else {
                self.tiles.read([x, tiled_y], &mut values[piece]);
            }
        }
    }

    /// Overwrites the pixels from an x and a y, counted from the top. They must all be on the screen.
    #[inline]
    pub fn write(&mut self, [left, y]: [usize; 2], values: &[u16]) {
        let tiled_y = self.turned(y);
        for piece in pieces(left, values.len()) {
            let x = left + piece.start;
            if self.is_in_rows[self.tiles.index([x / TILE, tiled_y / TILE])] {
                self.rows.write([x, y], &values[piece]);
            } else {
                self.tiles.write([x, tiled_y], &values[piece]);
            }
        }
    }

    /// Moves the whole buffer to its rows, and returns their memory.
    pub fn memory(&mut self, layout: RowLayout) -> &mut [u16] {
        if layout != self.rows.layout {
            self.move_all_to_tiles();
            self.rows.layout = layout;
        }
        self.move_all_to_rows();
        &mut self.rows.values
    }

    /// Exchanges the pixels of two buffers. Each keeps the memory of its rows, as on the board a buffer's name keeps
    /// its address.
    pub fn exchange(&mut self, other: &mut Self) {
        self.move_all_to_tiles();
        other.move_all_to_tiles();
        std::mem::swap(&mut self.tiles, &mut other.tiles);
        std::mem::swap(&mut self.origin, &mut other.origin);
    }

    /// Readies the tiles at some `places` for a draw from `origin`, which [`end_draw`](Self::end_draw) must follow.
    /// `touched` gives the pixels that the draw may reach in one of them, if any.
    pub(super) fn begin_draw(&mut self, origin: Origin, places: Area, touched: impl Fn([usize; 2]) -> Option<Area>) {
        if origin != self.origin {
            self.move_all_to_rows();
            self.origin = origin;
        }
        for row in places.rows() {
            for column in places.columns() {
                let index = self.tiles.index([column, row]);
                if self.is_in_rows[index]
                    && let Some(touched) = touched([column, row])
                {
                    self.fetch(index, touched);
                }
            }
        }
    }

    /// Gives back to the rows what a draw has borrowed.
    pub(super) fn end_draw(&mut self) {
        while let Some(area) = self.borrowed.pop() {
            self.copy_to_rows(area);
        }
    }

    /// Brings at least the `touched` pixels of a tile from the rows.
    fn fetch(&mut self, index: usize, touched: Area) {
        let touched = touched.intersection(self.pixels_of(index));
        if touched.count() > MAX_BORROWED_PIXELS {
            self.copy_to_tiles(self.pixels_of(index));
            self.is_in_rows[index] = false;
        } else if !touched.is_empty() {
            self.copy_to_tiles(touched);
            self.borrowed.push(touched);
        }
    }

    fn move_all_to_rows(&mut self) {
        for index in 0..self.is_in_rows.len() {
            if !self.is_in_rows[index] {
                self.copy_to_rows(self.pixels_of(index));
                self.is_in_rows[index] = true;
            }
        }
    }

    fn move_all_to_tiles(&mut self) {
        for index in 0..self.is_in_rows.len() {
            if self.is_in_rows[index] {
                self.copy_to_tiles(self.pixels_of(index));
                self.is_in_rows[index] = false;
            }
        }
    }

    /// Copies a part of one tile.
    fn copy_to_rows(&mut self, area: Area) {
        let x = area.columns().start;
        let line = &mut [0; TILE][..area.columns().len()];
        for tiled_y in area.rows() {
            self.tiles.read([x, tiled_y], line);
            self.rows.write([x, self.turned(tiled_y)], line);
        }
    }

    /// Copies a part of one tile.
    fn copy_to_tiles(&mut self, area: Area) {
        let x = area.columns().start;
        let line = &mut [0; TILE][..area.columns().len()];
        for tiled_y in area.rows() {
            self.rows.read([x, self.turned(tiled_y)], line);
            self.tiles.write([x, tiled_y], line);
        }
    }

    /// The pixels of a tile that are on the screen.
    fn pixels_of(&self, index: usize) -> Area {
        Area::of_tile(self.tiles.place(index)).intersection(Area::whole(self.size))
    }

    /// From a row of the screen to a row of the tiles, or back.
    #[inline]
    fn turned(&self, y: usize) -> usize {
        let [_, height] = self.size;
        row_from(self.origin, height, y)
    }
}

/// Cuts a span of pixels that starts at `left` where it crosses from tile to tile. The pieces count from its start.
#[inline]
fn pieces(left: usize, length: usize) -> impl Iterator<Item = Range<usize>> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let piece = start..length.min(start + TILE - (left + start) % TILE);
        start = piece.end;
        (!piece.is_empty()).then_some(piece)
    })
}
