//! Sampling a texture for a batch of blocks: nearest, bilinear, trilinear and anisotropic filtering.
//!
//! A block uses one mipmap. With the right one its sixteen samples fall within a few texels of each other, which is
//! what a [`Grid`](crate::simd::Grid) reads fastest.

use std::marker::PhantomData;

use fearless_simd::{Level, dispatch, i32x16, prelude::*};
use fearless_simd_macros::simd;

use crate::shade::barycentrics::BATCH;
use crate::shade::batch::Batch;
use crate::shade::scratch::TextureCoordinates;
use crate::simd::color::LerpQ15;
use crate::simd::gather::Window;
use crate::simd::lanes::{Lanes, set_bits};
use crate::texture::anisotropy;
use crate::texture::block_corners::CornerUvs;
use crate::texture::decoding::{AsStored, BILINEAR_TAPS, Decoding, NEAREST_TAPS};
use crate::texture::footprint::{Footprints, whole_mipmap};
use crate::texture::mipmap_choice::{Derivatives, LOD_BITS, levels_of_detail};
use crate::texture::mipmaps::Texture;
use crate::texture::wrap::{POSITION_BITS, Wrap};

/// How texels become a pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filter {
    /// The nearest texel of the largest mipmap.
    Nearest,
    /// Four texels of the nearest mipmap.
    Bilinear,
    /// Four texels of each of the two nearest mipmaps.
    Trilinear,
    /// As trilinear, but sharper where the texture is slanted by more than 2:1, for up to four times the texels.
    Anisotropic,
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

/// One pair of texture coordinates over a batch.
pub(crate) struct BatchUvs<'a, S: Simd> {
    pub coordinates: &'a TextureCoordinates,
    pub corners: CornerUvs<S>,
    /// How many blocks the batch has.
    pub blocks: usize,
}

impl<'a, S: Simd> BatchUvs<'a, S> {
    /// Interpolates the varyings `u_row` and `u_row + 1` into `coordinates`.
    #[inline(always)]
    pub fn new(simd: S, batch: &Batch<'_>, u_row: usize, coordinates: &'a mut TextureCoordinates) -> Self {
        let blocks = batch.stamps.len();
        batch.extrapolate_pair(simd, u_row, &mut coordinates[..blocks]);
        Self { corners: CornerUvs::new(simd, coordinates), coordinates, blocks }
    }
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
        dispatch!(level, simd => self.sample_batch::<_, AsStored>(simd, batch, u_row, sampler, colors));
    }

    /// [`sample`](Self::sample), with texels decoded by `D`.
    #[simd]
    pub(crate) fn sample_batch<S: Simd, D: Decoding>(
        &self,
        simd: S,
        batch: &Batch<'_>,
        u_row: usize,
        sampler: Sampler,
        colors: &mut [D::Colors],
    ) {
        let coordinates = &mut *batch.scratch.texture_coordinates.borrow_mut();
        self.sample_blocks::<S, D>(simd, &BatchUvs::new(simd, batch, u_row, coordinates), sampler, colors);
    }

    /// [`sample_batch`](Self::sample_batch) at texture coordinates that have been interpolated.
    #[inline(never)]
    #[simd]
    pub(crate) fn sample_blocks<S: Simd, D: Decoding>(
        &self,
        simd: S,
        uvs: &BatchUvs<'_, S>,
        sampler: Sampler,
        colors: &mut [D::Colors],
    ) {
        let wrap = sampler.wrap;
        let reader = Reader::<S, D> { texture: self, uvs, wrap, decoding: PhantomData };
        let all_blocks = (1 << colors.len()) - 1;
        if sampler.filter == Filter::Nearest {
            reader.read::<NEAREST_TAPS>(simd, i32x16::splat(simd, 0), all_blocks, colors);
            return;
        }

        let derivatives = Derivatives::new(self, uvs.corners);
        let lods = levels_of_detail(self, derivatives.squared_length());
        let rounding = if sampler.filter == Filter::Bilinear { 1 << (LOD_BITS - 1) } else { 0 };
        let levels = (lods + rounding) >> LOD_BITS;
        let sharp_blocks = if sampler.magnifies_nearest { lods.simd_eq(0).to_bitmask() & all_blocks } else { 0 };
        if sharp_blocks != 0 {
            reader.read::<NEAREST_TAPS>(simd, levels, sharp_blocks, colors);
        }

        let mut smooth_blocks = all_blocks & !sharp_blocks;
        if sampler.filter == Filter::Anisotropic {
            let slanted_blocks = anisotropy::slanted_blocks(derivatives) & smooth_blocks;
            if slanted_blocks != 0 {
                anisotropy::read::<S, D>(simd, self, uvs.coordinates, derivatives, wrap, slanted_blocks, colors);
            }
            smooth_blocks &= !slanted_blocks;
        }
        reader.read::<BILINEAR_TAPS>(simd, levels, smooth_blocks, colors);

        let lod_fractions = lods & ((1 << LOD_BITS) - 1);
        let between_levels = lod_fractions.simd_gt(0).to_bitmask() & smooth_blocks;
        if sampler.filter != Filter::Bilinear && between_levels != 0 {
            let mut coarser_colors = [D::Colors::default(); BATCH];
            reader.read::<BILINEAR_TAPS>(simd, levels + 1, between_levels, &mut coarser_colors);
            let lod_fractions = Lanes::from(lod_fractions);
            for block in set_bits(between_levels) {
                let t = LerpQ15::from_low_byte(lod_fractions.splat(simd, block));
                colors[block] = D::lerp(simd, &colors[block], &coarser_colors[block % BATCH], t);
            }
        }
    }
}

/// A texture, and where a batch lies in it.
struct Reader<'a, S: Simd, D> {
    texture: &'a Texture,
    uvs: &'a BatchUvs<'a, S>,
    wrap: [Wrap; 2],
    decoding: PhantomData<D>,
}

impl<S: Simd, D: Decoding> Reader<'_, S, D> {
    /// Colours the blocks that have a bit in `wanted` from `TAPS` by `TAPS` texels a pixel, each block from its mipmap
    /// in `levels`.
    #[inline(never)]
    #[simd]
    fn read<const TAPS: usize>(&self, simd: S, levels: i32x16<S>, wanted: u64, colors: &mut [D::Colors]) {
        let footprints = Footprints::new::<S, TAPS>(self.texture, self.uvs.corners, levels, self.wrap);
        let coordinates = self.uvs.coordinates;
        footprints.windows.for_each(
            simd,
            &self.texture.texels,
            wanted & !footprints.windowless,
            #[inline(always)]
            |block, window| {
                colors[block] = filter::<S, D, TAPS>(window, footprints.positions(simd, coordinates, block));
            },
        );

        // The other blocks are wrapped pixel by pixel, and read from anywhere in their mipmaps.
        for block in set_bits(wanted & footprints.windowless) {
            let block = block % BATCH;
            let [u, v] = &coordinates[block];
            let uv = [u.load(simd), v.load(simd)];
            let (window, positions) = whole_mipmap::<S, TAPS>(self.texture, levels[block] as usize, uv, self.wrap);
            colors[block] = filter::<S, D, TAPS>(window, positions);
        }
    }
}

/// The colours at positions in a window.
#[inline(always)]
fn filter<S: Simd, D: Decoding, const TAPS: usize>(window: Window<'_>, [x, y]: [i32x16<S>; 2]) -> D::Colors {
    if TAPS == NEAREST_TAPS {
        D::decode(window.at([x >> POSITION_BITS, y >> POSITION_BITS]))
    } else {
        D::bilinear(window, [x, y])
    }
}
