//! Handing a picture's tiles to the threads, a strip at a time, and filling those in which nothing is binned.

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use bytemuck::cast_slice_mut;
use rastrum_pool::{ThreadPool, lock};

use crate::bin::bins::Bins;
use crate::bin::piece_index::{PieceIndex, TileBins};
use crate::screen::{MAX_SIDE, TILE, Viewport};
use crate::tile::aov::{AovRows, Aovs, NoSurface};
use crate::tile::strips::{MAX_STRIP_TILES, Rows, StripLayout, StripMemory, Strips};

/// The buffers that a pass writes to.
pub struct Attachments<'a, Pixel> {
    /// The picture, row by row. It may be empty if there are AOVs, which are then all that is written.
    pub pixels: &'a mut [Pixel],
    /// What the primitives are drawn over. With none, they are drawn over what `pixels` holds.
    pub background: Option<Pixel>,
    /// Depths, ids and normals.
    pub aovs: Aovs<'a>,
}

/// One tile to be drawn.
pub(crate) struct TileJob<'job, 'picture, Pixel> {
    pub bins: TileBins<'job>,
    /// The tile's part of the picture.
    pub rows: &'job mut [&'picture mut [Pixel]],
    /// The rest of the strip's AOVs, from whose left end the job must take its tile.
    pub aovs: Option<&'job mut AovRows<'picture>>,
}

/// The memory for scheduling a pass, which is reused from one to the next.
#[derive(Default)]
pub(crate) struct Scheduler {
    piece_index: PieceIndex,
    pixel_strips: StripMemory,
    aov_strips: AovStripMemory,
}

impl Scheduler {
    /// Calls `draw` for each tile in which `bins` list anything, with the drawing thread's item of `per_thread`. The
    /// other tiles get only the background. Returns whether any call returned true.
    pub fn run<'picture, T: Default + Send, Pixel: Copy + Send + Sync>(
        &mut self,
        pool: &ThreadPool,
        per_thread: &mut Vec<Mutex<T>>,
        viewport: Viewport,
        bins: &[Bins],
        attachments: Attachments<'picture, Pixel>,
        draw: impl Fn(&mut T, TileJob<'_, 'picture, Pixel>) -> bool + Sync,
    ) -> bool {
        assert!((1..=MAX_SIDE).contains(&viewport.width) && (1..=MAX_SIDE).contains(&viewport.height));
        assert!(bins.iter().all(|bins| bins.viewport == viewport), "the bins were filled for this viewport");
        per_thread.resize_with(pool.threads(), Mutex::default);
        self.piece_index.rebuild(viewport.tile_count(), bins);

        let layout = StripLayout::new(viewport, pool.threads());
        let has_picture = !attachments.pixels.is_empty() || attachments.aovs.request().is_none();
        let strips = has_picture.then(|| Strips::cut(pool, layout, attachments.pixels, &mut self.pixel_strips));
        let aov_strips = AovStrips::cut(pool, layout, attachments.aovs, &mut self.aov_strips);
        let background_row = attachments.background.map(|pixel| [pixel; MAX_STRIP_TILES * TILE]);
        let pass = Pass { viewport, layout, bins, piece_index: &self.piece_index, background_row };

        let any_true = AtomicBool::new(false);
        pool.for_each_index(layout.strip_count(), |slot, strip| {
            let memory = &mut *lock(&per_thread[slot]);
            let mut aovs = aov_strips.as_ref().map(|strips| strips.take(strip));
            let mut pixels = strips.as_ref().map_or_else(Rows::none, |strips| strips.take(strip));
            let result = pass.draw_strip(strip, &mut pixels, aovs.as_mut(), |job| draw(memory, job));
            // Reading first keeps the flag's cache line shared.
            if result && !any_true.load(Ordering::Relaxed) {
                any_true.store(true, Ordering::Relaxed);
            }
        });

        if let Some(strips) = strips {
            strips.release(&mut self.pixel_strips);
        }
        if let Some(strips) = aov_strips {
            strips.release(&mut self.aov_strips);
        }
        any_true.into_inner()
    }
}

