//! Sampling a texture for a batch of blocks: nearest, bilinear and trilinear filtering.
//!
//! A block uses one mipmap. With the right one its sixteen samples fall within a few texels of each other, which is
//! what a [`Grid`] reads fastest.

use fearless_simd::{Level, dispatch, i32x16, prelude::*, u16x32};
use fearless_simd_macros::simd;

use crate::shade::barycentrics::BATCH;
use crate::shade::batch::Batch;
use crate::shade::scratch::TextureCoordinates;
use crate::simd::color::{LerpQ15, Rgba8x16};
use crate::simd::gather::{Grid, Window};
use crate::simd::lanes::{Lanes, set_bits};
use crate::simd::words::lerp_q15;
use crate::texture::block_corners::CornerUvs;
use crate::texture::footprint::Footprints;
use crate::texture::mipmap_choice::{LOD_BITS, levels_of_detail};
use crate::texture::mipmaps::Texture;
use crate::texture::wrap::{POSITION_BITS, Wrap};

/// The texels that each filter reads along an axis.
const NEAREST_TAPS: usize = 1;
const BILINEAR_TAPS: usize = 2;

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
    /// Whether the nearest texel is taken, whatever the filter, where texels are larger than pixels.
    pub magnifies_nearest: bool,
    /// What lies beyond the texture's edges, along u and along v.
    pub wrap: [Wrap; 2],
}

impl Texture {
    /// Sets `colors[i]` to the packed RGBA8 of the texture at fragment `i`'s varyings `u_row` and `u_row + 1`. The
    /// coordinates (0, 0) are its top left corner and (1, 1) its bottom right.
    #[inline(always)]
    pub fn sample<S: Simd>(
        &self,
        simd: S,
        batch: &Batch<'_>,
        u_row: usize,
        sampler: Sampler,
        colors: &mut [Lanes<i32>],
    ) {
        self.sample_at_level(simd.level(), batch, u_row, sampler, colors);
    }

    /// Not generic, so that the kernels are compiled in this crate alone.
    #[inline(never)]
    fn sample_at_level(
        &self,
        level: Level,
        batch: &Batch<'_>,
        u_row: usize,
        sampler: Sampler,
        colors: &mut [Lanes<i32>],
    ) {
        dispatch!(level, simd => self.sample_batch(simd, batch, u_row, sampler, colors));
    }

    #[simd]
    fn sample_batch<S: Simd>(
        &self,
        simd: S,
        batch: &Batch<'_>,
        u_row: usize,
        sampler: Sampler,
        colors: &mut [Lanes<i32>],
    ) {
        let mut coordinates = batch.scratch.texture_coordinates.borrow_mut();
        batch.extrapolate_pair(simd, u_row, &mut coordinates[..colors.len()]);
        let corners = CornerUvs::new(simd, &coordinates);
        let reader = Reader { texture: self, coordinates: &coordinates, corners, wrap: sampler.wrap };
        let all_blocks = (1 << colors.len()) - 1;
        if sampler.filter == Filter::Nearest {
            reader.read::<NEAREST_TAPS>(simd, i32x16::splat(simd, 0), all_blocks, colors);
            return;
        }

        let lods = levels_of_detail(self, corners);
        let rounding = if sampler.filter == Filter::Bilinear { 1 << (LOD_BITS - 1) } else { 0 };
        let levels = (lods + rounding) >> LOD_BITS;
        let sharp_blocks = if sampler.magnifies_nearest { lods.simd_eq(0).to_bitmask() & all_blocks } else { 0 };
        if sharp_blocks != 0 {
            reader.read::<NEAREST_TAPS>(simd, levels, sharp_blocks, colors);
        }
        reader.read::<BILINEAR_TAPS>(simd, levels, all_blocks & !sharp_blocks, colors);

        let lod_fractions = lods & ((1 << LOD_BITS) - 1);
        let between_levels = lod_fractions.simd_gt(0).to_bitmask() & all_blocks;
        if sampler.filter == Filter::Trilinear && between_levels != 0 {
            let mut coarser_colors = [Lanes::default(); BATCH];
            reader.read::<BILINEAR_TAPS>(simd, levels + 1, between_levels, &mut coarser_colors);
            let lod_fractions = Lanes::from(lod_fractions);
            for block in set_bits(between_levels) {
                let finer = Rgba8x16::unpack(colors[block].load(simd));
                let coarser = Rgba8x16::unpack(coarser_colors[block % BATCH].load(simd));
                let t = LerpQ15::from_low_byte(lod_fractions.splat(simd, block));
                colors[block] = finer.lerp(coarser, t).pack().into();
            }
        }
    }
}

/// A texture, and where a batch lies in it.
struct Reader<'a, S: Simd> {
    texture: &'a Texture,
    coordinates: &'a TextureCoordinates,
    corners: CornerUvs<S>,
    wrap: [Wrap; 2],
}

impl<S: Simd> Reader<'_, S> {
    /// Colours the blocks that have a bit in `wanted` from `TAPS` by `TAPS` texels a pixel, each block from its mipmap
    /// in `levels`.
    #[inline(never)]
    #[simd]
    fn read<const TAPS: usize>(&self, simd: S, levels: i32x16<S>, wanted: u64, colors: &mut [Lanes<i32>]) {
        let footprints = Footprints::new::<S, TAPS>(self.texture, self.corners, levels, self.wrap);
        let coordinates = self.coordinates;
        footprints.windows.for_each(
            simd,
            &self.texture.texels,
            wanted & !footprints.windowless,
            #[inline(always)]
            |block, window| {
                colors[block] = filter::<S, TAPS>(window, footprints.positions(simd, coordinates, block)).into();
            },
        );

        // The other blocks are wrapped pixel by pixel, and read from anywhere in their mipmaps.
        let [wrap_u, wrap_v] = self.wrap;
        for block in set_bits(wanted & footprints.windowless) {
            let block = block % BATCH;
            let mipmap = &self.texture.mipmaps[levels[block] as usize];
            let [u, v] = &coordinates[block];
            let x = wrap_u.positions::<S, TAPS>(u.load(simd), mipmap.width);
            let y = wrap_v.positions::<S, TAPS>(v.load(simd), mipmap.height);
            let grid = Grid { cells: &self.texture.texels, stride: mipmap.stride() as u32 };
            colors[block] = filter::<S, TAPS>(grid.unbounded_window(mipmap.start as u32), [x, y]).into();
        }
    }
}

/// The packed colours at positions in a window.
#[inline(always)]
fn filter<S: Simd, const TAPS: usize>(window: Window<'_>, [x, y]: [i32x16<S>; 2]) -> i32x16<S> {
    const FRACTION_TO_Q15: u16 = 1 << (15 - POSITION_BITS);
    if TAPS == NEAREST_TAPS {
        return window.at([x >> POSITION_BITS, y >> POSITION_BITS]);
    }
    window.filter::<S, POSITION_BITS, FRACTION_TO_Q15>(
        [x, y],
        #[inline(always)]
        |taps, fractions| bilinear(taps, fractions),
    )
}

/// Interpolates 2x2 values, given row by row, by Q15 fractions.
#[inline(always)]
fn bilinear<S: Simd>([a, b, c, d]: [u16x32<S>; 4], [fraction_x, fraction_y]: [u16x32<S>; 2]) -> u16x32<S> {
    let top = lerp_q15(a.cast_signed(), b.cast_signed(), fraction_x.cast_signed());
    let bottom = lerp_q15(c.cast_signed(), d.cast_signed(), fraction_x.cast_signed());
    lerp_q15(top, bottom, fraction_y.cast_signed()).cast_unsigned()
}
