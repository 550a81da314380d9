//! The RGBA8 target: blending and the MSAA resolve on packed 8-bit pixels.
//!
//! Colour is premultiplied inside a tile, so that blending and anti-aliased edges are right over a transparent
//! background. The shader's colours and the picture's pixels have straight alpha.

use fearless_simd::{i32x16, prelude::*};

use crate::cover::depth_test::SampleBuffer;
use crate::cover::stamps::Stamp;
use crate::screen::BLOCK;
use crate::simd::color::{LerpQ15, OPAQUE_ALPHA, Rgba8x16};
use crate::simd::lanes::{LANES, Lanes};
use crate::simd::memory::{boxed_array, fill};
use crate::tile::rows::copy_rows;
use crate::tile::target::{ColorTarget, Target};

/// A tile of packed RGBA8 samples, red lowest.
pub struct Rgba8<const SAMPLES: usize> {
    samples: Box<SampleBuffer<i32, SAMPLES>>,
    /// Whether every pixel that the tile started from was opaque.
    is_opaque: bool,
}

impl<const SAMPLES: usize> Default for Rgba8<SAMPLES> {
    fn default() -> Self {
        Self { samples: boxed_array([Lanes::default(); SAMPLES]), is_opaque: true }
    }
}

impl<const SAMPLES: usize> Target<SAMPLES> for Rgba8<SAMPLES> {
    type Pixel = [u8; 4];

    #[inline(always)]
    fn begin<S: Simd>(&mut self, simd: S, background: Option<[u8; 4]>, rows: &[&mut [[u8; 4]]]) {
        match background {
            Some(color) => {
                let packed = i32::from_le_bytes(premultiply(color));
                fill(self.samples.as_flattened_mut(), i32x16::splat(simd, packed));
                self.is_opaque = packed & OPAQUE_ALPHA == OPAQUE_ALPHA;
            }
            None => {
                self.is_opaque = are_opaque(rows);
                if self.is_opaque {
                    self.load(rows, std::convert::identity);
                } else {
                    self.load(rows, premultiply);
                }
            }
        }
    }

    #[inline(always)]
    fn resolve<S: Simd>(
        &self,
        simd: S,
        _depth: &SampleBuffer<f32, SAMPLES>,
        background: Option<[u8; 4]>,
        rows: &mut [&mut [[u8; 4]]],
    ) {
        for (rows, blocks) in rows.chunks_mut(BLOCK).zip(self.samples.as_chunks::<LANES>().0) {
            let mut means = [Lanes::default(); LANES];
            // With one sample a pixel, the samples are already a row of blocks.
            let pixels = if let Some(pixels) = blocks.as_flattened().as_array() {
                pixels
            } else {
                for (mean, samples) in means.iter_mut().zip(blocks) {
                    *mean = Rgba8x16::mean(simd, samples).into();
                }
                &means
            };
            if self.is_opaque {
                copy_rows(simd, pixels, rows);
            } else {
                store_unpremultiplied(pixels, background, rows);
            }
        }
    }
}

impl<const SAMPLES: usize> ColorTarget<SAMPLES> for Rgba8<SAMPLES> {
    type Color = Lanes<i32>;

    #[inline(always)]
    fn alpha_test<S: Simd>(simd: S, color: &Lanes<i32>, cutoff: u8) -> u16 {
        let alpha = color.load(simd) >> 24 & 0xFF;
        alpha.simd_ge(i32::from(cutoff)).to_bitmask() as u16
    }

    #[inline(always)]
    fn replace<S: Simd>(&mut self, simd: S, stamp: &Stamp, color: &Lanes<i32>) {
        let opaque = color.load(simd) | OPAQUE_ALPHA;
        for (sample, stored) in self.samples[usize::from(stamp.block)].iter_mut().enumerate() {
            *stored = stamp.sample_mask(simd, sample).select(opaque, stored.load(simd)).into();
        }
    }

    #[inline(always)]
    fn blend<S: Simd>(&mut self, simd: S, stamp: &Stamp, color: &Lanes<i32>) {
        let color = color.load(simd);
        let source = Rgba8x16::unpack(color | OPAQUE_ALPHA);
        let alpha = LerpQ15::from_alpha(color);
        for (sample, stored) in self.samples[usize::from(stamp.block)].iter_mut().enumerate() {
            let destination = stored.load(simd);
            let blended = Rgba8x16::unpack(destination).lerp(source, alpha).pack();
            *stored = stamp.sample_mask(simd, sample).select(blended, destination).into();
        }
    }
}

impl<const SAMPLES: usize> Rgba8<SAMPLES> {
    /// Sets every sample of each pixel to the picture's own colour, after `convert`.
    #[inline(always)]
    fn load(&mut self, rows: &[&mut [[u8; 4]]], convert: impl Fn([u8; 4]) -> [u8; 4]) {
        for (y, row) in rows.iter().enumerate() {
            let (whole_blocks, rest) = row.as_chunks::<BLOCK>();
            let partial_block = (!rest.is_empty()).then(|| std::array::from_fn(|x| rest[x % rest.len()]));
            let blocks = &mut self.samples[y / BLOCK * LANES..];
            for (samples, pixels) in blocks.iter_mut().zip(whole_blocks.iter().chain(&partial_block)) {
                let packed = pixels.map(|pixel| i32::from_le_bytes(convert(pixel)));
                for sample in samples {
                    sample.as_chunks_mut::<BLOCK>().0[y % BLOCK] = packed;
                }
            }
        }
    }
}

#[inline(always)]
fn are_opaque(rows: &[&mut [[u8; 4]]]) -> bool {
    let mut common_bits = OPAQUE_ALPHA;
    for row in rows {
        for &pixel in row.iter() {
            common_bits &= i32::from_le_bytes(pixel);
        }
    }
    common_bits == OPAQUE_ALPHA
}

/// Writes a row of blocks to its `rows` with straight alpha. They were drawn over `background`, or else over `rows`.
fn store_unpremultiplied(blocks: &[Lanes<i32>; LANES], background: Option<[u8; 4]>, rows: &mut [&mut [[u8; 4]]]) {
    for (y, row) in rows.iter_mut().enumerate() {
        for (pixels, block) in row.chunks_mut(BLOCK).zip(blocks) {
            for (pixel, drawn) in pixels.iter_mut().zip(&block[y * BLOCK..]) {
                let behind = background.unwrap_or(*pixel);
                *pixel = drawn.to_le_bytes();
                unpremultiply(pixel, behind);
            }
        }
    }
}

#[inline]
fn premultiply([red, green, blue, alpha]: [u8; 4]) -> [u8; 4] {
    let scale = |channel: u8| ((u32::from(channel) * u32::from(alpha) + 127) / 255) as u8;
    [scale(red), scale(green), scale(blue), alpha]
}

#[inline]
fn unpremultiply(pixel: &mut [u8; 4], background: [u8; 4]) {
    let [.., alpha] = *pixel;
    let [.., background_alpha] = background;
    if alpha == u8::MAX {
        return;
    }
    // Anything drawn raises alpha, so this is the background, whose own colour premultiplying has rounded.
    if alpha == background_alpha {
        *pixel = background;
        return;
    }
    let alpha = u32::from(alpha.max(1));
    for channel in &mut pixel[..3] {
        *channel = ((u32::from(*channel) * 255 + alpha / 2) / alpha).min(255) as u8;
    }
}
