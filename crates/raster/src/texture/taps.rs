//! Trilinear filtering of compacted pixels.
//!
//! A small triangle covers under half of its blocks, and reading texels is the dearest step of sampling. So each block
//! only works out where its pixels' texels are. Those places are compacted, and the texels read on full vectors.

use fearless_simd::{i32x16, prelude::*};
use fearless_simd_macros::simd;

use crate::shade::barycentrics::BATCH;
use crate::shade::pixel_rows::PixelRows;
use crate::shade::scratch::MAX_COMPACTED_VALUES;
use crate::simd::color::LerpQ15;
use crate::simd::gather::gather_pairs;
use crate::simd::lanes::Lanes;
use crate::simd::permute::lookup16;
use crate::texture::anisotropy::slanted_blocks;
use crate::texture::decoding::{BILINEAR_TAPS, Decoding};
use crate::texture::footprint::{Footprints, whole_mipmap};
use crate::texture::mipmap_choice::{Derivatives, LOD_BITS, levels_of_detail};
use crate::texture::mipmaps::{BORDER_TEXELS, Texture};
use crate::texture::sampling::{BatchUvs, Filter, Sampler};
use crate::texture::wrap::{POSITION_BITS, Wrap};

/// The two rows of each mipmap, after those of the shader. One has the index of each pixel's top left texel. The bytes
/// of the other are, from the lowest, the fractions of x and of y, and the fraction and the whole of the level.
const FINER_ROWS: usize = MAX_COMPACTED_VALUES;
const COARSER_ROWS: usize = FINER_ROWS + 2;
const _: () = assert!(POSITION_BITS == 8 && LOD_BITS == 8);

/// Proof that a batch's rows hold the places of each pixel's texels, in any texture of one size.
pub(crate) struct Taps {
    size: [usize; 2],
    wrap: [Wrap; 2],
    /// Whether any block needs more than these under anisotropic filtering.
    any_slanted: bool,
    any_magnified: bool,
    /// Whether any block blends two mipmaps. If not, the coarser one's rows are not filled.
    any_between_levels: bool,
}

impl Taps {
    /// `None` if `sampler` filters any block other than trilinearly.
    #[inline(never)]
    #[simd]
    pub fn locate<S: Simd>(
        simd: S,
        texture: &Texture,
        sampler: Sampler,
        uvs: &BatchUvs<'_, S>,
        rows: &mut PixelRows,
    ) -> Option<Self> {
        let all_blocks = (1 << uvs.blocks) - 1;
        let derivatives = Derivatives::new(texture, uvs.corners);
        let lods = levels_of_detail(texture, derivatives.squared_length());
        let is_between_levels = (lods & ((1 << LOD_BITS) - 1)).simd_gt(0);
        let taps = Self {
            size: size_of_largest_mipmap(texture),
            wrap: sampler.wrap,
            any_slanted: slanted_blocks(derivatives) & all_blocks != 0,
            any_magnified: lods.simd_eq(0).to_bitmask() & all_blocks != 0,
            any_between_levels: is_between_levels.to_bitmask() & all_blocks != 0,
        };
        if !taps.serve(texture, sampler) {
            return None;
        }

        taps.locate_in_mipmaps(simd, texture, uvs, lods, rows, FINER_ROWS);
        if taps.any_between_levels {
            let coarser = is_between_levels.select(lods + (1 << LOD_BITS), lods);
            taps.locate_in_mipmaps(simd, texture, uvs, coarser, rows, COARSER_ROWS);
        }
        Some(taps)
    }

    /// Whether these are the taps that `sampler` reads in `texture`, at the same texture coordinates.
    #[inline(always)]
    pub fn serve(&self, texture: &Texture, sampler: Sampler) -> bool {
        let is_trilinear = match sampler.filter {
            Filter::Nearest | Filter::Bilinear => false,
            Filter::Trilinear => true,
            Filter::Anisotropic => !self.any_slanted,
        };
        let is_any_sharp = sampler.magnifies_nearest && self.any_magnified;
        is_trilinear && !is_any_sharp && self.size == size_of_largest_mipmap(texture) && self.wrap == sampler.wrap
    }

    /// Fills the rows from `first_row` with the colours of a `texture` that these [`serve`](Self::serve).
    #[inline(always)]
    pub fn filter<S: Simd, D: Decoding>(&self, simd: S, texture: &Texture, rows: &mut PixelRows, first_row: usize) {
        let strides = texture.table.widths.load(simd) + BORDER_TEXELS as i32;
        let mipmap_rows = if self.any_between_levels { &[FINER_ROWS, COARSER_ROWS][..] } else { &[FINER_ROWS] };
        for vector in 0..rows.vector_count() {
            let mut colors = D::Colors::default();
            for &mipmap_row in mipmap_rows {
                let [indices, fractions] = rows.load(simd, mipmap_row, vector);
                let [indices, fractions]: [i32x16<S>; 2] = [indices.bitcast(), fractions.bitcast()];
                let [top_left, top_right] = gather_pairs(&texture.texels, indices);
                let below = indices + lookup16(strides, fractions >> 24);
                let [bottom_left, bottom_right] = gather_pairs(&texture.texels, below);
                let squares = [top_left, top_right, bottom_left, bottom_right];
                let filtered = D::bilinear_of(squares, [fractions, fractions >> 8]);
                colors = if mipmap_row == FINER_ROWS {
                    filtered
                } else {
                    D::lerp(simd, &colors, &filtered, LerpQ15::from_low_byte(fractions >> 16))
                };
            }
            for (row, bits) in D::as_rows(&colors).iter().enumerate() {
                rows.store::<S, 1>(first_row + row, vector, [bits.load(simd).bitcast()]);
            }
        }
    }

    /// Fills the two rows from `first_row`, for the mipmap that the whole part of each block's `lods` names.
    #[inline(never)]
    #[simd]
    fn locate_in_mipmaps<S: Simd>(
        &self,
        simd: S,
        texture: &Texture,
        uvs: &BatchUvs<'_, S>,
        lods: i32x16<S>,
        rows: &mut PixelRows,
        first_row: usize,
    ) {
        let footprints = Footprints::new::<S, BILINEAR_TAPS>(texture, uvs.corners, lods >> LOD_BITS, self.wrap);
        let lods = Lanes::from(lods);
        for block in 0..uvs.blocks.min(BATCH) {
            let (window, [x, y]) = if footprints.windowless >> block & 1 == 0 {
                let window = footprints.windows.unbounded(&texture.texels, block);
                (window, footprints.positions(simd, uvs.coordinates, block))
            } else {
                let [u, v] = &uvs.coordinates[block];
                let level = (lods[block] >> LOD_BITS) as usize;
                whole_mipmap::<S, BILINEAR_TAPS>(texture, level, [u.load(simd), v.load(simd)], self.wrap)
            };
            let indices = window.indices([x >> POSITION_BITS, y >> POSITION_BITS]);
            let fractions = (x & 0xFF) | (y & 0xFF) << 8 | lods.splat(simd, block) << 16;
            rows.store_block::<S, 2>(first_row, block, [indices.bitcast(), fractions.bitcast()]);
        }
        // Every lane of the last vector is looked up.
        rows.clear_after_last_pixel(first_row..first_row + 2);
    }
}

#[inline(always)]
fn size_of_largest_mipmap(texture: &Texture) -> [usize; 2] {
    [texture.mipmaps[0].width, texture.mipmaps[0].height]
}
