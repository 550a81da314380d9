//! Sampling a texture for a batch of blocks.
//!
//! A block uses one mipmap. With the right one its sixteen samples fall within a few texels of each other, which is
//! what a [`Grid`] reads fastest.

use fearless_simd::{i32x16, prelude::*, u16x32};
use fearless_simd_macros::simd;

use crate::shade::batch::{BATCH, Batch};
use crate::simd::color::{Rgba8x16, Share, mix};
use crate::simd::gather::{Grid, Window};
use crate::simd::lanes::{Lanes, set_bits};
use crate::texture::footprint::{Coordinates, FRACTION_BITS, Footprints, Outlines, wrapped_positions};
use crate::texture::mipmaps::{Texture, Wrap};

/// How texels become a pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filter {
    /// The nearest texel of the largest mipmap.
    Nearest,
    /// Four texels of the nearest mipmap.
    Bilinear,
    /// Four texels of each of the two nearest mipmaps.
    Trilinear,
}

/// How a texture is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sampler {
    /// How texels become a pixel.
    pub filter: Filter,
    /// What lies beyond the texture's edges, along u and along v.
    pub wrap: [Wrap; 2],
}

impl Texture {
    /// Sets `colors[i]` to the texture at fragment `i`'s varyings `u` and `u + 1`, where (0, 0) is the top left corner
    /// and (1, 1) the bottom right.
    #[inline(never)]
    #[simd]
    pub fn sample<S: Simd>(
        &self,
        simd: S,
        batch: &Batch<'_>,
        u: usize,
        Sampler { filter, wrap }: Sampler,
        colors: &mut [Lanes<i32>],
    ) {
        let mut blocks = batch.weighed.coordinates.borrow_mut();
        batch.extend_pair(simd, u, &mut blocks[..colors.len()]);
        let (outlines, wanted) = (Outlines::new(simd, &blocks), (1 << colors.len()) - 1);
        let reader = Reader { texture: self, blocks: &blocks, outlines, wrap };
        if filter == Filter::Nearest {
            return reader.read::<1>(simd, i32x16::splat(simd, 0), wanted, colors);
        }
        let details = outlines.levels_of_detail(self);
        reader.read::<2>(simd, (details + if filter == Filter::Bilinear { 128 } else { 0 }) >> 8, wanted, colors);

        let between = (details & 0xFF).simd_gt(0).to_bitmask() & wanted;
        if filter == Filter::Trilinear && between != 0 {
            let (mut blurred, shares) = ([Lanes::default(); BATCH], Lanes::from(details));
            reader.read::<2>(simd, (details >> 8) + 1, between, &mut blurred);
            for block in set_bits(between) {
                let (sharp, blurred) = (colors[block].load(simd), blurred[block % BATCH].load(simd));
                let share = Share::from_low_byte(shares.splat(simd, block));
                colors[block] = Rgba8x16::unpack(sharp).mix(Rgba8x16::unpack(blurred), share).pack().into();
            }
        }
    }
}

/// A batch, placed in a texture.
struct Reader<'a, S: Simd> {
    texture: &'a Texture,
    blocks: &'a Coordinates,
    outlines: Outlines<S>,
    wrap: [Wrap; 2],
}

impl<S: Simd> Reader<'_, S> {
    /// Colours the `wanted` blocks from `TAPS` by `TAPS` texels a pixel, each from its mipmap in `levels`.
    #[inline(never)]
    #[simd]
    fn read<const TAPS: usize>(&self, simd: S, levels: i32x16<S>, wanted: u64, colors: &mut [Lanes<i32>]) {
        let footprints = Footprints::new::<S, TAPS>(self.texture, self.outlines, levels, self.wrap);
        let (blocks, broken) = (self.blocks, footprints.broken);
        footprints.windows.for_each(
            simd,
            &self.texture.texels,
            wanted & !broken,
            #[inline(always)]
            |block, window| {
                colors[block] = filtered::<S, TAPS>(window, footprints.positions(simd, blocks, block)).into();
            },
        );
        for block in set_bits(wanted & broken).map(|block| block % BATCH) {
            let mipmap = &self.texture.mipmaps[levels[block] as usize];
            let at = wrapped_positions::<S, TAPS>(simd, mipmap.size, self.wrap, &self.blocks[block]);
            let grid = Grid { cells: &self.texture.texels, stride: mipmap.stride() as u32 };
            colors[block] = filtered::<S, TAPS>(grid.beyond(mipmap.start as u32), at).into();
        }
    }
}

/// The colours at positions in a window.
#[inline(always)]
fn filtered<S: Simd, const TAPS: usize>(window: Window<'_>, [x, y]: [i32x16<S>; 2]) -> i32x16<S> {
    if TAPS == 1 {
        window.at([x >> FRACTION_BITS, y >> FRACTION_BITS])
    } else {
        window.filter::<S, FRACTION_BITS, { 1 << (15 - FRACTION_BITS) }>(
            [x, y],
            #[inline(always)]
            |taps, shares| bilinear(taps, shares),
        )
    }
}

/// Mixes four values, row by row, by fractions of 32,768.
#[inline(always)]
fn bilinear<S: Simd>([a, b, c, d]: [u16x32<S>; 4], [across, down]: [u16x32<S>; 2]) -> u16x32<S> {
    let top = mix(a.cast_signed(), b.cast_signed(), across.cast_signed());
    mix(top, mix(c.cast_signed(), d.cast_signed(), across.cast_signed()), down.cast_signed()).cast_unsigned()
}
