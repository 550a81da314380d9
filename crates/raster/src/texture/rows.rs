//! Sampling all of a material's maps for a batch, into its [`PixelRows`].
//!
//! Maps that share texture coordinates interpolate them once. Where the rows are compacted, maps of one size also share
//! their [`Taps`], and are filtered only at the pixels that are kept.

use fearless_simd::{Level, dispatch, prelude::*};
use fearless_simd_macros::simd;

use crate::shade::barycentrics::BATCH;
use crate::shade::batch::Batch;
use crate::shade::pixel_rows::PixelRows;
use crate::texture::decoding::{AsStored, Decoding};
use crate::texture::linear::{LinearTexture, ToLinear};
use crate::texture::mipmaps::Texture;
use crate::texture::sampling::{BatchUvs, Sampler};
use crate::texture::taps::Taps;

/// A texture of either kind.
#[derive(Clone, Copy)]
pub enum MapTexture<'a> {
    /// It fills two rows, with the bits of [`LinearTexels`](crate::texture::LinearTexels).
    Color(&'a LinearTexture),
    /// It fills one row, with the bits of packed pixels.
    Data(&'a Texture),
}

/// A texture to be sampled into rows.
#[derive(Clone, Copy)]
pub struct RowMap<'a> {
    /// What is sampled.
    pub texture: MapTexture<'a>,
    /// The varying that holds u; v follows it.
    pub u_row: usize,
    /// How it is sampled.
    pub sampler: Sampler,
    /// The first of the rows that get its colours.
    pub first_row: usize,
}

/// Fills the rows of each of `maps` with the very colours that its texture's `sample` gives.
///
/// It is not generic, so that the kernels are compiled in this crate alone.
#[inline(never)]
pub fn sample_maps(level: Level, batch: &Batch<'_>, maps: &mut dyn Iterator<Item = RowMap<'_>>, rows: &mut PixelRows) {
    dispatch!(level, simd => sample_each(simd, batch, maps, rows));
}

#[simd]
fn sample_each<S: Simd>(simd: S, batch: &Batch<'_>, maps: &mut dyn Iterator<Item = RowMap<'_>>, rows: &mut PixelRows) {
    let coordinates = &mut *batch.scratch.texture_coordinates.borrow_mut();
    let mut maps = maps.peekable();
    while let Some(&RowMap { u_row, .. }) = maps.peek() {
        let uvs = &BatchUvs::new(simd, batch, u_row, coordinates);
        let mut taps = None;
        while let Some(map) = maps.next_if(|map| map.u_row == u_row) {
            match map.texture {
                MapTexture::Color(texture) => sample::<S, ToLinear>(simd, &texture.0, &map, uvs, &mut taps, rows),
                MapTexture::Data(texture) => sample::<S, AsStored>(simd, texture, &map, uvs, &mut taps, rows),
            }
        }
    }
}

/// `taps` are those that an earlier map has left in `rows`, if any.
#[inline(never)]
#[simd]
fn sample<S: Simd, D: Decoding>(
    simd: S,
    texture: &Texture,
    map: &RowMap<'_>,
    uvs: &BatchUvs<'_, S>,
    taps: &mut Option<Taps>,
    rows: &mut PixelRows,
) {
    if rows.is_compacted() {
        if !taps.as_ref().is_some_and(|taps| taps.serve(texture, map.sampler)) {
            *taps = Taps::locate(simd, texture, map.sampler, uvs, rows);
        }
        if let Some(taps) = taps {
            return taps.filter::<S, D>(simd, texture, rows, map.first_row);
        }
    }

    let colors = &mut [D::Colors::default(); BATCH][..uvs.blocks];
    texture.sample_blocks::<S, D>(simd, uvs, map.sampler, colors);
    for (block, colors) in colors.iter().enumerate() {
        for (row, bits) in D::as_rows(colors).iter().enumerate() {
            rows.store_block::<S, 1>(map.first_row + row, block, [bits.load(simd).bitcast()]);
        }
    }
}
