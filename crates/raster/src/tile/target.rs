//! Render targets: what a tile keeps at each sample, and how that becomes the picture's pixels.
//!
//! Coverage, the depth test and the order of blending belong to the pipeline. A target only stores and converts, so a
//! new colour format is one implementation of these traits. Their methods must be `#[inline(always)]`.

use fearless_simd::prelude::*;

use crate::cover::depth_test::SampleBuffer;
use crate::cover::stamps::Stamp;

/// One thread's storage for a tile of `SAMPLES` samples a pixel: 1, or 4 under MSAA.
///
/// The `rows` of its methods are the tile's part of the picture. At the picture's edges they are fewer or shorter than
/// [`TILE`](crate::TILE).
pub trait Target<const SAMPLES: usize>: Default + Send {
    /// A pixel of the finished picture.
    type Pixel: Copy + Send + Sync;

    /// The depth that the tile's depth buffer is cleared to. Only greater depths are drawn.
    const CLEAR_DEPTH: f32 = f32::NEG_INFINITY;

    /// Starts a tile from `background`, or with none from the pixels in `rows`.
    fn begin<S: Simd>(&mut self, simd: S, background: Option<Self::Pixel>, rows: &[&mut [Self::Pixel]]);

    /// Finishes a tile: makes one pixel of each pixel's samples, and writes it to `rows`.
    fn resolve<S: Simd>(
        &self,
        simd: S,
        depth: &SampleBuffer<f32, SAMPLES>,
        background: Option<Self::Pixel>,
        rows: &mut [&mut [Self::Pixel]],
    );
}

/// A target that a [`Shader`](crate::shade::Shader) colours.
pub trait ColorTarget<const SAMPLES: usize>: Target<SAMPLES> {
    /// What the shader gives for the sixteen pixels of a block, with straight alpha.
    type Color: Copy + Default + Send;

    /// The alpha test: a bit for each pixel whose alpha is at least `cutoff` 255ths.
    fn alpha_test<S: Simd>(simd: S, color: &Self::Color, cutoff: u8) -> u16;

    /// Sets the samples of `stamp` to `color`, made opaque.
    fn replace<S: Simd>(&mut self, simd: S, stamp: &Stamp, color: &Self::Color);

    /// Blends `color` over the samples of `stamp`, by its alpha.
    fn blend<S: Simd>(&mut self, simd: S, stamp: &Stamp, color: &Self::Color);
}