/// Schedules a pass whose tile pipeline is the caller's own.
///
/// Calls `draw` with the drawing thread's item of `per_thread`, a tile's column and row, and its rows of `pixels`. A
/// tile in which `bins` list nothing only gets the `background`, if there is one. Returns whether any call returned
/// true.
pub fn for_each_tile<T: Default + Send>(
    pool: &ThreadPool,
    per_thread: &mut Vec<Mutex<T>>,
    viewport: Viewport,
    bins: &[Bins],
    background: Option<[u8; 4]>,
    pixels: &mut [[u8; 4]],
    draw: impl Fn(&mut T, [usize; 2], &mut [&mut [[u8; 4]]]) -> bool + Sync,
) -> bool {
    thread_local! {
        /// The calling thread keeps the memory, so that a steady frame allocates nothing.
        static SCHEDULER: Cell<Scheduler> = Cell::default();
    }
    let mut scheduler = SCHEDULER.take();
    let attachments = Attachments { pixels, background, aovs: Aovs::default() };
    let any_true = scheduler.run(pool, per_thread, viewport, bins, attachments, |memory, job| {
        draw(memory, [job.bins.column, job.bins.row], job.rows)
    });
    SCHEDULER.set(scheduler);
    any_true
}

/// What all the strips of a pass share.
struct Pass<'a, Pixel> {
    viewport: Viewport,
    layout: StripLayout,
    bins: &'a [Bins],
    piece_index: &'a PieceIndex,
    /// The background of one row of a strip.
    background_row: Option<[Pixel; MAX_STRIP_TILES * TILE]>,
}

impl<Pixel: Copy> Pass<'_, Pixel> {
    /// Draws a strip's tiles from left to right, and returns whether any call of `draw` returned true.
    fn draw_strip<'picture>(
        &self,
        strip: usize,
        pixels: &mut Rows<'picture, Pixel>,
        mut aovs: Option<&mut AovRows<'picture>>,
        mut draw: impl FnMut(TileJob<'_, 'picture, Pixel>) -> bool,
    ) -> bool {
        let [across, _] = self.viewport.tiles();
        let row = strip / self.layout.strips_per_band;
        let mut column = strip % self.layout.strips_per_band * self.layout.tiles_per_strip;
        let end = across.min(column + self.layout.tiles_per_strip);

        let mut any_true = false;
        while column < end {
            let blank_tiles = (column..end).take_while(|&column| self.tile(column, row).pieces.is_empty()).count();
            if blank_tiles == 0 {
                let mut rows = pixels.split_off(1);
                let bins = self.tile(column, row);
                any_true |= draw(TileJob { bins, rows: rows.as_mut_slice(), aovs: aovs.as_deref_mut() });
                column += 1;
                continue;
            }

            let mut rows = pixels.split_off(blank_tiles);
            if let Some(background_row) = &self.background_row {
                rows.fill_from(background_row);
            }
            if let Some(aovs) = &mut aovs {
                aovs.clear_next(blank_tiles);
            }
            column += blank_tiles;
        }
        any_true
    }

    fn tile(&self, column: usize, row: usize) -> TileBins<'_> {
        let index = self.viewport.tile_index(column, row);
        TileBins { column, row, index, all: self.bins, pieces: self.piece_index.pieces(index) }
    }
}

#[derive(Default)]
struct AovStripMemory {
    depths: StripMemory,
    ids: StripMemory,
    normals: StripMemory,
}

/// The buffers of [`Aovs`], each cut as the picture is.
struct AovStrips<'a> {
    depths: Option<Strips<'a, [u8; 4]>>,
    ids: Option<Strips<'a, [u8; 4]>>,
    normals: Option<Strips<'a, [f32; 3]>>,
    no_surface: NoSurface,
}

impl<'a> AovStrips<'a> {
    /// `None` if there is no buffer.
    fn cut(pool: &ThreadPool, layout: StripLayout, aovs: Aovs<'a>, memory: &mut AovStripMemory) -> Option<Self> {
        aovs.request()?;
        Some(Self {
            depths: aovs.depths.map(|depths| Strips::cut(pool, layout, cast_slice_mut(depths), &mut memory.depths)),
            ids: aovs.ids.map(|ids| Strips::cut(pool, layout, cast_slice_mut(ids), &mut memory.ids)),
            normals: aovs.normals.map(|normals| Strips::cut(pool, layout, normals, &mut memory.normals)),
            no_surface: aovs.no_surface,
        })
    }

    fn take(&self, strip: usize) -> AovRows<'a> {
        AovRows {
            depths: self.depths.as_ref().map(|strips| strips.take(strip)),
            ids: self.ids.as_ref().map(|strips| strips.take(strip)),
            normals: self.normals.as_ref().map(|strips| strips.take(strip)),
            no_surface: self.no_surface,
        }
    }

    fn release(self, memory: &mut AovStripMemory) {
        if let Some(strips) = self.depths {
            strips.release(&mut memory.depths);
        }
        if let Some(strips) = self.ids {
            strips.release(&mut memory.ids);
        }
        if let Some(strips) = self.normals {
            strips.release(&mut memory.normals);
        }
    }
}
