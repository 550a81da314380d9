//! Cutting a picture into strips that threads can write to at the same time.
//!
//! A *band* is a row of tiles, and a *strip* is a few adjacent tiles of a band. A strip is not contiguous in memory, so
//! it is borrowed row by row. Cutting is a phase of its own, before any tile is drawn, so that no thread waits on a
//! lock for another to build a strip. Where there are many strips, the bands are cut in parallel.

use std::sync::Mutex;

use rastrum_pool::{ThreadPool, lock};

use crate::screen::{TILE, Viewport};

/// The most tiles in a strip.
pub(crate) const MAX_STRIP_TILES: usize = 8;
/// Longer strips are handed out less often; this many for each thread still let the threads finish together.
const STRIPS_PER_THREAD: usize = 32;
/// Up to this many strips, the caller cuts them all sooner than it could start and join a job.
const MAX_SERIAL_STRIPS: usize = 256;

/// How a picture is divided into strips. They are numbered band by band.
#[derive(Clone, Copy)]
pub(crate) struct StripLayout {
    viewport: Viewport,
    /// The last strip of a band may have fewer.
    pub tiles_per_strip: usize,
    pub strips_per_band: usize,
    bands: usize,
}

impl StripLayout {
    pub fn new(viewport: Viewport, threads: usize) -> Self {
        let [across, down] = viewport.tiles();
        let tiles_per_strip = (across * down / (STRIPS_PER_THREAD * threads)).clamp(1, MAX_STRIP_TILES);
        Self { viewport, tiles_per_strip, strips_per_band: across.div_ceil(tiles_per_strip), bands: down }
    }

    pub fn strip_count(&self) -> usize {
        self.bands * self.strips_per_band
    }
}

/// The pixels of some tiles side by side.
pub(crate) struct Rows<'a, Pixel> {
    /// The rows of pixels, from the top. Only the first `height` hold any.
    rows: [&'a mut [Pixel]; TILE],
    height: usize,
}

impl<'a, Pixel: Copy> Rows<'a, Pixel> {
    /// No rows, for a pass that has no picture.
    pub fn none() -> Self {
        Self::of_band(&mut [], 1)
    }

    fn of_band(band: &'a mut [Pixel], width: usize) -> Self {
        let height = band.len() / width;
        let mut rows = band.chunks_mut(width);
        Self { rows: std::array::from_fn(|_| rows.next().unwrap_or_default()), height }
    }

    /// Takes up to `tiles` tiles off the left end.
    pub fn split_off(&mut self, tiles: usize) -> Self {
        let width = self.rows[0].len().min(tiles * TILE);
        let rows = std::array::from_fn(|y| self.rows[y].split_off_mut(..width).unwrap_or_default());
        Self { rows, height: self.height }
    }

    pub fn as_mut_slice(&mut self) -> &mut [&'a mut [Pixel]] {
        &mut self.rows[..self.height]
    }

    /// Sets every pixel of at most a strip.
    pub fn fill(&mut self, pixel: Pixel) {
        self.fill_from(&[pixel; MAX_STRIP_TILES * TILE]);
    }

    /// Copies the start of `source` to every row. Copying uses the processor's widest stores, and filling would not.
    pub fn fill_from(&mut self, source: &[Pixel]) {
        for row in self.as_mut_slice() {
            row.copy_from_slice(&source[..row.len()]);
        }
    }
}

/// A band's strips, each until a thread takes it. Only that thread ever locks its mutex.
type Band<'a, Pixel> = Vec<Mutex<Option<Rows<'a, Pixel>>>>;

/// The allocations of [`Strips`] between frames, when they borrow nothing.
#[derive(Default)]
pub(crate) struct StripMemory(Vec<Band<'static, u8>>);

/// A picture, cut into strips.
pub(crate) struct Strips<'a, Pixel> {
    bands: Vec<Band<'a, Pixel>>,
    strips_per_band: usize,
}

impl<'a, Pixel: Copy + Send> Strips<'a, Pixel> {
    /// Cuts `pixels`, using the allocations of `memory` until they are [released](Self::release).
    ///
    /// # Panics
    /// Unless `pixels` has the size of the layout's viewport.
    pub fn cut(pool: &ThreadPool, layout: StripLayout, pixels: &'a mut [Pixel], memory: &mut StripMemory) -> Self {
        let width = layout.viewport.width as usize;
        assert_eq!(pixels.len(), width * layout.viewport.height as usize, "a buffer has the viewport's size");
        let mut bands = recycle(std::mem::take(&mut memory.0));
        if bands.len() < layout.bands {
            bands.resize_with(layout.bands, Vec::new);
        }

        let cut_band = |strips: &mut Band<'a, Pixel>, pixels: &'a mut [Pixel]| {
            let mut rest = Rows::of_band(pixels, width);
            strips.resize_with(layout.strips_per_band, || Mutex::new(Some(rest.split_off(layout.tiles_per_strip))));
        };
        let uncut = bands.iter_mut().zip(pixels.chunks_mut(width * TILE));
        if layout.strip_count() > MAX_SERIAL_STRIPS {
            pool.for_each(uncut, |_, (strips, pixels)| cut_band(strips, pixels));
        } else {
            for (strips, pixels) in uncut {
                cut_band(strips, pixels);
            }
        }
        Self { bands, strips_per_band: layout.strips_per_band }
    }

    /// # Panics
    /// If the strip has been taken before.
    pub fn take(&self, strip: usize) -> Rows<'a, Pixel> {
        let cell = &self.bands[strip / self.strips_per_band][strip % self.strips_per_band];
        lock(cell).take().expect("each strip is drawn once")
    }

    /// Ends the borrow of the picture, and keeps the allocations for the next.
    pub fn release(self, memory: &mut StripMemory) {
        memory.0 = recycle(self.bands);
    }
}

/// Empties each band, and changes its lifetime and pixel type. Collecting a `Vec`'s own iterator into items of the same
/// size reuses its allocation.
fn recycle<'new, Old, New>(bands: Vec<Band<'_, Old>>) -> Vec<Band<'new, New>> {
    let recycle_band = |mut band: Band<'_, Old>| {
        band.clear();
        band.into_iter().map(|_| unreachable!("the band is empty")).collect()
    };
    bands.into_iter().map(recycle_band).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const VIEWPORT: Viewport = Viewport { width: 1930, height: 1090, multisample: false };

    fn allocations(memory: &StripMemory) -> Vec<usize> {
        let mut addresses = vec![memory.0.as_ptr().addr()];
        for band in &memory.0 {
            assert!(band.capacity() > 0);
            addresses.push(band.as_ptr().addr());
        }
        addresses
    }

    #[test]
    fn the_strips_hold_every_pixel_once_and_keep_their_memory() {
        for threads in [1, 64] {
            let pool = ThreadPool::new(threads);
            let layout = StripLayout::new(VIEWPORT, threads);
            let mut memory = StripMemory::default();
            let mut first_allocations = None;
            let mut pixels = vec![0_u8; 1930 * 1090];
            for frame in 1..=3 {
                let strips = Strips::cut(&pool, layout, &mut pixels, &mut memory);
                for strip in 0..layout.strip_count() {
                    for row in strips.take(strip).as_mut_slice() {
                        row.iter_mut().for_each(|pixel| *pixel += 1);
                    }
                }
                strips.release(&mut memory);
                assert!(pixels.iter().all(|&pixel| pixel == frame));
                assert_eq!(*first_allocations.get_or_insert_with(|| allocations(&memory)), allocations(&memory));
            }
        }
    }
}
