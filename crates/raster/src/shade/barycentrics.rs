//! Where the pixels of a batch lie within their triangles, found once for all stages of a shader.

use std::cell::RefCell;

use fearless_simd::{f32x16, prelude::*};

use crate::cover::setup::{Plane, Surfaces};
use crate::cover::stamps::Stamp;
use crate::screen::block_pixels;
use crate::shade::batch::BATCH;
use crate::shade::compaction::Packed;
use crate::simd::lanes::{LANES, Lanes};

/// How each block of a batch lies in its triangle.
#[derive(Default)]
pub(crate) struct Weighed {
    /// Of corners 1 and 2, at each pixel.
    pub weights: [[Lanes<f32>; 2]; BATCH],
    pub first_rows: [u32; BATCH],
    /// The bytes of [`Triangles::corners`](crate::bin::assembly::Triangles::corners), lowest first.
    pub corners: [[u8; 4]; BATCH],
    /// If so, only the first block has the two above, and what depends on them is worked out once.
    pub is_one_triangle: bool,
    /// Working memory, which on the stack would have to be cleared for every batch.
    pub coordinates: RefCell<[[Lanes<f32>; 2]; BATCH]>,
    pub packed: RefCell<Packed>,
}

/// A stamp's triangle: its packet's surfaces, and its lane in them.
#[inline(always)]
pub(crate) fn locate<'a>(surfaces: &'a [Surfaces], stamp: &Stamp) -> (&'a Surfaces, usize) {
    let triangle = usize::from(stamp.triangle);
    (&surfaces[triangle / LANES], triangle % LANES)
}

impl Weighed {
    /// Finds each stamp's corners and, if a shader `interpolates`, the weights of corners 1 and 2 at each pixel.
    #[inline(always)]
    pub fn weigh<S: Simd>(
        &mut self,
        simd: S,
        stamps: &[Stamp],
        all: &[Surfaces],
        interpolates: bool,
        perspective: bool,
    ) {
        let stamps = &stamps[..stamps.len().min(BATCH)];
        self.is_one_triangle = stamps[0].triangle == stamps[stamps.len() - 1].triangle;
        if self.is_one_triangle {
            let (surfaces, lane) = locate(all, &stamps[0]);
            self.note_corners(0, surfaces, lane);
            let planes = surfaces.planes(simd, lane);
            for (stamp, weights) in stamps.iter().zip(&mut self.weights).filter(|_| interpolates) {
                *weights = weights_at(planes, stamp, perspective);
            }
            return;
        }
        for (index, stamp) in stamps.iter().enumerate() {
            let (surfaces, lane) = locate(all, stamp);
            self.note_corners(index, surfaces, lane);
            if interpolates {
                self.weights[index] = weights_at(surfaces.planes(simd, lane), stamp, perspective);
            }
        }
    }

    #[inline(always)]
    fn note_corners(&mut self, index: usize, surfaces: &Surfaces, lane: usize) {
        self.first_rows[index] = surfaces.first_row[lane] as u32;
        self.corners[index] = surfaces.corners[lane].to_le_bytes();
    }
}

#[inline(always)]
fn weights_at<S: Simd>([depth, first, second]: [Plane<S>; 3], stamp: &Stamp, perspective: bool) -> [Lanes<f32>; 2] {
    let pixels = block_pixels(depth.simd(), stamp.block.into());
    let (mut first, mut second) = (first.at(pixels), second.at(pixels));
    if perspective {
        let w = f32x16::splat(first.simd, 1.0) / depth.at(pixels);
        (first, second) = (first * w, second * w);
    }
    [first.into(), second.into()]
}
