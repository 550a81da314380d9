//! A picture's rows as a zlib stream, filtered and compressed a strip to a thread.
//!
//! Strips are cut by the picture's size alone, so a file has the same bytes at any number of threads.

use std::ops::Range;

use super::adler::Adler;
use super::deflate;
use crate::parallel;
use crate::picture::codec::{Rgba, Size};

/// About the samples in a strip: enough to repay a Huffman code, and few enough to stay in the second-level cache.
const STRIP_BYTES: usize = 96 << 10;
/// Deflate with the fastest compression.
const ZLIB_HEADER: [u8; 2] = [0x78, 0x01];

const UP_FILTER: u8 = 2;
const PAETH_FILTER: u8 = 4;

/// A picture's pixels, row by row, and which of their channels are written.
#[derive(Clone, Copy)]
pub(super) enum Samples<'a> {
    Rgb(&'a [Rgba]),
    Rgba(&'a [Rgba]),
    Grey8(&'a [u8]),
    Grey16(&'a [u16]),
}

impl Samples<'_> {
    fn pixel_bytes(self) -> usize {
        match self {
            Self::Rgb(_) => 3,
            Self::Rgba(_) => 4,
            Self::Grey8(_) => 1,
            Self::Grey16(_) => 2,
        }
    }

    /// Writes these pixels to `row`, which has a byte to spare.
    fn copy(self, pixels: Range<usize>, row: &mut [u8]) {
        match self {
            Self::Rgb(all) => {
                // The next pixel overwrites each alpha.
                for (index, pixel) in all[pixels].iter().enumerate() {
                    row[3 * index..][..4].copy_from_slice(pixel);
                }
            }
            Self::Rgba(all) => row.as_chunks_mut().0.copy_from_slice(&all[pixels]),
            Self::Grey8(all) => row[..pixels.len()].copy_from_slice(&all[pixels]),
            Self::Grey16(all) => {
                for (bytes, level) in row.as_chunks_mut().0.iter_mut().zip(&all[pixels]) {
                    *bytes = level.to_be_bytes();
                }
            }
        }
    }
}

/// The consecutive parts of the stream. `threads` of 0 means one for each core.
pub(super) fn compress(samples: Samples, size: Size, threads: usize) -> Vec<Vec<u8>> {
    let (width, height) = (size.width as usize, size.height as usize);
    let strip_rows = STRIP_BYTES.div_ceil(width * samples.pixel_bytes());
    let tops = (0..height).step_by(strip_rows).collect();
    let strips = parallel::map_with(threads, tops, |filtered: &mut Vec<u8>, top: usize| {
        filter_rows(samples, width, top..height.min(top + strip_rows), filtered);
        let mut part = if top == 0 { ZLIB_HEADER.to_vec() } else { Vec::new() };
        deflate::compress(filtered, &mut part);
        (part, Adler::of(filtered))
    });

    let adler = strips.iter().fold(Adler::default(), |sums, &(_, strip)| sums.followed_by(strip));
    let mut parts: Vec<_> = strips.into_iter().map(|(part, _)| part).collect();
    if let Some(last) = parts.last_mut() {
        last.extend(deflate::FINAL_BLOCK);
        last.extend(adler.checksum().to_be_bytes());
    }
    parts
}

/// Replaces `filtered` with these rows, each after the byte that names its filter.
///
/// Trying every filter on every row would take longer than all the rest, and Paeth's is seldom far from the best.
fn filter_rows(samples: Samples, width: usize, rows: Range<usize>, filtered: &mut Vec<u8>) {
    let pixel_bytes = samples.pixel_bytes();
    let row_bytes = width * pixel_bytes;
    // Each starts with the pixel of zeros that lies left of the picture.
    let mut above = vec![0; pixel_bytes + row_bytes + 1];
    let mut current = above.clone();
    let load = |y: usize, row: &mut [u8]| samples.copy(y * width..(y + 1) * width, &mut row[pixel_bytes..]);
    if rows.start > 0 {
        load(rows.start - 1, &mut above);
    }

    filtered.clear();
    for y in rows {
        load(y, &mut current);
        if current == above {
            filtered.push(UP_FILTER);
            filtered.resize(filtered.len() + row_bytes, 0);
            continue;
        }
        let bytes = current[pixel_bytes..][..row_bytes].iter().zip(&current);
        let bytes_above = above[pixel_bytes..].iter().zip(&above);
        filtered.push(PAETH_FILTER);
        filtered.extend(
            bytes.zip(bytes_above).map(|((&byte, &left), (&up, &corner))| byte.wrapping_sub(paeth(left, up, corner))),
        );
        std::mem::swap(&mut above, &mut current);
    }
}

/// The neighbour nearest to `left + up - corner`, found within eight bits so that it is vectorised.
#[inline(always)]
fn paeth(left: u8, up: u8, corner: u8) -> u8 {
    let to_left = up.abs_diff(corner);
    let to_up = left.abs_diff(corner);
    // A corner that is not between the others is the farthest.
    let to_corner = if (left < corner) == (up < corner) { u8::MAX } else { to_left.abs_diff(to_up) };
    let (nearer, distance) = if to_left <= to_up { (left, to_left) } else { (up, to_up) };
    if distance <= to_corner { nearer } else { corner }
}
