//! Copying a rectangle of pixels in or out. It costs what it touches, since text may be thousands of them a frame.

use rastrum_voodoo::lfb::{Area, Lfb};
use zerocopy::IntoBytes;

use crate::error::Result;
use crate::ffi::pointers::CArray;
use crate::lfb::access::{Access, CHUNK};

/// A rectangle of a buffer, measured from the upper left. It may cross any edge of the screen.
#[derive(Clone, Copy)]
pub struct Region {
    /// Declared unsigned, but a program that draws across the left edge passes a negative number.
    pub left: u32,
    /// Likewise.
    pub top: u32,
    pub width: u32,
    pub height: u32,
}

/// The part of a [`Region`] that is on the screen, and where the program has its pixels.
pub struct ClippedRegion {
    pub area: Area,
    /// The first pixel that is on the screen.
    pixels: CArray<u8>,
    row_bytes: usize,
    stride: isize,
}

impl Region {
    /// Clips the region to a screen of this size. Its `pixels` are in the format of `access`, in rows `stride` bytes
    /// apart.
    #[inline]
    pub fn clip(self, size: [u32; 2], access: &Access, pixels: CArray<u8>, stride: i32) -> Result<ClippedRegion> {
        let corner = [self.left, self.top].map(u32::cast_signed);
        let [skipped_columns, skipped_rows] = corner.map(|start| start.min(0).unsigned_abs());
        let rest = [self.width.saturating_sub(skipped_columns), self.height.saturating_sub(skipped_rows)];
        let area = Area::new(corner.map(|start| start.max(0).unsigned_abs()), rest).intersection(Area::whole(size));

        let pixel_bytes = access.mode.bytes();
        let skipped_bytes =
            i64::from(skipped_rows) * i64::from(stride) + i64::from(skipped_columns) * pixel_bytes as i64;
        Ok(ClippedRegion {
            area,
            pixels: pixels.offset(skipped_bytes as isize)?,
            row_bytes: area.columns().len() * pixel_bytes,
            stride: stride as isize,
        })
    }
}

impl ClippedRegion {
    /// Copies the pixels out, in the buffer's own 16 bits.
    pub fn read(&self, lfb: &mut Lfb<'_>, access: &Access) -> Result {
        for y in self.area.rows() {
            let row = self.row_start(y)?.slice_mut(self.row_bytes)?;
            for (bytes, x) in row.chunks_mut(CHUNK * size_of::<u16>()).zip(self.area.columns().step_by(CHUNK)) {
                let words = &mut [0; CHUNK][..bytes.len() / size_of::<u16>()];
                lfb.read(access.buffer, [x, y], words);
                access.layout().reorder(words);
                bytes.copy_from_slice(words.as_bytes());
            }
        }
        Ok(())
    }

    /// Copies the pixels in.
    #[inline]
    pub fn write(&self, lfb: &mut Lfb<'_>, access: &Access) -> Result {
        if access.uses_pipeline {
            return self.paint(lfb, access);
        }
        let Access { mode, settings, .. } = *access;
        let state = *lfb.state();
        let mut values = [0; CHUNK];
        for y in self.area.rows() {
            let row = self.row_start(y)?.slice(self.row_bytes)?;
            for (bytes, x) in row.chunks(CHUNK * mode.bytes()).zip(self.area.columns().step_by(CHUNK)) {
                let values = &mut values[..bytes.len() / mode.bytes()];
                settings.read_values(mode, bytes, values);
                access.store(lfb, &state, [x, y], values);
            }
        }
        Ok(())
    }

    fn paint(&self, lfb: &mut Lfb<'_>, access: &Access) -> Result {
        let rows = self.area.rows().map(|y| self.row_start(y)?.slice(self.row_bytes)).collect::<Result<Vec<_>>>()?;
        let [left, top] = self.area.min.map(|start| start as usize);
        let state = *lfb.state();
        access.paint(lfb, &state, self.area, |x, y| {
            Some(access.settings.read_value(access.mode, rows[y - top], x - left))
        });
        Ok(())
    }

    /// Where the program has row `y` of the screen.
    #[inline]
    fn row_start(&self, y: usize) -> Result<CArray<u8>> {
        let row = y - self.area.rows().start;
        self.pixels.offset(self.stride.wrapping_mul(row as isize))
    }
}
