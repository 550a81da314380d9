//! The output merger: the alpha test, the late depth test and blending, which bring shaded pixels into a tile.

use fearless_simd::prelude::*;

use crate::cover::depth_test::{self, SampleBuffer};
use crate::cover::planes::{PacketPlanes, depth_plane_of};
use crate::cover::stamps::Stamp;
use crate::simd::lanes::Lanes;
use crate::simd::memory::boxed_array;
use crate::state::{AlphaMode, DrawState};
use crate::tile::target::{ColorTarget, Target};

/// A tile's target and its depth buffer.
pub(crate) struct Framebuffer<T, const SAMPLES: usize> {
    target: T,
    pub depth: Box<SampleBuffer<f32, SAMPLES>>,
}

/// The blocks of a batch, with their colours.
pub(crate) struct ShadedBatch<'a, Color> {
    pub state: &'a DrawState,
    pub stamps: &'a [Stamp],
    /// One for each stamp.
    pub colors: &'a [Color],
    /// The packets that the stamps' triangles are in.
    pub packets: &'a [PacketPlanes],
}

impl<T: Default, const SAMPLES: usize> Default for Framebuffer<T, SAMPLES> {
    fn default() -> Self {
        Self { target: T::default(), depth: boxed_array([Lanes::default(); SAMPLES]) }
    }
}

impl<T: Target<SAMPLES>, const SAMPLES: usize> Framebuffer<T, SAMPLES> {
    /// Clears depth, and starts the target from `background`, or with none from `rows`.
    #[inline(always)]
    pub fn begin<S: Simd>(&mut self, simd: S, background: Option<T::Pixel>, rows: &[&mut [T::Pixel]]) {
        depth_test::clear(simd, &mut self.depth, T::CLEAR_DEPTH);
        self.target.begin(simd, background, rows);
    }

    /// Writes the finished tile to its `rows` of the picture.
    #[inline(always)]
    pub fn resolve<S: Simd>(&self, simd: S, background: Option<T::Pixel>, rows: &mut [&mut [T::Pixel]]) {
        self.target.resolve(simd, &self.depth, background, rows);
    }
}

impl<T: ColorTarget<SAMPLES>, const SAMPLES: usize> Framebuffer<T, SAMPLES> {
    /// Merges a batch into the target. For a cut-out, calls `on_cutout` with each stamp's index and what the alpha test
    /// and the late depth test have left of it.
    #[inline(always)]
    pub fn merge<S: Simd>(
        &mut self,
        simd: S,
        batch: &ShadedBatch<'_, T::Color>,
        mut on_cutout: impl FnMut(usize, &Stamp),
    ) {
        let blocks = batch.stamps.iter().zip(batch.colors);
        match batch.state.alpha_mode {
            AlphaMode::Opaque => {
                for (stamp, color) in blocks {
                    self.target.replace(simd, stamp, color);
                }
            }
            AlphaMode::Mask(cutoff) => {
                for (index, (stamp, color)) in blocks.enumerate() {
                    let mut solid = stamp.within(T::alpha_test(simd, color, cutoff));
                    if batch.state.depth_test {
                        let plane = depth_plane_of(simd, batch.packets, stamp);
                        solid.mask = depth_test::test_late(simd, plane, &solid, &mut self.depth);
                    }
                    self.target.replace(simd, &solid, color);
                    on_cutout(index, &solid);
                }
            }
            AlphaMode::Blend => {
                for (stamp, color) in blocks {
                    self.target.blend(simd, stamp, color);
                }
            }
        }
    }
}
