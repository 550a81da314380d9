//! The linear frame buffer. The device keeps its pixels in tiles, so a lock lends out a copy in rows, and what the
//! program has changed in it goes back at the unlock.

use rastrum_voodoo::{Buffer, Device, Origin};
use zerocopy::IntoBytes;

use crate::boundary::{Array, Fault, Outcome, exports, need};
use crate::codes::{self, ANY, code};
use crate::session::Screen;
use crate::writes::{Mode, WriteSettings, Writing};

/// Programs assume this many pixels from one row to the next.
const LEAST_STRIDE: usize = 1024;
/// Fills a copy that cannot show the buffer's own pixels. A write of this very value goes unnoticed.
const UNWRITTEN: u16 = 0x2C1D;

#[repr(C)]
struct GrLfbInfo {
    size: u32,
    pixels: usize,
    stride: u32,
    mode: u32,
    origin: u32,
}

#[derive(Default)]
pub struct FrameBuffer {
    pub settings: WriteSettings,
    /// For reading, and for writing.
    locks: [Option<Writing>; 2],
    /// Each lock's copy. They keep their addresses until the screen closes, as programs write after unlocking.
    copies: [Vec<u16>; 2],
    /// The write lock's copy as it was handed out.
    original: Vec<u16>,
}

/// The 16-bit words from one of a lock's rows to the next.
fn stride(device: &Device, mode: Mode) -> usize {
    (device.size()[0] as usize).next_power_of_two().max(LEAST_STRIDE) * mode.bytes() / 2
}

fn row_from_top(device: &Device, origin: Origin, row: usize) -> u32 {
    if origin == Origin::UpperLeft { row as u32 } else { device.size()[1] - 1 - row as u32 }
}

impl FrameBuffer {
    /// Makes the copies of the locks that are held.
    pub fn refill(&mut self, device: &mut Device) {
        (0..2).for_each(|which| self.fill(device, which));
    }

    fn fill(&mut self, device: &mut Device, which: usize) {
        let (Some(lock), copy, height) = (self.locks[which], &mut self.copies[which], device.size()[1] as usize) else {
            return;
        };
        copy.resize(stride(device, Mode::Argb8888) * height, 0);
        let (stride, width) = (stride(device, lock.mode), device.size()[0] as usize);
        for (y, row) in copy.chunks_mut(stride).take(height).enumerate() {
            if !lock.is_plain() || lock.mode.bytes() == 4 {
                row.fill(UNWRITTEN);
                continue;
            }
            device.read_row(lock.buffer, row_from_top(device, lock.origin, y), row);
            if matches!(lock.mode, Mode::Rgb555 | Mode::Argb1555) {
                row[..width].iter_mut().for_each(|pixel| *pixel = (*pixel >> 1 & 0x7FE0) | (*pixel & 0x1F));
            }
        }
        if which == 1 {
            copy[..stride * height].clone_into(&mut self.original);
        }
    }

    /// Passes on what has been written through the write lock.
    pub fn commit(&mut self, device: &mut Device) {
        let Some(lock) = self.locks[1] else { return };
        let (stride, copy, original) = (stride(device, lock.mode), &self.copies[1], &self.original);
        if !lock.is_plain() || !matches!(lock.mode, Mode::Rgb565 | Mode::Aux) {
            let value = |words: &[u16], x, y: usize| lock.value(words[y * stride..][..stride].as_bytes(), x);
            return lock.write(device, |x, y| Some(value(copy, x, y)).filter(|&new| new != value(original, x, y)));
        }
        let mut merged = vec![0; device.size()[0] as usize];
        for (y, (new, old)) in
            copy.chunks(stride).zip(original.chunks(stride)).enumerate().filter(|(_, (new, old))| new != old)
        {
            // Primitives may have been drawn meanwhile.
            let y = row_from_top(device, lock.origin, y);
            device.read_row(lock.buffer, y, &mut merged);
            merged
                .iter_mut()
                .zip(new.iter().zip(old))
                .for_each(|(pixel, (&new, &old))| *pixel = if new == old { *pixel } else { new });
            device.write_row(lock.buffer, y, &merged);
        }
    }
}

impl Screen {
    /// How to write `buffer` in `mode`, if it is there and takes that mode.
    fn writing(&self, buffer: u32, mode: u32) -> Option<Writing> {
        let buffer = codes::buffer(buffer).ok().filter(|&buffer| self.has_aux || buffer != Buffer::Aux)?;
        let own = if buffer == Buffer::Aux { Mode::Aux } else { Mode::Rgb565 };
        let mode = if mode == ANY {
            own
        } else {
            code(mode).ok().filter(|&mode| (mode == Mode::Aux) == (own == Mode::Aux))?
        };
        Some(Writing {
            buffer,
            mode,
            origin: Origin::UpperLeft,
            uses_pipeline: false,
            settings: self.frame_buffer.settings,
        })
    }

