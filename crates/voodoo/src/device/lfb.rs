//! The linear frame buffer (LFB): reading and writing pixels directly.
//!
//! It has the program's size, whatever the [magnification](crate::lfb::BufferConfig::magnification). A read takes the
//! drawn pixel at the middle of one of the program's, and a write fills all that are under it.

use fearless_simd::{i32x16, mask32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::dispatch;
use rastrum_raster::simd::{LANES, narrow_words};
use rastrum_texels::Format;

use crate::color::rgb565::dithered_span;
use crate::device::board::Device;
use crate::device::config::MAX_MAGNIFICATION;
use crate::device::tiles::destination;
use crate::framebuffer::area::{Area, row_from};
use crate::framebuffer::rows::RowLayout;
use crate::state::combine::Combine;
use crate::state::drawing::State;
use crate::state::modes::{Buffer, Dither};
use crate::tile::lfb::LfbPixels;

/// How many of the program's pixels are magnified or sampled at a time.
const CHUNK: usize = 32;
type DrawnChunk = [u16; CHUNK * MAX_MAGNIFICATION as usize];

impl Device {
    /// Copies the start of row `y`, counted from the top, as RGB 565 or as the aux buffer has it.
    pub fn read_row(&mut self, buffer: Buffer, y: u32, row: &mut [u16]) {
        self.lfb().read(buffer, [0, y as usize], row);
    }

    /// Overwrites the start of row `y`, counted from the top, whatever the state.
    pub fn write_row(&mut self, buffer: Buffer, y: u32, row: &[u16]) {
        self.lfb().write(buffer, [0, y as usize], row);
    }

    /// A colour buffer as rows of red, green, blue and alpha, top row first.
    pub fn pixels(&mut self, buffer: Buffer) -> Vec<[u8; 4]> {
        let mut pixels = Vec::new();
        self.lfb().scan_out(buffer, |row| pixels.extend(row.iter().map(|&pixel| Format::Rgb565.decode_word(pixel))));
        pixels
    }

    /// Sends ready-made pixels through the clip window, the tests, fog, blending and the write masks. `pixel` gives the
    /// colour and the depth, if any, at an x and a y from the state's origin.
    pub fn paint(&mut self, pixel: impl Fn(u32, u32) -> Option<([u8; 4], u16)> + Sync) {
        let state = *self.state();
        let screen = Area::whole(self.size());
        self.lfb().paint(&state, screen, &pixel);
    }

    /// Draws all that is queued, and gives access to the pixels.
    #[doc(hidden)]
    #[inline]
    pub fn lfb(&mut self) -> Lfb<'_> {
        if self.is_busy() {
            self.finish();
        }
        Lfb(self)
    }

    /// Gives access to the pixels as they are before the queue is drawn, for stores that came before its primitives.
    #[doc(hidden)]
    pub fn lfb_beneath_queue(&mut self) -> Lfb<'_> {
        Lfb(self)
    }
}

/// Direct access to a device's pixels. Rows count from the top, and what lies off the screen is left alone.
pub struct Lfb<'a>(&'a mut Device);

