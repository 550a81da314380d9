//! The floating-point target: blending and the MSAA resolve in linear light, for a picture of sRGB bytes.
//!
//! The tile holds only what has been drawn, premultiplied, and is laid over the background as it is resolved. A sample
//! takes sixteen bytes, so each block says how many of its samples are in use, and the others are never touched.

use fearless_simd::{f32x16, i32x16, prelude::*};

use crate::cover::depth_test::SampleBuffer;
use crate::cover::stamps::Stamp;
use crate::screen::{BLOCK, TILE_BLOCKS};
use crate::simd::color::Rgba8x16;
use crate::simd::lanes::{LANES, Lanes, at_least};
use crate::simd::memory::{boxed_array, fill};
use crate::simd::srgb::{decode_srgb, encode_srgb};
use crate::tile::rows::{copy_rows, load_blocks};
use crate::tile::target::{ColorTarget, Target};

/// A block's colours in linear light.
#[derive(Clone, Copy, Default)]
pub struct LinearColor {
    /// Red, green and blue from 0 to 1, premultiplied by `coverage` but not by `alpha`.
    pub rgb: [Lanes<f32>; 3],
    /// How much of the background the surface hides once it is drawn: 1, except for glass over a transparent one.
    pub coverage: Lanes<f32>,
    /// What the draw's [`AlphaMode`](crate::AlphaMode) tests or blends by, from 0 to 1.
    pub alpha: Lanes<f32>,
}

/// Premultiplied red, green and blue, and alpha.
type Rgba<S> = [f32x16<S>; 4];

/// One sample of each of a block's pixels, a channel to a vector.
type BlockSample = [Lanes<f32>; 4];

/// Which of a block's samples hold anything.
#[derive(Clone, Copy, PartialEq)]
enum Usage {
    /// Nothing has been drawn.
    Empty,
    /// Each pixel's samples are all alike, and only the first is stored.
    FirstSample,
    AllSamples,
}

/// A tile of floating-point samples.
pub(crate) struct LinearRgba<const SAMPLES: usize> {
    blocks: Box<[[BlockSample; SAMPLES]; TILE_BLOCKS]>,
    usage: [Usage; TILE_BLOCKS],
    /// Packed sRGB pixels with straight alpha.
    background: Box<[Lanes<i32>; TILE_BLOCKS]>,
}

impl<const SAMPLES: usize> Default for LinearRgba<SAMPLES> {
    fn default() -> Self {
        Self {
            blocks: boxed_array([BlockSample::default(); SAMPLES]),
            usage: [Usage::Empty; TILE_BLOCKS],
            background: boxed_array(Lanes::default()),
        }
    }
}

impl<const SAMPLES: usize> Target<SAMPLES> for LinearRgba<SAMPLES> {
    type Pixel = [u8; 4];

    #[inline(always)]
    fn begin<S: Simd>(&mut self, simd: S, background: Option<[u8; 4]>, rows: &[&mut [[u8; 4]]]) {
        self.usage = [Usage::Empty; TILE_BLOCKS];
        match background {
            Some(color) => fill(&mut self.background[..], i32x16::splat(simd, i32::from_le_bytes(color))),
            None => load_blocks(rows, &mut self.background),
        }
    }

    #[inline(always)]
    fn resolve<S: Simd>(
        &self,
        simd: S,
        _depth: &SampleBuffer<f32, SAMPLES>,
        _background: Option<[u8; 4]>,
        rows: &mut [&mut [[u8; 4]]],
    ) {
        for (band, rows) in rows.chunks_mut(BLOCK).enumerate() {
            let mut pixels = [Lanes::default(); LANES];
            for (column, pixels) in pixels.iter_mut().enumerate() {
                let block = (band * LANES + column) % TILE_BLOCKS;
                let drawn = match self.usage[block] {
                    Usage::Empty => {
                        *pixels = self.background[block];
                        continue;
                    }
                    Usage::FirstSample => load(simd, &self.blocks[block][0]),
                    Usage::AllSamples => mean(simd, &self.blocks[block]),
                };
                *pixels = finish(drawn, self.background[block].load(simd)).into();
            }
            copy_rows(simd, &pixels, rows);
        }
    }
}

impl<const SAMPLES: usize> ColorTarget<SAMPLES> for LinearRgba<SAMPLES> {
    type Color = LinearColor;

    #[inline(always)]
    fn alpha_test<S: Simd>(simd: S, color: &LinearColor, cutoff: u8) -> u16 {
        (color.alpha.load(simd) * 255.0 + 0.5).simd_ge(f32::from(cutoff)).to_bitmask() as u16
    }

