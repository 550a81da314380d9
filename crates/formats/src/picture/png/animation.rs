//! Writing an animated PNG, in which each frame replaces the whole picture.

use std::io::{self, Write};

use super::chunks::{ColorSpace, write_chunk, write_end, write_head};
use super::strips::{self, Samples};
use crate::picture::codec::{Rgba, Size};

/// A frame's zlib stream, in parts.
pub(in crate::picture) type CompressedFrame = Vec<Vec<u8>>;

/// Compresses a frame on up to `threads` threads.
pub(in crate::picture) fn compress_frame(pixels: &[Rgba], size: Size, threads: usize) -> CompressedFrame {
    strips::compress(Samples::Rgba(pixels), size, threads)
}

/// An animated PNG that is being written.
pub(in crate::picture) struct Apng<'a> {
    out: &'a mut dyn Write,
    size: Size,
    /// The numerator and the denominator of the seconds that a frame shows for.
    delay: [u16; 2],
    /// The number of the next `fcTL` or `fdAT` chunk.
    sequence_number: u32,
}

impl<'a> Apng<'a> {
    /// Starts a looping film of `frames` frames, `rate` of them a second.
    pub fn new(out: &'a mut dyn Write, size: Size, rate: f64, frames: u32) -> io::Result<Self> {
        const PLAY_FOR_EVER: u32 = 0;
        write_head(out, Samples::Rgba(&[]), size, ColorSpace::Srgb)?;
        write_chunk(out, b"acTL", &[&frames.to_be_bytes(), &PLAY_FOR_EVER.to_be_bytes()])?;

        let numerator =
            if rate.fract() == 0.0 { 1.0 } else { (f64::from(u16::MAX) / rate.max(1.0)).min(1000.0).floor() };
        let denominator = (rate * numerator).round();
        Ok(Self { out, size, delay: [numerator as u16, denominator as u16], sequence_number: 0 })
    }

    pub fn add(&mut self, frame: &CompressedFrame) -> io::Result<()> {
        const OFFSET: [u8; 8] = [0; 8];
        /// The frame is not disposed of, and is not blended with the one before.
        const OPERATIONS: [u8; 2] = [0; 2];

        let is_first = self.sequence_number == 0;
        let number = self.next_number();
        let size = [self.size.width, self.size.height].map(u32::to_be_bytes);
        let delay = self.delay.map(u16::to_be_bytes);
        write_chunk(self.out, b"fcTL", &[&number, size.as_flattened(), &OFFSET, delay.as_flattened(), &OPERATIONS])?;
        for part in frame {
            if is_first {
                write_chunk(self.out, b"IDAT", &[part])?;
            } else {
                let number = self.next_number();
                write_chunk(self.out, b"fdAT", &[&number, part])?;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> io::Result<()> {
        write_end(self.out)?;
        self.out.flush()
    }

    fn next_number(&mut self) -> [u8; 4] {
        self.sequence_number += 1;
        (self.sequence_number - 1).to_be_bytes()
    }
}
