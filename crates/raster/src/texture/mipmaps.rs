//! A texture's layout in memory, and the building of its mipmaps.
//!
//! Each mipmap has a border copied from its opposite side: one texel before it, and a gather window's worth after it.
//! The texels under a block are then a rectangle in memory, at any size and with no wrapping of indices.

use std::ops::Range;

use crate::simd::lanes::{LANES, Lanes};

/// Texels of border after the end of each row and column.
pub(crate) const BORDER_AFTER: usize = 8;
/// Texels of border in each row and column, before and after it.
pub(crate) const BORDER_TEXELS: usize = 1 + BORDER_AFTER;

/// An RGBA8 image and its mipmaps.
pub struct Texture {
    /// Every mipmap with its border, as packed pixels with red lowest.
    pub(crate) texels: Vec<i32>,
    /// Largest first, and at most [`LANES`].
    pub(crate) mipmaps: Vec<Mipmap>,
    pub(crate) table: MipmapTable,
}

/// The fields of each [`Mipmap`] in a lane, to be looked up for sixteen blocks at once.
#[derive(Default)]
pub(crate) struct MipmapTable {
    pub starts: Lanes<i32>,
    pub widths: Lanes<i32>,
    pub heights: Lanes<i32>,
}

/// Where one mipmap lies in [`Texture::texels`]. Its width and height leave out the border.
#[derive(Clone, Copy)]
pub(crate) struct Mipmap {
    /// The index of its border's first texel.
    pub start: usize,
    pub width: usize,
    pub height: usize,
}

impl Mipmap {
    #[inline(always)]
    pub fn stride(&self) -> usize {
        self.width + BORDER_TEXELS
    }

    fn end(&self) -> usize {
        self.start + self.stride() * (self.height + BORDER_TEXELS)
    }

    /// The index of texel (0, y).
    fn row_start(&self, y: usize) -> usize {
        self.start + (y + 1) * self.stride() + 1
    }

    /// The next smaller mipmap, unless this is one texel.
    fn next(&self) -> Option<Self> {
        let halved = Self { start: self.end(), width: (self.width / 2).max(1), height: (self.height / 2).max(1) };
        (self.width > 1 || self.height > 1).then_some(halved)
    }
}

impl Texture {
    /// A texture of `pixels`, in rows of `width`.
    ///
    /// # Panics
    /// Unless `pixels` is one or more whole rows.
    pub fn new(width: usize, pixels: &[[u8; 4]]) -> Self {
        assert!(!pixels.is_empty() && pixels.len().is_multiple_of(width));
        let largest = Mipmap { start: 0, width, height: pixels.len() / width };
        let mipmaps: Vec<_> = std::iter::successors(Some(largest), Mipmap::next).take(LANES).collect();

        let mut texels = vec![0; mipmaps[mipmaps.len() - 1].end()];
        for (y, row) in pixels.chunks(width).enumerate() {
            for (texel, pixel) in texels[largest.row_start(y)..].iter_mut().zip(row) {
                *texel = i32::from_le_bytes(*pixel);
            }
        }
        for level in 1..mipmaps.len() {
            downsample(&mut texels, &mipmaps[level - 1], &mipmaps[level]);
        }

        let mut table = MipmapTable::default();
        for (level, mipmap) in mipmaps.iter().enumerate() {
            fill_border(&mut texels, mipmap);
            table.starts[level] = mipmap.start as i32;
            table.widths[level] = mipmap.width as i32;
            table.heights[level] = mipmap.height as i32;
        }
        Self { texels, mipmaps, table }
    }
}

/// A box filter: makes each texel of `smaller` the mean of the 2x2 under it, or of up to 3x3 where a side is odd.
fn downsample(texels: &mut [i32], larger: &Mipmap, smaller: &Mipmap) {
    for y in 0..smaller.height {
        let rows = source_range(y, smaller.height, larger.height);
        for x in 0..smaller.width {
            let columns = source_range(x, smaller.width, larger.width);
            texels[smaller.row_start(y) + x] = box_mean(texels, larger, columns, rows.clone());
        }
    }
}

/// The texels along a side of a mipmap that lie under one of the next smaller. The last takes all that remain.
#[inline]
fn source_range(index: usize, smaller_side: usize, larger_side: usize) -> Range<usize> {
    let end = if index + 1 == smaller_side { larger_side } else { 2 * index + 2 };
    2 * index..end
}

#[inline]
fn box_mean(texels: &[i32], mipmap: &Mipmap, columns: Range<usize>, rows: Range<usize>) -> i32 {
    if rows.len() == 2 && columns.len() == 2 {
        let upper = mipmap.row_start(rows.start) + columns.start;
        let lower = upper + mipmap.stride();
        let square = [texels[upper], texels[upper + 1], texels[lower], texels[lower + 1]];
        let has_one_alpha = square.iter().all(|texel| texel >> 24 == square[0] >> 24);
        if has_one_alpha {
            return mean_of_four(square);
        }
    }
    alpha_weighted_mean(rows.flat_map(|y| &texels[mipmap.row_start(y)..][columns.clone()]))
}

/// The rounded mean of each channel, two channels to an addition.
fn mean_of_four(texels: [i32; 4]) -> i32 {
    const ALTERNATE_BYTES: u32 = 0x00FF_00FF;
    const ROUNDING: u32 = 0x0002_0002;
    let channel_pair = |shift: u32| {
        let sum: u32 = texels.iter().map(|&texel| texel as u32 >> shift & ALTERNATE_BYTES).sum();
        ((sum + ROUNDING) >> 2 & ALTERNATE_BYTES) << shift
    };
    (channel_pair(0) | channel_pair(8)) as i32
}

/// Weighs colours by alpha, so that what is invisible does not tint its neighbours.
fn alpha_weighted_mean<'a>(texels: impl Iterator<Item = &'a i32>) -> i32 {
    let mut color_sums = [0; 3];
    let mut weight_sum = 0;
    let mut alpha_sum = 0;
    let mut count = 0;
    for texel in texels {
        let [color @ .., alpha] = texel.to_le_bytes().map(u32::from);
        let weight = alpha.max(1);
        for (sum, channel) in color_sums.iter_mut().zip(color) {
            *sum += channel * weight;
        }
        weight_sum += weight;
        alpha_sum += alpha;
        count += 1;
    }
    let [red, green, blue] = color_sums.map(|sum| ((sum + weight_sum / 2) / weight_sum) as u8);
    let alpha = ((alpha_sum + count / 2) / count) as u8;
    i32::from_le_bytes([red, green, blue, alpha])
}

/// Repeats a mipmap into its border. Copying forwards one texel or row at a time also serves a mipmap that is smaller
/// than the border.
fn fill_border(texels: &mut [i32], mipmap: &Mipmap) {
    for y in 0..mipmap.height {
        let row = mipmap.row_start(y);
        texels[row - 1] = texels[row + mipmap.width - 1];
        for index in row..row + BORDER_AFTER {
            texels[index + mipmap.width] = texels[index];
        }
    }

    let bordered_row = |y: usize| mipmap.row_start(y) - 1..mipmap.row_start(y + 1) - 1;
    texels.copy_within(bordered_row(mipmap.height - 1), mipmap.start);
    for y in 0..BORDER_AFTER {
        texels.copy_within(bordered_row(y), bordered_row(mipmap.height + y).start);
    }
}
