//! A texture's layout in memory, and the building of its mipmaps.
//!
//! Each mipmap has a border copied from its opposite side: one texel before it, and a gather window's worth after it.
//! The texels under a block are then a rectangle in memory, at any size and with no wrapping of indices.

use std::borrow::Cow;
use std::ops::Range;

use fearless_simd::{Level, dispatch, i32x16, prelude::*};
use fearless_simd_macros::simd;

use crate::simd::lanes::{LANES, Lanes};
use crate::texture::box_filter::{AlphaUse, BoxFilter, Gamma};
use crate::texture::texel_buffer::TexelBuffer;

/// Texels of border after the end of each row and column.
pub(crate) const BORDER_AFTER: usize = 8;
/// Texels of border in each row and column, before and after it.
pub(crate) const BORDER_TEXELS: usize = 1 + BORDER_AFTER;

/// An RGBA8 image and its mipmaps.
pub struct Texture {
    /// Every mipmap with its border, as packed pixels with red lowest.
    pub(crate) texels: TexelBuffer,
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
    /// A texture of `pixels`, in rows of `width`, whose alpha is [coverage](AlphaUse::Coverage).
    ///
    /// # Panics
    /// Unless `pixels` is one or more whole rows.
    pub fn new(width: usize, pixels: &[[u8; 4]]) -> Self {
        Self::with_alpha_use(width, pixels.into(), AlphaUse::Coverage)
    }

    /// A texture of `pixels`, in rows of `width`. It is built in their memory if they are owned.
    ///
    /// # Panics
    /// Unless `pixels` is one or more whole rows.
    pub fn with_alpha_use(width: usize, pixels: Cow<[[u8; 4]]>, alpha_use: AlphaUse) -> Self {
        Self::build(width, pixels, i32::from_le_bytes, BoxFilter { alpha_use, gamma: Gamma::One })
    }

    /// A texture of what `encode` makes of each pixel, with mipmaps by `filter`.
    pub(crate) fn build(
        width: usize,
        pixels: Cow<[[u8; 4]]>,
        encode: impl Fn([u8; 4]) -> i32,
        filter: BoxFilter,
    ) -> Self {
        assert!(!pixels.is_empty() && pixels.len().is_multiple_of(width));
        let largest = Mipmap { start: 0, width, height: pixels.len() / width };
        let mipmaps: Vec<_> = std::iter::successors(Some(largest), Mipmap::next).take(LANES).collect();

        let mut texels = TexelBuffer::starting_with(pixels, mipmaps[mipmaps.len() - 1].end());
        // Borders move each row towards the end, so the last row goes first.
        for y in (0..largest.height).rev() {
            texels.copy_within(y * width..(y + 1) * width, largest.row_start(y));
            for texel in &mut texels[largest.row_start(y)..][..width] {
                *texel = encode(texel.to_ne_bytes());
            }
        }
        fill_smaller_mipmaps(&mut texels, &mipmaps, filter);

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

/// Fills each mipmap after the first from the one before it. Every instruction set gives the same texels.
fn fill_smaller_mipmaps(texels: &mut [i32], mipmaps: &[Mipmap], filter: BoxFilter) {
    for level in 1..mipmaps.len() {
        dispatch!(Level::new(), simd => downsample(simd, texels, &mipmaps[level - 1], &mipmaps[level], filter));
    }
}

/// Makes each texel of `smaller` the mean of the 2x2 under it, or of up to 3x3 where a side is odd.
#[simd]
fn downsample<S: Simd>(simd: S, texels: &mut [i32], larger: &Mipmap, smaller: &Mipmap, filter: BoxFilter) {
    for y in 0..smaller.height {
        let rows = source_range(y, smaller.height, larger.height);
        // A row's last vector reads on into the border, and writes there or where a later row will.
        for x in (0..smaller.width).step_by(LANES) {
            let mean = if rows.len() == 2 && filter.alpha_use == AlphaUse::Data {
                let [a, b] = load_pairs(simd, texels, larger.row_start(rows.start) + 2 * x);
                let [c, d] = load_pairs(simd, texels, larger.row_start(rows.start + 1) + 2 * x);
                filter.gamma.mean_of_four([a, b, c, d])
            } else {
                let mut sum = filter.empty_sum(simd);
                for row in rows.clone() {
                    for column in load_pairs(simd, texels, larger.row_start(row) + 2 * x) {
                        sum.add(column);
                    }
                }
                sum.mean()
            };
            mean.store_slice(&mut texels[smaller.row_start(y) + x..][..LANES]);
        }

        if !larger.width.is_multiple_of(2) {
            let last = smaller.width - 1;
            let mut sum = filter.empty_sum(simd);
            for row in rows {
                for column in source_range(last, smaller.width, larger.width) {
                    sum.add(i32x16::splat(simd, texels[larger.row_start(row) + column]));
                }
            }
            texels[smaller.row_start(y) + last] = sum.mean()[0];
        }
    }
}

/// The left and the right texels of the sixteen pairs from `start` on.
#[inline(always)]
fn load_pairs<S: Simd>(simd: S, texels: &[i32], start: usize) -> [i32x16<S>; 2] {
    let (first, second) = texels[start..][..2 * LANES].split_at(LANES);
    let (left, right) = i32x16::from_slice(simd, first).deinterleave(i32x16::from_slice(simd, second));
    [left, right]
}

/// The texels along a side of a mipmap that lie under one of the next smaller. The last takes all that remain.
#[inline]
fn source_range(index: usize, smaller_side: usize, larger_side: usize) -> Range<usize> {
    let end = if index + 1 == smaller_side { larger_side } else { 2 * index + 2 };
    2 * index..end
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
