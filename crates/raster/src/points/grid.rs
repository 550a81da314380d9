//! The tiles that points are sorted into, and a point's form within one.

use crate::bin::assembly::line_radius;
use crate::screen::{SUBPIXELS, TILE, Viewport};

/// Subpixels along a side of a tile.
pub(super) const TILE_SUBPIXELS: i32 = TILE as i32 * SUBPIXELS;

/// A point in its tile.
#[derive(Clone, Copy, Default)]
pub(super) struct Point {
    /// The top left corner of its square, in subpixels from that of the tile: x in the low half, and y in the high.
    pub corner: u32,
    /// An integer above zero that compares as its depth does.
    pub depth: u32,
    /// Its place in the cloud.
    pub index: u32,
}

/// Tiles that hold the top left corner of every square that reaches into the picture.
///
/// A point belongs to one tile alone, so it is not tested against the next tile's points. That leaves a few more
/// survivors along the borders, but none is listed twice.
#[derive(Clone, Copy)]
pub(super) struct TileGrid {
    pub viewport: Viewport,
    /// Half of a square's side, in subpixels.
    pub radius: i32,
    /// A square's side in pixels, rounded up. The grid starts so far left of the picture and above it, and a tile's
    /// squares reach so far beyond its right and its bottom.
    pub apron: usize,
    pub columns: usize,
    rows: usize,
}

impl TileGrid {
    /// The grid for points that are `width` pixels wide.
    pub fn new(viewport: Viewport, width: f32) -> Self {
        let radius = line_radius(width);
        let apron = (2 * radius as usize).div_ceil(SUBPIXELS as usize);
        let [columns, rows] = [viewport.width, viewport.height].map(|side| (side as usize + apron).div_ceil(TILE));
        Self { viewport, radius, apron, columns, rows }
    }

    pub fn tile_count(&self) -> usize {
        self.columns * self.rows
    }

    /// What to add to a point's x or y in the picture, to get that of its corner in the grid. All are in subpixels.
    #[inline(always)]
    pub fn corner_offset(&self) -> i32 {
        self.apron as i32 * SUBPIXELS - self.radius
    }
}
