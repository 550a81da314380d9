//! A target of planar `f32` colour, written outside the crate, which shows that the tile pipeline assumes no format.

use fearless_simd::{f32x16, prelude::*};
use proptest::collection::vec;
use proptest::prelude::*;
use rastrum_raster::cover::{SampleBuffer, Stamp};
use rastrum_raster::shade::{Batch, Shader};
use rastrum_raster::simd::{LANES, Lanes, boxed_array, fill};
use rastrum_raster::tile::{Aovs, Attachments, ColorTarget, Target, Tiles};
use rastrum_raster::{BLOCK, Rasterizer, TILE_BLOCKS};

use crate::picture::{Picture, Primitive, on_every_rasterizer};
use crate::reference;
use crate::strategies::{HEIGHT, WIDTH, color, config, depths, mixed_state, positions};

/// A plane each of red, green and blue, with no upper limit. The picture is opaque.
struct PlanarF32<const SAMPLES: usize> {
    planes: Box<[SampleBuffer<f32, SAMPLES>; 3]>,
}

/// A block's colours, with alpha from 0 to 255.
#[derive(Clone, Copy, Default)]
struct FloatColor {
    rgb: [Lanes<f32>; 3],
    alpha: Lanes<f32>,
}

impl<const SAMPLES: usize> Default for PlanarF32<SAMPLES> {
    fn default() -> Self {
        Self { planes: boxed_array([[Lanes::default(); SAMPLES]; TILE_BLOCKS]) }
    }
}

impl<const SAMPLES: usize> Target<SAMPLES> for PlanarF32<SAMPLES> {
    type Pixel = [f32; 3];

    #[inline(always)]
    fn begin<S: Simd>(&mut self, simd: S, background: Option<[f32; 3]>, _rows: &[&mut [[f32; 3]]]) {
        let background = background.expect("these pictures have a background");
        for (plane, value) in self.planes.iter_mut().zip(background) {
            fill(plane.as_flattened_mut(), f32x16::splat(simd, value));
        }
    }

    #[inline(always)]
    fn resolve<S: Simd>(
        &self,
        _simd: S,
        _depth: &SampleBuffer<f32, SAMPLES>,
        _background: Option<[f32; 3]>,
        rows: &mut [&mut [[f32; 3]]],
    ) {
        for (y, row) in rows.iter_mut().enumerate() {
            for (x, pixel) in row.iter_mut().enumerate() {
                let block = y / BLOCK * LANES + x / BLOCK;
                let lane = y % BLOCK * BLOCK + x % BLOCK;
                for (channel, plane) in pixel.iter_mut().zip(self.planes.iter()) {
                    *channel = plane[block].iter().map(|sample| sample[lane]).sum::<f32>() / SAMPLES as f32;
                }
            }
        }
    }
}

impl<const SAMPLES: usize> ColorTarget<SAMPLES> for PlanarF32<SAMPLES> {
    type Color = FloatColor;

    #[inline(always)]
    fn alpha_test<S: Simd>(simd: S, color: &FloatColor, cutoff: u8) -> u16 {
        color.alpha.load(simd).simd_ge(f32::from(cutoff)).to_bitmask() as u16
    }

    #[inline(always)]
    fn replace<S: Simd>(&mut self, simd: S, stamp: &Stamp, color: &FloatColor) {
        self.blend(simd, stamp, &FloatColor { alpha: Lanes([255.0; LANES]), ..*color });
    }

    #[inline(always)]
    fn blend<S: Simd>(&mut self, simd: S, stamp: &Stamp, color: &FloatColor) {
        let opacity = color.alpha.load(simd) / 255.0;
        let transparency = f32x16::splat(simd, 1.0) - opacity;
        for (plane, source) in self.planes.iter_mut().zip(&color.rgb) {
            for (sample, stored) in plane[usize::from(stamp.block)].iter_mut().enumerate() {
                let destination = stored.load(simd);
                let blended = source.load(simd) * opacity + destination * transparency;
                *stored = stamp.sample_mask(simd, sample).select(blended, destination).into();
            }
        }
    }
}

/// Shows the varyings, neither rounded nor clamped.
struct FloatShader;

impl Shader<FloatColor> for FloatShader {
    #[inline(always)]
    fn shade<S: Simd>(&self, simd: S, batch: &Batch<'_>, colors: &mut [FloatColor]) {
        for (index, color) in colors.iter_mut().enumerate() {
            let [red, green, blue, alpha] = batch.fragment(simd, index).varyings(0);
            *color = FloatColor { rgb: [red.into(), green.into(), blue.into()], alpha: alpha.into() };
        }
    }
}

/// Only the multisampled target is drawn to: it takes every path that one sample does, and halves the build.
fn draw(picture: &Picture, rasterizer: &mut Rasterizer) -> Vec<[f32; 3]> {
    let bins = picture.bin(rasterizer);
    let mut pixels = vec![[-1.0; 3]; picture.pixel_count()];
    let [red, green, blue, _] = picture.background.map(f32::from);
    let attachments = Attachments { pixels: &mut pixels, background: Some([red, green, blue]), aovs: Aovs::default() };
    let mut tiles = Tiles::<PlanarF32<4>, 4>::default();
    rasterizer.draw_to_target(&mut tiles, picture.viewport, &bins, &FloatShader, attachments);
    pixels
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 16, ..config() })]

    #[test]
    fn colours_beyond_a_byte_are_blended_and_resolved_without_rounding(
        triangles in vec((positions(), depths(), color(), mixed_state()), 1..60),
    ) {
        const GAIN: f32 = 7.3;
        let mut picture = Picture { background: [10, 20, 30, 255], ..Picture::new(WIDTH, HEIGHT, true, Vec::new()) };
        for (positions, depths, [red, green, blue, alpha], state) in triangles {
            let color = [red * GAIN, green * GAIN, blue * GAIN, alpha];
            picture.primitives.push(Primitive::triangle(positions, depths, [color; 3], state));
        }
        let pixels = on_every_rasterizer(|rasterizer| draw(&picture, rasterizer));
        let drawn: Vec<_> = pixels.iter().map(|&[red, green, blue]| [red, green, blue, 255.0].map(f64::from)).collect();
        reference::assert_colors_match(&picture, &drawn, 0.01);
    }
}
