//! Taking a cloud through the tiles in waves, on all threads.

use std::ops::Range;
use std::slice::Iter;
use std::sync::Mutex;

use rastrum_pool::{ThreadPool, lock};

use crate::bin::cluster::ScreenCluster;
use crate::dispatch;
use crate::points::batch::{BATCH_POINTS, Batch, BatchSorter};
use crate::points::grid::{Point, TileGrid};
use crate::points::nearest::NearestPoints;
use crate::screen::Viewport;
use crate::simd::dispatch::InstructionSet;

/// A wave has this many points for each pixel, since it must repay drawing the last wave's survivors again.
const WAVE_POINTS_PER_PIXEL: usize = 2;
/// The least wave takes 24 MiB.
const MIN_WAVE_POINTS: usize = 1 << 21;

/// Fewer points than this hide too few of each other to repay the clearing and the search of a visibility buffer.
const MIN_POINTS_PER_TILE: usize = 512;

/// How a cloud is to be drawn.
#[derive(Clone, Copy)]
pub struct PointPass<'a> {
    /// The threads to cull on.
    pub pool: &'a ThreadPool,
    /// The instructions to cull with.
    pub instructions: InstructionSet,
    /// The picture.
    pub viewport: Viewport,
    /// The draw's [`line_width`](crate::DrawState::line_width).
    pub width: f32,
    /// Whether a point hides whatever has less depth. If not, only points outside the picture are culled.
    pub occludes: bool,
}

/// The working memory for culling clouds. Once that has grown, culling allocates nothing.
#[derive(Default)]
pub struct PointCuller {
    /// The current wave's batches come first.
    batches: Vec<Batch>,
    tiles: Vec<Tile>,
    /// One for each thread.
    scratch: Vec<Mutex<Scratch>>,
}

#[derive(Default)]
struct Scratch {
    sorter: BatchSorter,
    buffer: NearestPoints,
}

#[derive(Default)]
struct Tile {
    /// Of the waves so far, in the cloud's order.
    survivors: Vec<Point>,
    /// For each of the survivors, and then for each of the tile's points in the current wave.
    is_visible: Vec<bool>,
}

impl PointCuller {
    /// Appends to `visible` the indices of those of `count` points that may show, tile by tile and in rising order
    /// within a tile. Drawn in that order, they give the picture that all the points would.
    ///
    /// `project` must set the positions of a range of the points, from the first vertex of the first cluster on.
    pub fn cull(
        &mut self,
        pass: PointPass<'_>,
        count: usize,
        project: &(dyn Fn(Range<usize>, &mut [ScreenCluster]) + Sync),
        visible: &mut Vec<u32>,
    ) {
        let PointPass { pool, instructions, viewport, .. } = pass;
        let grid = &TileGrid::new(viewport, pass.width);
        let pixel_count = viewport.width as usize * viewport.height as usize;
        let wave_points = (WAVE_POINTS_PER_PIXEL * pixel_count).max(MIN_WAVE_POINTS).min(count).max(1);
        self.begin(grid, wave_points.div_ceil(BATCH_POINTS), pool.threads());

        let tiles = &mut self.tiles[..grid.tile_count()];
        for wave in pieces(0..count, wave_points) {
            let batches = &mut self.batches[..wave.len().div_ceil(BATCH_POINTS)];
            pool.for_each(batches.iter_mut().zip(pieces(wave, BATCH_POINTS)), |slot, (batch, indices)| {
                let sorter = &mut lock(&self.scratch[slot]).sorter;
                project(indices.clone(), &mut sorter.projected);
                dispatch!(instructions, simd => sorter.sort(simd, grid, indices, batch));
            });
            pool.for_each(tiles.iter_mut().enumerate(), |slot, (index, tile)| {
                let runs = batches.iter().map(|batch| batch.in_tile(index));
                tile.add_wave(pass, runs, &mut lock(&self.scratch[slot]).buffer);
            });
        }
        for tile in tiles {
            visible.extend(tile.survivors.drain(..).map(|point| point.index));
        }
    }

    fn begin(&mut self, grid: &TileGrid, batch_count: usize, threads: usize) {
        self.batches.resize_with(batch_count.max(self.batches.len()), Batch::default);
        self.tiles.resize_with(grid.tile_count().max(self.tiles.len()), Tile::default);
        self.scratch.resize_with(threads, Mutex::default);
        for scratch in &self.scratch {
            lock(scratch).buffer.resize(grid);
        }
    }
}

impl Tile {
    /// Adds the `runs` of points that a wave's batches have in this tile, and keeps only what may still show.
    fn add_wave<'a>(
        &mut self,
        pass: PointPass<'_>,
        runs: impl Iterator<Item = &'a [Point]> + Clone,
        buffer: &mut NearestPoints,
    ) {
        let Self { survivors, is_visible } = self;
        let added: usize = runs.clone().map(<[Point]>::len).sum();
        if !pass.occludes || added == 0 || survivors.len() + added < MIN_POINTS_PER_TILE {
            return survivors.extend(runs.flatten());
        }

        buffer.clear();
        let mut count = 0;
        let mut draw = |points: &[Point]| {
            dispatch!(pass.instructions, simd => buffer.draw(simd, points, count));
            count += points.len();
        };
        draw(survivors);
        for run in runs.clone() {
            draw(run);
        }
        is_visible.clear();
        is_visible.resize(count, false);
        buffer.mark_visible(is_visible);

        let mut verdicts = is_visible.iter();
        retain_from(survivors, 0, &mut verdicts);
        for run in runs {
            let start = survivors.len();
            survivors.extend_from_slice(run);
            retain_from(survivors, start, &mut verdicts);
        }
    }
}

/// Keeps each of `points[start..]` if the next of `verdicts` is true. Those are unpredictable, so nothing branches.
fn retain_from(points: &mut Vec<Point>, start: usize, verdicts: &mut Iter<'_, bool>) {
    let mut end = start;
    for (index, &is_kept) in (start..points.len()).zip(verdicts) {
        points[end] = points[index];
        end += usize::from(is_kept);
    }
    points.truncate(end);
}

/// `range` in consecutive pieces of `length`, of which the last may be shorter.
fn pieces(range: Range<usize>, length: usize) -> impl DoubleEndedIterator<Item = Range<usize>> + ExactSizeIterator {
    let end = range.end;
    range.step_by(length).map(move |start| start..end.min(start + length))
}