    #[inline(always)]
    fn replace<S: Simd>(&mut self, simd: S, stamp: &Stamp, color: &LinearColor) {
        let [red, green, blue] = color.rgb;
        let source = [red, green, blue, color.coverage];
        if stamp.covers_block::<SAMPLES>() {
            self.blocks[usize::from(stamp.block)][0] = source;
            self.usage[usize::from(stamp.block)] = Usage::FirstSample;
            return;
        }
        let source = load(simd, &source);
        self.merge(
            simd,
            stamp,
            #[inline(always)]
            |channel, _| source[channel],
        );
    }

    #[inline(always)]
    fn blend<S: Simd>(&mut self, simd: S, stamp: &Stamp, color: &LinearColor) {
        let [red, green, blue] = color.rgb;
        let source = load(simd, &[red, green, blue, color.coverage]);
        let alpha = color.alpha.load(simd);
        self.merge(
            simd,
            stamp,
            #[inline(always)]
            |channel, destination| destination + (source[channel] - destination) * alpha,
        );
    }
}

impl<const SAMPLES: usize> LinearRgba<SAMPLES> {
    /// Sets each channel of the stamp's samples to what `combine` makes of that channel's index and its present value.
    #[inline(always)]
    fn merge<S: Simd>(&mut self, simd: S, stamp: &Stamp, combine: impl Fn(usize, f32x16<S>) -> f32x16<S>) {
        let samples = &mut self.blocks[usize::from(stamp.block)];
        let usage = &mut self.usage[usize::from(stamp.block)];
        if *usage == Usage::Empty {
            samples[0] = BlockSample::default();
            *usage = Usage::FirstSample;
        }
        if *usage == Usage::FirstSample && SAMPLES > 1 && !stamp.covers_whole_pixels() {
            let first = samples[0];
            samples[1..].fill(first);
            *usage = Usage::AllSamples;
        }

        let in_use = if *usage == Usage::AllSamples { SAMPLES } else { 1 };
        for (sample, stored) in samples[..in_use].iter_mut().enumerate() {
            let is_covered = stamp.sample_mask(simd, sample);
            for (channel, stored) in stored.iter_mut().enumerate() {
                // Selecting floats would become masked stores, which are very slow on AMD's processors.
                let old = stored.load(simd);
                let bits: i32x16<S> = is_covered.select(combine(channel, old).bitcast(), old.bitcast::<i32x16<S>>());
                *stored = bits.bitcast::<f32x16<S>>().into();
            }
        }
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, [red, green, blue, alpha]: &BlockSample) -> Rgba<S> {
    [red.load(simd), green.load(simd), blue.load(simd), alpha.load(simd)]
}

#[inline(always)]
fn mean<S: Simd, const SAMPLES: usize>(simd: S, samples: &[BlockSample; SAMPLES]) -> Rgba<S> {
    let mut sums = load(simd, &samples[0]);
    for (channel, sum) in sums.iter_mut().enumerate() {
        for sample in &samples[1..] {
            *sum += sample[channel].load(simd);
        }
        *sum *= 1.0 / SAMPLES as f32;
    }
    sums
}

/// The packed pixels of `drawn` over `background`. A pixel in which nothing is drawn keeps the background's very bytes.
#[inline(always)]
fn finish<S: Simd>(drawn: Rgba<S>, background: i32x16<S>) -> i32x16<S> {
    let [mut color @ .., drawn_alpha] = drawn;
    let one = f32x16::splat(background.simd, 1.0);
    if drawn_alpha.simd_eq(one).all_true() {
        return pack(color, one);
    }

    let [behind @ .., background_alpha] = Rgba8x16::unpack_floats(background);
    let weight = background_alpha * (1.0 / 255.0) * (one - drawn_alpha);
    let alpha = drawn_alpha + weight;
    let unpremultiply = one / (alpha + f32::MIN_POSITIVE);
    for (channel, behind) in color.iter_mut().zip(behind) {
        *channel = (*channel + decode_srgb(behind * (1.0 / 255.0)) * weight) * unpremultiply;
    }
    drawn_alpha.simd_gt(0.0).select(pack(color, alpha), background)
}

#[inline(always)]
fn pack<S: Simd>([red, green, blue]: [f32x16<S>; 3], alpha: f32x16<S>) -> i32x16<S> {
    let mut channels = [encode_srgb(red), encode_srgb(green), encode_srgb(blue), alpha];
    for channel in &mut channels {
        *channel = at_least(*channel, f32x16::splat(alpha.simd, 0.0)).min(1.0) * 255.0 + 0.5;
    }
    Rgba8x16::pack_floats(channels)
}
