//! Run-length coding of 16-bit pictures.

use crate::entry::exports;
use crate::ffi::pointers::CArray;

/// The most pixels in one run of `guEncodeRLE16`.
const MAX_RUN_16: usize = 0xFFFF;

exports! {
    /// Writes each run as a 32-bit word, with its length above its pixel. Returns the bytes that takes, even if `out`
    /// is null.
    fn guEncodeRLE16(_, out: CArray<u8>, pixels: CArray<u16>, width: u32, height: u32) -> i32 {
        let pixels = pixels.slice(width as usize * height as usize)?;
        let mut bytes = Vec::new();
        for equal_pixels in pixels.chunk_by(|a, b| a == b) {
            for run in equal_pixels.chunks(MAX_RUN_16) {
                let word = (run.len() as u32) << 16 | u32::from(run[0]);
                bytes.extend(word.to_ne_bytes());
            }
        }
        if !out.is_null() {
            out.slice_mut(bytes.len())?.copy_from_slice(&bytes);
        }
        bytes.len() as i32
    }
}
