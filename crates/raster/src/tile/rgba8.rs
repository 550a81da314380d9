//! A tile's samples: laying shaded pixels on them, and writing them out as rows.
//!
//! Colour is premultiplied inside a tile, so that blending and smoothed edges are right over a transparent background.

use bytemuck::cast;
use fearless_simd::{f32x16, i32x4, i32x16, mask32x16, prelude::*};

use crate::cover::depth_test::SampleBuffer;
use crate::cover::setup::Surfaces;
use crate::cover::stamps::{Stamp, boxed_array};
use crate::screen::{BLOCK, TILE, block_pixels};
use crate::shade::barycentrics::locate;
use crate::simd::color::{OPAQUE, Rgba8x16, Share};
use crate::simd::lanes::{LANES, Lanes, fill, prefetch};
use crate::state::{AlphaMode, DrawState};

pub(crate) struct Samples<const N: usize> {
    pub depth: Box<SampleBuffer<f32, N>>,
    color: Box<SampleBuffer<i32, N>>,
}

impl<const N: usize> Samples<N> {
    pub fn new() -> Self {
        Self { depth: boxed_array([Lanes::default(); N]), color: boxed_array([Lanes::default(); N]) }
    }

    #[inline(always)]
    pub fn clear<S: Simd>(&mut self, simd: S, background: [u8; 4]) {
        let alpha = u32::from(background[3]);
        let mut premultiplied = background.map(|channel| ((u32::from(channel) * alpha + 127) / 255) as u8);
        premultiplied[3] = background[3];
        fill(self.depth.as_flattened_mut(), f32x16::splat(simd, f32::NEG_INFINITY));
        fill(self.color.as_flattened_mut(), i32x16::splat(simd, i32::from_le_bytes(premultiplied)));
    }

    /// Starts from the picture's own pixels.
    #[inline(always)]
    pub fn read_in<S: Simd>(&mut self, simd: S, rows: &[&mut [[u8; 4]]]) {
        fill(self.depth.as_flattened_mut(), f32x16::splat(simd, f32::NEG_INFINITY));
        for (y, row) in rows.iter().enumerate() {
            let (whole, rest) = row.as_chunks::<BLOCK>();
            let last = (!rest.is_empty()).then(|| std::array::from_fn(|x| rest[x % rest.len()]));
            for (samples, pixels) in self.color[y / BLOCK * LANES..].iter_mut().zip(whole.iter().chain(&last)) {
                for sample in samples {
                    sample.as_chunks_mut::<BLOCK>().0[y % BLOCK] = pixels.map(i32::from_le_bytes);
                }
            }
        }
    }

    /// Lays each stamp's shaded pixels on the samples that it won.
    #[inline(always)]
    pub fn merge<S: Simd>(
        &mut self,
        simd: S,
        state: &DrawState,
        stamps: &[Stamp],
        surfaces: &[Surfaces],
        shaded: &[Lanes<i32>],
    ) {
        let shaded = stamps.iter().zip(shaded);
        match state.alpha_mode {
            AlphaMode::Opaque => {
                for (stamp, pixels) in shaded {
                    self.replace(stamp, pixels.load(simd));
                }
            }
            AlphaMode::Mask(least) => {
                for (stamp, pixels) in shaded {
                    let solid = (pixels.load(simd) >> 24 & 0xFF).simd_ge(i32::from(least)).to_bitmask();
                    let mut stamp = Stamp { mask: stamp.mask & (solid * 0x0001_0001_0001_0001), ..*stamp };
                    if state.depth_test {
                        stamp.mask = self.test_depth_late(simd, &stamp, surfaces);
                    }
                    self.replace(&stamp, pixels.load(simd));
                }
            }
            AlphaMode::Blend => {
                for (stamp, pixels) in shaded {
                    self.blend(stamp, pixels.load(simd));
                }
            }
        }
    }

    #[inline(always)]
    fn replace<S: Simd>(&mut self, stamp: &Stamp, pixels: i32x16<S>) {
        let simd = pixels.simd;
        for (sample, stored) in self.color[usize::from(stamp.block)].iter_mut().enumerate() {
            *stored = won(simd, stamp, sample).select(pixels | OPAQUE, stored.load(simd)).into();
        }
    }

    #[inline(always)]
    fn blend<S: Simd>(&mut self, stamp: &Stamp, pixels: i32x16<S>) {
        let simd = pixels.simd;
        let (over, alpha) = (Rgba8x16::unpack(pixels | OPAQUE), Share::from_alpha(pixels));
        for (sample, stored) in self.color[usize::from(stamp.block)].iter_mut().enumerate() {
            let under = stored.load(simd);
            *stored = won(simd, stamp, sample).select(Rgba8x16::unpack(under).mix(over, alpha).pack(), under).into();
        }
    }

