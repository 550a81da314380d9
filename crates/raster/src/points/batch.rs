//! Sorting a batch of projected points by tile, with a counting sort that stays in the cache.

use std::ops::Range;

use fearless_simd::{f32x16, i32x16, prelude::*};
use fearless_simd_macros::simd;

use crate::bin::cluster::{CLUSTER_CHUNKS, CLUSTER_VERTICES, ScreenCluster};
use crate::points::grid::{Point, TILE_SUBPIXELS, TileGrid};
use crate::screen::SUBPIXELS;
use crate::simd::compress::compress_store;
use crate::simd::lanes::{LANE_INDICES, LANES};

/// The most points in a batch. With the number of a tile, a place among them fits an `i32`.
pub(super) const BATCH_POINTS: usize = 1 << 14;

/// The points of one batch that reach into the picture: tile by tile, and within a tile in the cloud's order.
#[derive(Default)]
pub(super) struct Batch {
    points: Vec<Point>,
    /// Where each tile's points start, and then where the last tile's end.
    starts: Vec<u32>,
}

/// One thread's memory for sorting batches.
pub(super) struct BatchSorter {
    /// The batch's points in the cloud's order, for the caller to fill.
    pub projected: Vec<ScreenCluster>,
    /// For each point that reaches into the picture, its tile times [`BATCH_POINTS`] plus its place in `projected`.
    keys: Vec<i32>,
    /// For each key, the bits of its [`Point::corner`].
    corners: Vec<i32>,
    /// For each key, the bits of its [`Point::depth`].
    depths: Vec<i32>,
}

impl Batch {
    #[inline(always)]
    pub fn in_tile(&self, tile: usize) -> &[Point] {
        &self.points[self.starts[tile] as usize..self.starts[tile + 1] as usize]
    }
}

impl Default for BatchSorter {
    fn default() -> Self {
        Self {
            projected: vec![ScreenCluster::default(); BATCH_POINTS / CLUSTER_VERTICES],
            keys: vec![0; BATCH_POINTS],
            corners: vec![0; BATCH_POINTS],
            depths: vec![0; BATCH_POINTS],
        }
    }
}

impl BatchSorter {
    /// Fills `batch` with the [`projected`](Self::projected) points, whose places in the cloud are `indices`.
    #[simd]
    pub fn sort<S: Simd>(&mut self, simd: S, grid: &TileGrid, indices: Range<usize>, batch: &mut Batch) {
        let count = self.place_in_grid(simd, grid, indices.len());
        let keys = &self.keys[..count];

        batch.points.resize(BATCH_POINTS, Point::default());
        batch.starts.clear();
        batch.starts.resize(grid.tile_count() + 1, 0);
        let points = &mut batch.points[..];
        let starts = &mut batch.starts[..];
        for &key in keys {
            starts[key as usize / BATCH_POINTS] += 1;
        }
        let mut end = 0;
        for start in starts.iter_mut() {
            end += *start;
            *start = end;
        }
        // Each tile is filled from its end, which leaves `starts` at its start.
        for (&key, (&corner, &depth)) in keys.iter().zip(self.corners.iter().zip(&self.depths)).rev() {
            let start = &mut starts[key as usize / BATCH_POINTS];
            *start -= 1;
            let index = (indices.start + key as usize % BATCH_POINTS) as u32;
            points[*start as usize] = Point { corner: corner as u32, depth: depth as u32, index };
        }
    }

    /// Lists the key, the corner and the depth of those of the first `count` points that reach into the picture, and
    /// returns how many they are.
    #[inline(always)]
    fn place_in_grid<S: Simd>(&mut self, simd: S, grid: &TileGrid, count: usize) -> usize {
        let right = grid.viewport.width as i32 * SUBPIXELS + grid.radius;
        let bottom = grid.viewport.height as i32 * SUBPIXELS + grid.radius;
        let mut listed = 0;
        for chunk in 0..count.div_ceil(LANES) {
            let cluster = &self.projected[chunk / CLUSTER_CHUNKS];
            let x: i32x16<S> = cluster.x.load(simd, chunk).bitcast();
            let y: i32x16<S> = cluster.y.load(simd, chunk).bitcast();
            let places = LANE_INDICES.load(simd) + (chunk * LANES) as i32;
            let is_in_picture = x.min(y).simd_gt(-grid.radius) & x.simd_lt(right) & y.simd_lt(bottom);
            let is_listed = is_in_picture & places.simd_lt(count as i32);

            let left = x + grid.corner_offset();
            let top = y + grid.corner_offset();
            let tiles = (top >> TILE_SUBPIXELS.ilog2()) * grid.columns as i32 + (left >> TILE_SUBPIXELS.ilog2());
            let corners = (left & (TILE_SUBPIXELS - 1)) | (top & (TILE_SUBPIXELS - 1)) << 16;
            compress_store(corners, is_listed, &mut self.corners[listed..]);
            compress_store(ordered(cluster.depth.load(simd, chunk)), is_listed, &mut self.depths[listed..]);
            listed += compress_store(tiles << BATCH_POINTS.ilog2() | places, is_listed, &mut self.keys[listed..]);
        }
        listed
    }
}

/// Finite floats as the bits of unsigned integers above zero, which compare as they do. Both zeros become 2^31.
#[inline(always)]
fn ordered<S: Simd>(values: f32x16<S>) -> i32x16<S> {
    let bits: i32x16<S> = values.bitcast();
    bits.simd_lt(0).select(-(bits & i32::MAX), bits) ^ i32::MIN
}
