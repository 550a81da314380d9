//! A visibility buffer, after Burns and Hunt, "The Visibility Buffer: A Cache-Friendly Approach to Deferred Shading"
//! (2013), which finds the few of a great many opaque triangles that show.
//!
//! Unlike a colour pass it keeps its samples from one call to the next, so triangles may come in *waves* of any size
//! and in any order, and each wave can be culled against those before it. Coverage and depth are a colour pass's, bit
//! for bit, and ties go by number. So drawing only the triangles that it finds, in order, gives the same picture.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use fearless_simd::{Level, dispatch, f32x16, i32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_pool::{ThreadPool, lock};

use crate::bin::bins::Bins;
use crate::bin::cluster::ScreenCluster;
use crate::bin::piece_index::{PieceIndex, TileBins};
use crate::cover::traversal::Visits;
use crate::screen::{BLOCK, SAMPLES_AND_CENTRE, SUBPIXEL_BITS, TILE, Viewport, X_IN_BLOCK, Y_IN_BLOCK};
use crate::simd::dispatch::InstructionSet;
use crate::simd::lanes::LANES;
use crate::tile::visibility_tile::{NO_TRIANGLE, ORDINAL_BITS, VisibilityTile};

/// How much nearer than its nearest vertex rounding may bring a cluster: this fraction of its range of depths, and this
/// fraction of the depth itself.
const RANGE_MARGIN: f32 = 0.125;
const DEPTH_MARGIN: f32 = 1e-4;

/// For each sample of a picture, the nearest triangle that has been drawn. Its memory is reused from pass to pass.
#[derive(Default)]
pub struct VisibilityBuffer {
    viewport: Viewport,
    /// Row by row. Those beyond the viewport's are kept for their memory.
    tiles: Vec<VisibilityTile>,
    piece_index: PieceIndex,
    /// One for each thread.
    visits: Vec<Mutex<Visits>>,
    /// For each cluster, a bit for each of its triangles that shows.
    visible: Vec<[AtomicU64; 2]>,
}

impl VisibilityBuffer {
    /// Clusters' numbers must be below this.
    pub const MAX_CLUSTERS: usize = (NO_TRIANGLE >> ORDINAL_BITS) as usize;
    /// A cluster may have this many triangles.
    pub const MAX_CLUSTER_TRIANGLES: usize = 1 << ORDINAL_BITS;

    /// Empties it for a pass whose clusters are numbered below `cluster_count`. Returns `None` if they are too many.
    pub fn reset(&mut self, viewport: Viewport, cluster_count: usize) -> Option<()> {
        self.visible.clear();
        if cluster_count > Self::MAX_CLUSTERS || self.visible.try_reserve(cluster_count).is_err() {
            return None;
        }
        self.visible.resize_with(cluster_count, Default::default);
        self.viewport = viewport;
        if self.tiles.len() < viewport.tile_count() {
            self.tiles.resize_with(viewport.tile_count(), VisibilityTile::default);
        }
        self.tiles.iter_mut().for_each(VisibilityTile::clear);
        Some(())
    }

    /// Draws one wave of opaque triangles, whose clusters have been [numbered](Bins::number_cluster).
    ///
    /// # Panics
    /// Unless `bins` were filled for its viewport.
    pub fn draw(&mut self, pool: &ThreadPool, instructions: InstructionSet, bins: &[Bins]) {
        let viewport = self.viewport;
        assert!(bins.iter().all(|bins| bins.viewport == viewport), "the bins were filled for this viewport");
        self.visits.resize_with(pool.threads(), Mutex::default);
        self.piece_index.rebuild(viewport.tile_count(), bins);

        let [across, _] = viewport.tiles();
        let tiles = self.tiles[..viewport.tile_count()].iter_mut().enumerate();
        pool.for_each(tiles.filter(|&(index, _)| !self.piece_index.pieces(index).is_empty()), |slot, (index, tile)| {
            let pieces = self.piece_index.pieces(index);
            let tile_bins = TileBins { column: index % across, row: index / across, index, all: bins, pieces };
            let visits = &mut *lock(&self.visits[slot]);
            dispatch!(instructions.level(), simd => match viewport.multisample {
                true => tile.draw::<_, SAMPLES_AND_CENTRE>(simd, tile_bins, visits),
                false => tile.draw::<_, 1>(simd, tile_bins, visits),
            });
        });
    }

    /// Whether what has been drawn hides all that lies between the vertices of the first `chunks` of `cluster`.
    #[inline]
    pub fn hides<S: Simd>(&self, simd: S, cluster: &ScreenCluster, chunks: usize) -> bool {
        self.hides_at_level(simd.level(), cluster, chunks)
    }