    /// The depth test and write that a cutout could not make before its holes were known.
    #[inline(always)]
    fn test_depth_late<S: Simd>(&mut self, simd: S, stamp: &Stamp, surfaces: &[Surfaces]) -> u64 {
        let (surfaces, lane) = locate(surfaces, stamp);
        let plane = surfaces.depth.of(simd, lane);
        let centre = plane.at(block_pixels(simd, stamp.block.into()));
        let mut mask = 0;
        for (sample, stored) in self.depth[usize::from(stamp.block)].iter_mut().enumerate() {
            let (depth, before) = (plane.at_sample::<N>(centre, sample), stored.load(simd));
            let nearer = won(simd, stamp, sample) & depth.simd_gt(before);
            *stored = nearer.select(depth, before).into();
            mask |= nearer.to_bitmask() << (sample * LANES);
        }
        mask
    }

    /// Averages each pixel's samples into `rows`, which may be fewer or shorter than the tile's.
    #[inline(always)]
    pub fn write_out<S: Simd>(&self, simd: S, rows: &mut [&mut [[u8; 4]]], background: [u8; 4]) {
        for (rows, blocks) in rows.chunks_mut(BLOCK).zip(self.color.as_chunks::<LANES>().0) {
            let mut resolved = [Lanes::default(); LANES];
            let pixels = if let Some(pixels) = blocks.as_flattened().as_array() {
                pixels
            } else {
                for (mean, samples) in resolved.iter_mut().zip(blocks) {
                    let mut loaded = [i32x16::splat(simd, 0); N];
                    for (loaded, sample) in loaded.iter_mut().zip(samples) {
                        *loaded = sample.load(simd);
                    }
                    *mean = Rgba8x16::mean(loaded).into();
                }
                &resolved
            };
            copy_rows(simd, pixels, rows);
            if background[3] != u8::MAX {
                rows.iter_mut().flat_map(|row| &mut **row).for_each(|pixel| unpremultiply(pixel, background));
            }
        }
    }
}

#[inline(always)]
fn won<S: Simd>(simd: S, stamp: &Stamp, sample: usize) -> mask32x16<S> {
    mask32x16::from_bitmask(simd, stamp.mask >> (sample * LANES))
}

/// Takes a few of `rows`, and has them brought into the cache. A processor would drop most of one burst of requests.
#[inline(always)]
pub fn fetch_rows<S: Simd>(simd: S, rows: &mut &[&mut [[u8; 4]]]) {
    for row in rows.split_off(..rows.len().min(BLOCK)).unwrap_or_default() {
        prefetch(simd, row);
    }
}

/// Copies a row of blocks to its `rows` of pixels, which may be fewer or shorter.
#[inline(always)]
pub fn copy_rows<S: Simd>(simd: S, blocks: &[Lanes<i32>; LANES], rows: &mut [&mut [[u8; 4]]]) {
    if let [a, b, c, d] = rows
        && let (Some(a), Some(b), Some(c), Some(d)) = (whole(a), whole(b), whole(c), whole(d))
    {
        // A store waits for its line in a short queue, so whole lines let four times as many be on their way.
        let zero = std::hint::black_box(0);
        for (chunk, blocks) in blocks.as_chunks::<BLOCK>().0.iter().enumerate() {
            let [first, second, third, fourth] = transposed(simd, blocks, zero);
            (a[chunk], b[chunk], c[chunk], d[chunk]) = (cast(*first), cast(*second), cast(*third), cast(*fourth));
        }
        return;
    }
    for (y, row) in rows.iter_mut().enumerate() {
        for (x, pixel) in row.iter_mut().enumerate() {
            *pixel = blocks[x / BLOCK][y * BLOCK + x % BLOCK].to_le_bytes();
        }
    }
}

#[inline(always)]
fn whole(row: &mut [[u8; 4]]) -> Option<&mut [[[u8; 4]; LANES]; TILE / LANES]> {
    row.as_chunks_mut().0.as_mut_array()
}

/// The rows of four blocks that lie side by side.
#[inline(always)]
fn transposed<S: Simd>(simd: S, blocks: &[Lanes<i32>; BLOCK], zero: i32) -> [i32x16<S>; BLOCK] {
    let mut rows = [i32x16::splat(simd, 0); BLOCK];
    for (y, row) in rows.iter_mut().enumerate() {
        let mut parts = [i32x4::splat(simd, 0); BLOCK];
        for (part, block) in parts.iter_mut().zip(blocks) {
            *part = i32x4::load_array_ref(simd, &block.as_chunks().0[y]);
        }
        // Without the OR, the compiler would store the parts one by one.
        *row = parts[0].combine(parts[1]).combine(parts[2].combine(parts[3])) | zero;
    }
    rows
}

fn unpremultiply(pixel: &mut [u8; 4], background: [u8; 4]) {
    match pixel[3] {
        u8::MAX => {}
        // Anything drawn raises alpha, so this is the background, whose own colour premultiplying has rounded.
        alpha if alpha == background[3] => *pixel = background,
        alpha => {
            let alpha = u32::from(alpha.max(1));
            for channel in &mut pixel[..3] {
                *channel = ((u32::from(*channel) * 255 + alpha / 2) / alpha).min(255) as u8;
            }
        }
    }
}