    fn check_region(&self, [x, y, width, height]: [u32; 4]) -> Outcome {
        let [across, down] = self.device.size();
        let is_inside = x.saturating_add(width) <= across && y.saturating_add(height) <= down;
        is_inside.then_some(()).ok_or(Fault::Wrong("the region is not within the screen"))
    }
}

exports! {
    fn grLfbLock(
        session, kind: u32, buffer: u32, mode: u32, origin: u32, uses_pipeline: i32, info: Option<&mut GrLfbInfo>
    ) -> i32 {
        let (screen, info, which) = (session.screen()?, need(info)?, kind as usize % 2);
        let lock = screen.writing(buffer, if which == 0 { ANY } else { mode });
        let Some(mut lock) = lock.filter(|_| screen.frame_buffer.locks[which].is_none()) else { return Ok(0) };
        (lock.origin, lock.uses_pipeline) = (codes::origin(origin)?, uses_pipeline != 0 && which == 1);
        if which == 0 {
            lock.settings = WriteSettings::default();
        }
        screen.frame_buffer.locks[which] = Some(lock);
        screen.frame_buffer.fill(&mut screen.device, which);
        info.pixels = screen.frame_buffer.copies[which].as_mut_ptr().expose_provenance();
        info.stride = 2 * stride(&screen.device, lock.mode) as u32;
        (info.mode, info.origin) = (lock.mode as u32, lock.origin as u32);
        1
    }
    fn grLfbUnlock(session, kind: u32, buffer: u32) -> i32 {
        let (screen, which, buffer) = (session.screen()?, kind as usize % 2, codes::buffer(buffer)?);
        if screen.frame_buffer.locks[which].is_none_or(|lock| lock.buffer != buffer) {
            return Ok(0);
        }
        if which == 1 {
            screen.frame_buffer.commit(&mut screen.device);
            screen.output.is_stale |= buffer == Buffer::Front;
        }
        screen.frame_buffer.locks[which] = None;
        1
    }
    fn grLfbConstantAlpha(session, alpha: u32) {
        session.screen()?.frame_buffer.settings.alpha = alpha as u8;
    }
    fn grLfbConstantDepth(session, depth: u32) {
        session.screen()?.frame_buffer.settings.depth = depth as u16;
    }
    fn grLfbWriteColorFormat(session, order: u32) {
        session.screen()?.frame_buffer.settings.order = code(order)?;
    }
    fn grLfbWriteColorSwizzle(session, reverses_bytes: i32, swaps_halves: i32) {
        let settings = &mut session.screen()?.frame_buffer.settings;
        (settings.reverses_bytes, settings.swaps_halves) = (reverses_bytes != 0, swaps_halves != 0);
    }
    fn grLfbWriteRegion(
        session, buffer: u32, x: u32, y: u32, mode: u32, width: u32, height: u32, stride: i32, source: Array<u8>
    ) -> i32 {
        let screen = session.screen()?;
        screen.check_region([x, y, width, height])?;
        let Some(mut writing) = screen.writing(buffer, mode) else { return Ok(0) };
        (writing.settings.reverses_bytes, writing.settings.swaps_halves) = (false, false);
        let row = |row: u32| source.skip(row as isize * stride as isize)?.get(width as usize * writing.mode.bytes());
        let rows = (0..height).map(row).collect::<Outcome<Vec<_>>>()?;
        writing.write(&mut screen.device, |column, row| {
            let (row, column) = (rows.get(row.checked_sub(y as usize)?)?, column.checked_sub(x as usize)?);
            (column < width as usize).then(|| writing.value(row, column))
        });
        screen.output.is_stale |= writing.buffer == Buffer::Front;
        1
    }
    fn grLfbReadRegion(
        session, buffer: u32, x: u32, y: u32, width: u32, height: u32, stride: u32, out: Array<u8>
    ) -> i32 {
        let screen = session.screen()?;
        screen.check_region([x, y, width, height])?;
        let Some(Writing { buffer, .. }) = screen.writing(buffer, ANY) else { return Ok(0) };
        let mut pixels = vec![0; (x + width) as usize];
        for row in 0..height {
            screen.device.read_row(buffer, y + row, &mut pixels);
            let place = out.skip(row as isize * stride as isize)?;
            place.get_mut(2 * width as usize)?.copy_from_slice(pixels[x as usize..].as_bytes());
        }
        1
    }
}
