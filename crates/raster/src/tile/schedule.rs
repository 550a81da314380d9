//! A whole picture: its tiles, handed to whichever thread is free.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use rastrum_pool::{ThreadPool, lock};

use crate::bin::bins::Bins;
use crate::dispatch;
use crate::screen::{MAX_SIDE, TILE, Viewport};
use crate::shade::batch::Shader;
use crate::simd::dispatch::InstructionSet;
use crate::tile::pipeline::{Frame, Tile};

/// In tiles.
const LONGEST_STRIP: usize = 8;

/// Threads, and their working memory.
pub struct Rasterizer {
    instructions: InstructionSet,
    pool: ThreadPool,
    /// One a thread, made when first needed.
    plain: Vec<Mutex<Tile<1>>>,
    multisampled: Vec<Mutex<Tile<4>>>,
}

impl Rasterizer {
    /// A rasteriser with `threads` threads, the caller included.
    pub fn new(threads: usize, instructions: InstructionSet) -> Self {
        Self { instructions, pool: ThreadPool::new(threads), plain: Vec::new(), multisampled: Vec::new() }
    }

    /// The instruction set that it draws with.
    pub fn instructions(&self) -> InstructionSet {
        self.instructions
    }

    /// The number of threads, the caller included.
    pub fn threads(&self) -> usize {
        self.pool.threads()
    }

    /// Its threads, for filling [`Bins`].
    pub fn pool(&self) -> &ThreadPool {
        &self.pool
    }

    /// Draws `bins`, one after another, into `pixels`, and tells whether any sample was won. They go over `background`,
    /// or with none over what `pixels` holds, which must be opaque.
    ///
    /// # Panics
    /// Unless `pixels` and all of `bins` are those of `viewport`, whose sides are from 1 to [`MAX_SIDE`].
    pub fn draw(
        &mut self,
        viewport: Viewport,
        background: Option<[u8; 4]>,
        bins: &[Bins],
        shader: &impl Shader,
        pixels: &mut [[u8; 4]],
    ) -> bool {
        assert!(bins.iter().all(|bins| bins.viewport == viewport));
        let (frame, set) = (&Frame { viewport, background, bins, shader }, self.instructions);
        if viewport.multisample {
            for_each_tile(
                &self.pool,
                &mut self.multisampled,
                viewport,
                bins,
                background,
                pixels,
                |tile, place, rows| dispatch!(set, simd => tile.draw(simd, frame, place, rows)),
            )
        } else {
            for_each_tile(
                &self.pool,
                &mut self.plain,
                viewport,
                bins,
                background,
                pixels,
                |tile, place, rows| dispatch!(set, simd => tile.draw(simd, frame, place, rows)),
            )
        }
    }

    /// Sets each of `depths` to the bits of the nearest positive depth in `bins`, or to zero. The low byte of a draw's
    /// id replaces the [`DEPTH_TAG`](crate::DEPTH_TAG) bits.
    ///
    /// # Panics
    /// As [`draw`](Self::draw) does, and if `viewport` is multisampled.
    pub fn draw_depth(&mut self, viewport: Viewport, bins: &[Bins], depths: &mut [i32]) {
        assert!(!viewport.multisample && bins.iter().all(|bins| bins.viewport == viewport));
        let set = self.instructions;
        for_each_tile(
            &self.pool,
            &mut self.plain,
            viewport,
            bins,
            Some([0; 4]),
            bytemuck::cast_slice_mut(depths),
            |tile, place, rows| {
                dispatch!(set, simd => tile.record_depth(simd, bins, place, rows));
                false
            },
        );
    }
}

/// Calls `draw` with a thread's memory, a tile's column and row, and its pixels. Tells whether any call said true.
/// A tile in which `bins` list nothing only gets the `background`, if there is one.
pub fn for_each_tile<T: Default + Send>(
    pool: &ThreadPool,
    tiles: &mut Vec<Mutex<T>>,
    viewport: Viewport,
    bins: &[Bins],
    background: Option<[u8; 4]>,
    pixels: &mut [[u8; 4]],
    draw: impl Fn(&mut T, [usize; 2], &mut [&mut [[u8; 4]]]) -> bool + Sync,
) -> bool {
    assert!([viewport.width, viewport.height].iter().all(|side| (1..=MAX_SIDE).contains(side)));
    assert_eq!(pixels.len(), viewport.width as usize * viewport.height as usize);
    tiles.resize_with(pool.threads(), Mutex::default);
    let [across, down] = viewport.tiles();
    // Longer strips are handed out less often; 32 a thread still let the threads finish together.
    let strip_tiles = (across * down / (32 * pool.threads())).clamp(1, LONGEST_STRIP);
    let width = viewport.width as usize;
    let strips = pixels.chunks_mut(width * TILE).enumerate().flat_map(|(row, band)| {
        let mut rest = Strip::new(row, band, width);
        (0..across.div_ceil(strip_tiles)).map(move |_| rest.split_off(strip_tiles))
    });

    // Copying uses the widest stores that the processor has, and filling would not.
    let plain = background.map(|color| [color; LONGEST_STRIP * TILE]);
    let any_won = AtomicBool::new(false);
    pool.for_each(strips, |thread, mut strip| {
        let tile = &mut *lock(&tiles[thread]);
        let mut won = false;
        while !strip.rows[0].is_empty() {
            let [column, row] = strip.place;
            let columns = column..column + strip.rows[0].len().div_ceil(TILE);
            match columns.take_while(|column| bins.iter().all(|bins| bins.is_blank(row * across + column))).count() {
                0 => won |= draw(tile, [column, row], &mut strip.split_off(1).rows[..strip.height]),
                blanks => {
                    let rows = &mut strip.split_off(blanks).rows;
                    plain
                        .iter()
                        .for_each(|plain| rows.iter_mut().for_each(|row| row.copy_from_slice(&plain[..row.len()])));
                }
            }
        }
        if won && !any_won.load(Ordering::Relaxed) {
            any_won.store(true, Ordering::Relaxed);
        }
    });
    any_won.into_inner()
}

/// The pixels of some tiles side by side, borrowed row by row so that threads can share a picture safely.
struct Strip<'a> {
    /// The column and row of the first tile.
    place: [usize; 2],
    rows: [&'a mut [[u8; 4]]; TILE],
    height: usize,
}

impl<'a> Strip<'a> {
    fn new(row: usize, band: &'a mut [[u8; 4]], width: usize) -> Self {
        let height = band.len() / width;
        let mut rows = band.chunks_mut(width);
        Self { place: [0, row], rows: std::array::from_fn(|_| rows.next().unwrap_or_default()), height }
    }

    /// Takes up to `tiles` tiles off the left end.
    fn split_off(&mut self, tiles: usize) -> Self {
        let width = self.rows[0].len().min(tiles * TILE);
        let rows = std::array::from_fn(|y| self.rows[y].split_off_mut(..width).unwrap_or_default());
        let taken = Self { place: self.place, rows, height: self.height };
        self.place[0] += tiles;
        taken
    }
}
