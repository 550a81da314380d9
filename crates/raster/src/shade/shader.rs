//! The trait by which a caller colours pixels.
//!
//! A shader gets a batch of blocks and works in stages, each a short loop over the batch. Stages combine by calls
//! instead of by generic parameters, so the code grows with their number and not with the product of their options;
//! and the processor overlaps the turns of a short loop, which hides the latency of divisions and texel loads.

use fearless_simd::{Level, dispatch, prelude::*};
use fearless_simd_macros::simd;

use crate::shade::batch::Batch;
use crate::shade::depth_conversion::DepthConversion;
use crate::simd::lanes::Lanes;

/// A fragment shader.
///
/// `Color` is one block's colours, in the form that the [target](crate::tile::ColorTarget::Color) takes. By default it
/// is packed RGBA8, with red lowest and straight alpha. The methods must be `#[inline(always)]` or `#[simd]`.
pub trait Shader<Color = Lanes<i32>>: Sync {
    /// Set this to false to skip the barycentrics. Only the values at a primitive's corners may then be read.
    const INTERPOLATES: bool = true;

    /// Sets `colors[i]` to the colours of `batch.fragment(simd, i)`. Pixels that the primitive does not cover may be
    /// anything.
    fn shade<S: Simd>(&self, simd: S, batch: &Batch<'_>, colors: &mut [Color]);

    /// Sets `normals[i]` to the x, y and z of the normals of `batch.fragment(simd, i)`; by default, to zero. It is
    /// called only for [`Aovs::normals`](crate::tile::Aovs::normals), which gets the values unchanged.
    #[inline(always)]
    fn normals<S: Simd>(&self, _simd: S, _batch: &Batch<'_>, normals: &mut [[Lanes<f32>; 3]]) {
        normals.fill(Default::default());
    }

    /// How the depths of the draw with this id become [`Aovs::depths`](crate::tile::Aovs::depths); by default they are
    /// unchanged. Each draw has its own conversion, so that a depth bias can be taken out again.
    #[inline(always)]
    fn depth_conversion(&self, _draw: u32) -> DepthConversion {
        DepthConversion::IDENTITY
    }
}

/// [`Shader`] as a trait object, so that the tile pipeline is not compiled again for each shader. The indirect call and
/// the choice of SIMD level are made once for up to 256 pixels.
pub(crate) trait DynShader<Color>: Sync {
    fn interpolates(&self) -> bool;
    fn shade_at_level(&self, level: Level, batch: &Batch<'_>, colors: &mut [Color]);
    fn normals_at_level(&self, level: Level, batch: &Batch<'_>, normals: &mut [[Lanes<f32>; 3]]);
    fn depth_conversion_of(&self, draw: u32) -> DepthConversion;
}

impl<Color, T: Shader<Color>> DynShader<Color> for T {
    fn interpolates(&self) -> bool {
        T::INTERPOLATES
    }

    fn shade_at_level(&self, level: Level, batch: &Batch<'_>, colors: &mut [Color]) {
        dispatch!(level, simd => shade_kernel(simd, self, batch, colors));
    }

    fn normals_at_level(&self, level: Level, batch: &Batch<'_>, normals: &mut [[Lanes<f32>; 3]]) {
        dispatch!(level, simd => self.normals(simd, batch, normals));
    }

    fn depth_conversion_of(&self, draw: u32) -> DepthConversion {
        self.depth_conversion(draw)
    }
}

/// Passes the references as arguments, so that the compiler knows that no store to `colors` changes the others.
#[simd]
fn shade_kernel<S: Simd, Color>(simd: S, shader: &impl Shader<Color>, batch: &Batch<'_>, colors: &mut [Color]) {
    shader.shade(simd, batch, colors);
}
