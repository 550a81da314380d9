//! How a caller colours the pixels that primitives win.
//!
//! A shader gets a batch of blocks and works in stages, each a short loop over the batch. Stages combine by calls
//! instead of by generic parameters, so the code grows with their number and not with the product of their options;
//! and the processor overlaps the turns of a short loop, which hides the latency of divisions and texel loads.

use fearless_simd::{f32x16, prelude::*};

use crate::assemble::SEEN_FROM_BEHIND;
use crate::geometry::block_pixels;
use crate::lanes::{LANES, Lanes};
use crate::patch::{PATCH_VERTICES, Row};
use crate::setup::Surfaces;
use crate::stamps::Stamp;

/// The most blocks in a batch.
pub const BATCH: usize = 16;

/// Colours pixels.
pub trait Shader: Sync {
    /// Sets `colors[i]` to the packed RGBA8 pixels (red lowest, alpha straight) of `batch.fragment(simd, i)`.
    /// Lanes that the primitive did not win may be anything.
    fn shade<S: Simd>(&self, simd: S, batch: &Batch<'_>, colors: &mut [Lanes<i32>]);
}

/// Some 4x4 blocks of pixels, each from one primitive of the same draw.
pub struct Batch<'a> {
    /// The `id` given to [`Bins::begin`](crate::Bins::begin).
    pub draw: u32,
    pub(crate) varyings: &'a [Row],
    pub(crate) weighed: &'a Weighed,
}

/// How each block of a batch lies in its triangle.
#[derive(Default)]
pub(crate) struct Weighed {
    /// Of corners 1 and 2, at each pixel.
    weights: [[Lanes<f32>; 2]; BATCH],
    first_rows: [u32; BATCH],
    /// The bytes of [`Triangles::corners`](crate::assemble::Triangles::corners), lowest first.
    corners: [[u8; 4]; BATCH],
}

impl<'a> Batch<'a> {
    /// One of the blocks. Its varyings stay between the values at the corners, even where a pixel's centre lies
    /// outside the primitive, as it may at a smoothed edge.
    #[inline(always)]
    pub fn fragment<S: Simd>(&self, simd: S, index: usize) -> Fragment<'a, S> {
        let mut fragment = self.extended_fragment(simd, index);
        let [first, second] = fragment.weights;
        let first = first.max(0.0).min(1.0);
        fragment.weights = [first, second.max(0.0).min(-first + 1.0)];
        fragment
    }

    /// One of the blocks, with its varyings carried on beyond the primitive's edges, as derivatives need.
    #[inline(always)]
    pub(crate) fn extended_fragment<S: Simd>(&self, simd: S, index: usize) -> Fragment<'a, S> {
        let [first, second] = &self.weighed.weights[index % BATCH];
        Fragment {
            weights: [first.load(simd), second.load(simd)],
            rows: &self.varyings[self.weighed.first_rows[index % BATCH] as usize..],
            corners: &self.weighed.corners[index % BATCH],
        }
    }
}

/// The sixteen pixels of a block, row by row, as one primitive lies over them.
pub struct Fragment<'a, S: Simd> {
    /// The weights of corners 1 and 2.
    weights: [f32x16<S>; 2],
    rows: &'a [Row],
    corners: &'a [u8; 4],
}

impl<S: Simd> Fragment<'_, S> {
    /// `N` consecutive varyings, interpolated.
    #[inline(always)]
    pub fn varyings<const N: usize>(&self, first: usize) -> [f32x16<S>; N] {
        let [second_weight, third_weight] = self.weights;
        let mut values = [second_weight; N];
        for (value, row) in values.iter_mut().zip(&self.rows[first..first + N]) {
            let base = self.at_corner(row, 0);
            *value = second_weight * (self.at_corner(row, 1) - base)
                + (third_weight * (self.at_corner(row, 2) - base) + base);
        }
        values
    }

    /// A varying that is the same at every corner.
    #[inline(always)]
    pub fn flat(&self, row: usize) -> f32 {
        self.at_corner(&self.rows[row], 0)
    }

    /// How much a varying is greater at the second and at the third corner than at the first.
    #[inline(always)]
    pub fn rises(&self, row: usize) -> [f32; 2] {
        [1, 2].map(|corner| self.at_corner(&self.rows[row], corner) - self.flat(row))
    }

    /// The mean of a varying at the three corners.
    #[inline(always)]
    pub fn mean(&self, row: usize) -> f32 {
        (0..3).map(|corner| self.at_corner(&self.rows[row], corner)).sum::<f32>() / 3.0
    }

    /// Whether the primitive is a triangle that shows its back.
    #[inline(always)]
    pub fn is_seen_from_behind(&self) -> bool {
        i32::from_le_bytes(*self.corners) & SEEN_FROM_BEHIND != 0
    }

    #[inline(always)]
    fn at_corner(&self, row: &Row, corner: usize) -> f32 {
        let vertex = usize::from(self.corners[corner]) % PATCH_VERTICES;
        row[vertex / LANES][vertex % LANES]
    }
}

/// A stamp's triangle: its packet's surfaces, and its lane in them.
#[inline(always)]
pub(crate) fn locate<'a>(surfaces: &'a [Surfaces], stamp: &Stamp) -> (&'a Surfaces, usize) {
    let triangle = usize::from(stamp.triangle);
    (&surfaces[triangle / LANES], triangle % LANES)
}

/// Finds the weights of corners 1 and 2 at each pixel of each stamp.
#[inline(always)]
pub(crate) fn weigh<S: Simd>(
    simd: S,
    stamps: &[Stamp],
    surfaces: &[Surfaces],
    perspective: bool,
    weighed: &mut Weighed,
) {
    for (index, stamp) in stamps.iter().enumerate().take(BATCH) {
        let (surfaces, lane) = locate(surfaces, stamp);
        let pixels = block_pixels(simd, stamp.block.into());
        let mut first = surfaces.weights[0].of(simd, lane).at(pixels);
        let mut second = surfaces.weights[1].of(simd, lane).at(pixels);
        if perspective {
            let w = f32x16::splat(simd, 1.0) / surfaces.depth.of(simd, lane).at(pixels);
            (first, second) = (first * w, second * w);
        }
        weighed.weights[index] = [first.into(), second.into()];
        weighed.first_rows[index] = surfaces.first_row[lane] as u32;
        weighed.corners[index] = surfaces.corners[lane].to_le_bytes();
    }
}