impl Lfb<'_> {
    /// The screen's width and height.
    #[inline]
    pub fn size(&self) -> [u32; 2] {
        self.0.size()
    }

    /// The device's drawing state.
    #[inline]
    pub fn state(&self) -> &State {
        self.0.state()
    }

    /// Copies out the pixels from an x and a y, as RGB 565 or as the aux buffer has them.
    pub fn read(&mut self, buffer: Buffer, [x, y]: [usize; 2], values: &mut [u16]) {
        let Some(length) = self.length_on_screen([x, y], values.len()) else { return };
        let values = &mut values[..length];
        let factor = self.0.config.magnification as usize;
        let surface = self.0.framebuffer.surface(buffer);
        if factor == 1 {
            return surface.read([x, y], values);
        }
        let mut drawn: DrawnChunk = [0; _];
        for (chunk, x) in values.chunks_mut(CHUNK).zip((x..).step_by(CHUNK)) {
            surface.read([x * factor, y * factor + factor / 2], &mut drawn[..chunk.len() * factor]);
            for (value, under) in chunk.iter_mut().zip(drawn.chunks_exact(factor)) {
                *value = under[factor / 2];
            }
        }
    }

    /// Sets `has_detail` for each of the pixels from an x and a y that is drawn as several, not all equal to its entry
    /// in `values`.
    pub fn find_detail(&mut self, buffer: Buffer, [x, y]: [usize; 2], values: &[u16], has_detail: &mut [bool]) {
        let Some(length) = self.length_on_screen([x, y], values.len()) else { return };
        let factor = self.0.config.magnification as usize;
        let surface = self.0.framebuffer.surface(buffer);
        let mut drawn: DrawnChunk = [0; _];
        let chunks = values[..length].chunks(CHUNK).zip(has_detail.chunks_mut(CHUNK));
        for ((values, has_detail), x) in chunks.zip((x..).step_by(CHUNK)) {
            for drawn_y in y * factor..(y + 1) * factor {
                surface.read([x * factor, drawn_y], &mut drawn[..values.len() * factor]);
                for ((&value, has_detail), under) in values.iter().zip(&mut *has_detail).zip(drawn.chunks_exact(factor))
                {
                    *has_detail |= under.iter().fold(0, |differences, drawn| differences | (drawn ^ value)) != 0;
                }
            }
        }
    }

    /// Overwrites the pixels from an x and a y, whatever the state.
    pub fn write(&mut self, buffer: Buffer, [x, y]: [usize; 2], values: &[u16]) {
        let Some(length) = self.length_on_screen([x, y], values.len()) else { return };
        let values = &values[..length];
        self.0.note_change(buffer, Area::new([x as u32, y as u32], [length as u32, 1]));
        let factor = self.0.config.magnification as usize;
        let surface = self.0.framebuffer.surface(buffer);
        if factor == 1 {
            return surface.write([x, y], values);
        }
        let mut drawn: DrawnChunk = [0; _];
        for (chunk, x) in values.chunks(CHUNK).zip((x..).step_by(CHUNK)) {
            for (&value, under) in chunk.iter().zip(drawn.chunks_exact_mut(factor)) {
                under.fill(value);
            }
            for drawn_y in y * factor..(y + 1) * factor {
                surface.write([x * factor, drawn_y], &drawn[..chunk.len() * factor]);
            }
        }
    }

    /// Reduces RGBA `colors` to the RGB 565 that they would have if they were drawn in `state` from an x and a y.
    pub fn dither(&self, state: &State, [x, y]: [usize; 2], colors: &[[u8; 4]], values: &mut [u16]) {
        let [_, height] = self.size();
        if y < height as usize {
            let start = [x, row_from(state.origin, height, y)];
            dispatch!(self.0.instructions, simd => dither_colors(simd, state.dither, start, colors, values));
        }
    }

    /// Sends ready-made pixels through the clip window, the tests, fog, blending and the write masks of `state`. Both
    /// `area` and the x and y that `pixels` is asked for count from that state's origin.
    pub fn paint(&mut self, state: &State, area: Area, pixels: LfbPixels<'_>) {
        let area = area.intersection(self.0.clip_window(state));
        // The pixels bypass the colour combine, so no texture need be decoded. They take no depth bias either.
        let mut state = *state;
        state.color_combine = Combine::LOCAL;
        state.alpha_combine = Combine::LOCAL;
        state.alpha_picks_local = false;
        state.depth_bias = 0;
        state.clip = area.to_clip();
        let program = self.0.compile(state).for_lfb_writes();

        let factor = self.0.config.magnification;
        let magnified = |x, y| pixels(x / factor, y / factor);
        let pixels = if factor == 1 { pixels } else { &magnified };
        self.0.paint_tiles(destination(&state), area.magnified(factor), &program, pixels);
    }

    /// The buffer itself, in rows of [`lock_stride`](crate::lfb::lock_stride) pixels, unless it is magnified.
    ///
    /// The address is the same for as long as the device lives. Drawing and swapping take pixels out of this memory,
    /// and calling this again brings them back.
    pub fn memory(&mut self, buffer: Buffer, layout: RowLayout) -> Option<&mut [u16]> {
        (self.0.config.magnification == 1).then(|| self.0.framebuffer.surface(buffer).memory(layout))
    }

    /// An area that holds all that has changed in a buffer since the last call, other than through its
    /// [`memory`](Self::memory).
    pub fn take_changes(&mut self, buffer: Buffer) -> Area {
        std::mem::take(&mut self.0.changes[buffer as usize])
    }

    /// Passes on each row of a buffer as it is drawn, and so magnified, top row first.
    pub fn scan_out(&mut self, buffer: Buffer, mut take_row: impl FnMut(&[u16])) {
        let [width, height] = self.0.config.drawn_size();
        let mut row = vec![0; width as usize];
        for y in 0..height as usize {
            self.0.framebuffer.surface(buffer).read([0, y], &mut row);
            take_row(&row);
        }
    }

    /// How many pixels of a span are on the screen, unless it starts beyond it.
    #[inline]
    fn length_on_screen(&self, [x, y]: [usize; 2], length: usize) -> Option<usize> {
        let [width, height] = self.size().map(|side| side as usize);
        (x < width && y < height).then(|| length.min(width - x))
    }
}

#[simd]
fn dither_colors<S: Simd>(simd: S, dither: Dither, start: [usize; 2], colors: &[[u8; 4]], values: &mut [u16]) {
    let (whole, tail) = colors.as_chunks::<LANES>();
    let (whole_values, tail_values) = values[..colors.len()].as_chunks_mut::<LANES>();
    for (colors, values) in whole.iter().zip(whole_values) {
        *values = dither_vector(simd, dither, start, colors);
    }
    if !tail.is_empty() {
        let mut padded = [[0; 4]; LANES];
        padded[..tail.len()].copy_from_slice(tail);
        tail_values.copy_from_slice(&dither_vector(simd, dither, start, &padded)[..tail.len()]);
    }
}

#[inline(always)]
fn dither_vector<S: Simd>(simd: S, dither: Dither, start: [usize; 2], colors: &[[u8; 4]; LANES]) -> [u16; LANES] {
    let colors = i32x16::from_fn(simd, |lane| i32::from_le_bytes(colors[lane]));
    let mut values = [0; LANES];
    narrow_words(dithered_span(colors, dither, start), mask32x16::splat(simd, true), &mut values);
    values
}