    /// Finds the triangles that show, after the last wave.
    pub fn finish(&mut self, pool: &ThreadPool) {
        pool.for_each(self.tiles[..self.viewport.tile_count()].iter(), |_, tile| {
            let mut last = NO_TRIANGLE;
            for &triangle in tile.triangles().flatten() {
                if triangle != std::mem::replace(&mut last, triangle) && triangle != NO_TRIANGLE {
                    self.mark_visible(triangle);
                }
            }
        });
    }

    /// Once it is [finished](Self::finish), a bit for each triangle of a cluster that is the nearest at any sample.
    #[inline]
    pub fn visible_triangles(&self, cluster: usize) -> u128 {
        let [low, high] = &self.visible[cluster];
        u128::from(low.load(Ordering::Relaxed)) | u128::from(high.load(Ordering::Relaxed)) << u64::BITS
    }

    /// Whether any triangle has ever been dropped for want of memory.
    pub fn is_out_of_memory(&self) -> bool {
        self.tiles.iter().any(|tile| tile.out_of_memory)
    }

    #[inline]
    fn mark_visible(&self, triangle: u32) {
        let word = &self.visible.as_flattened()[(triangle / u64::BITS) as usize];
        word.fetch_or(1 << (triangle % u64::BITS), Ordering::Relaxed);
    }

    /// Not generic, so that the kernel is compiled in this crate alone.
    #[inline(never)]
    fn hides_at_level(&self, level: Level, cluster: &ScreenCluster, chunks: usize) -> bool {
        dispatch!(level, simd => self.hides_cluster(simd, cluster, chunks))
    }

    #[simd]
    fn hides_cluster<S: Simd>(&self, simd: S, cluster: &ScreenCluster, chunks: usize) -> bool {
        let area = ScreenBox::around(simd, cluster, chunks, self.viewport);
        for top in (area.top & -(BLOCK as i32)..area.bottom + 1).step_by(BLOCK) {
            let y = Y_IN_BLOCK.load(simd) + top;
            let is_in_rows = y.simd_ge(area.top) & y.simd_le(area.bottom);
            for left in (area.left & -(BLOCK as i32)..area.right + 1).step_by(BLOCK) {
                let [left, top] = [left as usize, top as usize];
                let tile = &self.tiles[self.viewport.tile_index(left / TILE, top / TILE)];
                let block = top % TILE / BLOCK * LANES + left % TILE / BLOCK;
                if tile.hides_block(block, area.nearest) {
                    continue;
                }
                let x = X_IN_BLOCK.load(simd) + left as i32;
                let pixels = is_in_rows & x.simd_ge(area.left) & x.simd_le(area.right);
                if !tile.hides_pixels(simd, block, pixels, area.nearest) {
                    return false;
                }
            }
        }
        true
    }
}

/// The pixels of the picture that some vertices span, all four sides inclusive, and a depth that nothing between those
/// vertices exceeds.
struct ScreenBox {
    left: i32,
    right: i32,
    top: i32,
    bottom: i32,
    nearest: f32,
}

impl ScreenBox {
    #[inline(always)]
    fn around<S: Simd>(simd: S, cluster: &ScreenCluster, chunks: usize, viewport: Viewport) -> Self {
        let mut min = [i32x16::splat(simd, i32::MAX); 2];
        let mut max = [i32x16::splat(simd, i32::MIN); 2];
        let mut nearest = f32x16::splat(simd, f32::NEG_INFINITY);
        let mut farthest = f32x16::splat(simd, f32::INFINITY);
        for chunk in 0..chunks {
            for (axis, row) in [&cluster.x, &cluster.y].into_iter().enumerate() {
                let subpixels: i32x16<S> = row.load(simd, chunk).bitcast();
                min[axis] = min[axis].min(subpixels);
                max[axis] = max[axis].max(subpixels);
            }
            // Comparing leaves out a NaN, whose vertex is dropped, on every instruction set.
            let depths = cluster.depth.load(simd, chunk);
            nearest = depths.simd_gt(nearest).select(depths, nearest);
            farthest = depths.simd_lt(farthest).select(depths, farthest);
        }
        let nearest = nearest.reduce_max();
        Self {
            left: (min[0].reduce_min() >> SUBPIXEL_BITS).max(0),
            right: (max[0].reduce_max() >> SUBPIXEL_BITS).min(viewport.width as i32 - 1),
            top: (min[1].reduce_min() >> SUBPIXEL_BITS).max(0),
            bottom: (max[1].reduce_max() >> SUBPIXEL_BITS).min(viewport.height as i32 - 1),
            nearest: nearest + (nearest - farthest.reduce_min()) * RANGE_MARGIN + nearest.abs() * DEPTH_MARGIN,
        }
    }
}
