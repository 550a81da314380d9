//! The barycentric coordinates of a batch's pixels, computed once for all the stages of a shader.

use fearless_simd::{f32x16, prelude::*};

use crate::bin::packet::IndexWord;
use crate::cover::planes::{PacketPlanes, Plane, triangle_of};
use crate::cover::stamps::Stamp;
use crate::screen::block_pixels;
use crate::simd::lanes::Lanes;

/// The most blocks in a batch.
pub const BATCH: usize = 16;

/// For each block of a batch, its triangle and where its pixels lie in that triangle.
#[derive(Default)]
pub(crate) struct Barycentrics {
    /// The weights of corners 1 and 2 at each pixel's centre. Beyond the triangle's edges they are extrapolated.
    pub weights: [[Lanes<f32>; 2]; BATCH],
    /// Where the triangle's cluster has its first row of varyings.
    pub first_rows: [u32; BATCH],
    pub index_words: [IndexWord; BATCH],
    /// All blocks share a triangle, so only index 0 of `first_rows` and `index_words` is set, and whatever depends on
    /// them alone is computed once.
    pub is_one_triangle: bool,
}

impl Barycentrics {
    /// Finds the triangle of each of `stamps` in `packets` and, if the shader `interpolates`, the weights.
    #[inline(always)]
    pub fn compute<S: Simd>(
        &mut self,
        simd: S,
        stamps: &[Stamp],
        packets: &[PacketPlanes],
        interpolates: bool,
        perspective: bool,
    ) {
        let stamps = &stamps[..stamps.len().min(BATCH)];
        // A triangle's stamps are consecutive.
        self.is_one_triangle = stamps[0].triangle == stamps[stamps.len() - 1].triangle;
        if self.is_one_triangle {
            let (packet, lane) = triangle_of(packets, &stamps[0]);
            self.set_triangle(0, packet, lane);
            if interpolates {
                let planes = TrianglePlanes::new(simd, packet, lane);
                for (stamp, weights) in stamps.iter().zip(&mut self.weights) {
                    *weights = planes.weights(simd, stamp, perspective);
                }
            }
            return;
        }

        for (index, stamp) in stamps.iter().enumerate() {
            let (packet, lane) = triangle_of(packets, stamp);
            self.set_triangle(index, packet, lane);
            if interpolates {
                self.weights[index] = TrianglePlanes::new(simd, packet, lane).weights(simd, stamp, perspective);
            }
        }
    }

    #[inline(always)]
    fn set_triangle(&mut self, index: usize, packet: &PacketPlanes, lane: usize) {
        self.first_rows[index] = packet.first_rows[lane] as u32;
        self.index_words[index] = IndexWord::new(packet.index_words[lane]);
    }
}

/// One triangle's planes, in every lane.
struct TrianglePlanes<S: Simd> {
    depth: Plane<S>,
    b1: Plane<S>,
    b2: Plane<S>,
}

impl<S: Simd> TrianglePlanes<S> {
    #[inline(always)]
    fn new(simd: S, packet: &PacketPlanes, lane: usize) -> Self {
        let [b1, b2] = &packet.barycentrics;
        Self { depth: packet.depth.splat(simd, lane), b1: b1.splat(simd, lane), b2: b2.splat(simd, lane) }
    }

    /// The weights of corners 1 and 2 in a stamp's block. Under `perspective`, depth is 1/w and corrects them.
    #[inline(always)]
    fn weights(&self, simd: S, stamp: &Stamp, perspective: bool) -> [Lanes<f32>; 2] {
        let pixels = block_pixels(simd, stamp.block.into());
        let mut b1 = self.b1.at(pixels);
        let mut b2 = self.b2.at(pixels);
        if perspective {
            let w = f32x16::splat(simd, 1.0) / self.depth.at(pixels);
            b1 *= w;
            b2 *= w;
        }
        [b1.into(), b2.into()]
    }
}
