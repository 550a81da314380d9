//! The read lock and the write lock.
//!
//! The device keeps its pixels in tiles, so a lock lends the program a copy in rows. What the program has changed in
//! the write lock's copy goes back to the device at the unlock.

use rastrum_voodoo::{Buffer, Device};
use zerocopy::IntoBytes;

use crate::lfb::access::Access;
use crate::lfb::format::WriteMode;

/// Programs assume this many pixels from one row to the next.
const MIN_STRIDE: usize = 1024;
/// Fills a copy that cannot show the buffer's own pixels. A write of this very value goes unnoticed.
const UNWRITTEN: u16 = 0x2C1D;

#[derive(Clone, Copy, PartialEq)]
pub enum LockKind {
    Read,
    Write,
}

#[derive(Default)]
pub struct Locks {
    read: Lock,
    write: Lock,
    /// The write lock's copy as it was handed out.
    unchanged: Vec<u16>,
}

#[derive(Default)]
struct Lock {
    /// None unless the lock is held.
    access: Option<Access>,
    /// It keeps its address until the screen closes, since programs write after unlocking.
    copy: Vec<u16>,
}

/// The memory that a lock lends to the program.
pub struct Mapping {
    pub address: usize,
    pub stride_in_bytes: usize,
}

impl Locks {
    /// The buffer that a lock holds, if it is held.
    pub fn locked_buffer(&self, kind: LockKind) -> Option<Buffer> {
        let lock = if kind == LockKind::Read { &self.read } else { &self.write };
        lock.access.map(|access| access.buffer)
    }

    pub fn lock(&mut self, device: &mut Device, kind: LockKind, access: Access) -> Mapping {
        self.lock_mut(kind).access = Some(access);
        self.fill(device, kind);
        Mapping {
            address: self.lock_mut(kind).copy.as_mut_ptr().expose_provenance(),
            stride_in_bytes: size_of::<u16>() * stride_in_words(device, access.mode),
        }
    }

    pub fn unlock(&mut self, device: &mut Device, kind: LockKind) {
        if kind == LockKind::Write {
            self.commit(device);
        }
        self.lock_mut(kind).access = None;
    }

    /// Swaps the device's buffers. A lock that is held stays on its buffer's name, and so shows the other's pixels.
    pub fn swap_buffers(&mut self, device: &mut Device) {
        self.commit(device);
        device.swap();
        self.fill(device, LockKind::Read);
        self.fill(device, LockKind::Write);
    }

    fn lock_mut(&mut self, kind: LockKind) -> &mut Lock {
        if kind == LockKind::Read { &mut self.read } else { &mut self.write }
    }

    /// Makes a lock's copy, if the lock is held.
    fn fill(&mut self, device: &mut Device, kind: LockKind) {
        let lock = if kind == LockKind::Read { &mut self.read } else { &mut self.write };
        let Some(access) = lock.access else { return };
        let height = device.size()[1] as usize;
        // With room for the widest mode, the copy never has to move.
        lock.copy.resize(stride_in_words(device, WriteMode::Argb8888) * height, 0);

        let stride = stride_in_words(device, access.mode);
        let rows = &mut lock.copy[..stride * height];
        if access.is_raw() && access.mode.bytes() == 2 {
            read_rows(device, &access, rows);
        } else {
            rows.fill(UNWRITTEN);
        }
        if kind == LockKind::Write {
            self.unchanged.clear();
            self.unchanged.extend_from_slice(rows);
        }
    }

    /// Passes on the pixels that differ from the write lock's copy as it was handed out.
    fn commit(&mut self, device: &mut Device) {
        let Some(access) = self.write.access else { return };
        if access.is_raw() && matches!(access.mode, WriteMode::Rgb565 | WriteMode::Aux) {
            return merge_rows(device, &access, &self.write.copy, &self.unchanged);
        }
        let stride = stride_in_words(device, access.mode);
        let value = |rows: &[u16], x, y: usize| access.read_value(rows[y * stride..][..stride].as_bytes(), x);
        access.write(device, |x, y| {
            let new = value(&self.write.copy, x, y);
            (new != value(&self.unchanged, x, y)).then_some(new)
        });
    }
}

/// The 16-bit words from one of a lock's rows to the next.
fn stride_in_words(device: &Device, mode: WriteMode) -> usize {
    let [width, _] = device.size();
    let pixels = (width as usize).next_power_of_two().max(MIN_STRIDE);
    pixels * mode.bytes() / size_of::<u16>()
}

/// Copies a buffer into `rows`, in a 16-bit mode.
fn read_rows(device: &mut Device, access: &Access, rows: &mut [u16]) {
    let [width, _] = device.size();
    for (y, row) in rows.chunks_mut(stride_in_words(device, access.mode)).enumerate() {
        device.read_row(access.buffer, access.row_from_top(device, y), row);
        if matches!(access.mode, WriteMode::Rgb555 | WriteMode::Argb1555) {
            for pixel in &mut row[..width as usize] {
                *pixel = rgb565_to_555(*pixel);
            }
        }
    }
}

fn rgb565_to_555(pixel: u16) -> u16 {
    (pixel >> 1 & 0x7FE0) | (pixel & 0x1F)
}

/// Stores the pixels of `new` that differ from `old`, both in the buffer's own format. The rest of the buffer stays as
/// it is, since primitives may have been drawn during the lock.
fn merge_rows(device: &mut Device, access: &Access, new: &[u16], old: &[u16]) {
    let [width, _] = device.size();
    let stride = stride_in_words(device, access.mode);
    let mut merged = vec![0; width as usize];
    for (y, (new_row, old_row)) in new.chunks(stride).zip(old.chunks(stride)).enumerate() {
        if new_row == old_row {
            continue;
        }
        let y = access.row_from_top(device, y);
        device.read_row(access.buffer, y, &mut merged);
        for (pixel, (&new, &old)) in merged.iter_mut().zip(new_row.iter().zip(old_row)) {
            *pixel = if new == old { *pixel } else { new };
        }
        device.write_row(access.buffer, y, &merged);
    }
}
