//! The texture calls whose constants or arguments are not Glide 2's.
//!
//! Glide 3 names a level of detail and an aspect ratio by its logarithm, so its constants run the other way. Its
//! tables go to every TMU.

use std::ffi::c_char;

use rastrum_glide_core::api::texture_download::{
    ALL_ROWS, LAST_PALETTE_ENTRY, download_chain, download_rows, download_table, palette_entries,
};
use rastrum_glide_core::api::{files, texture_modes};
use rastrum_glide_core::error::Result;
use rastrum_glide_core::exports;
use rastrum_glide_core::ffi::constants::decode;
use rastrum_glide_core::ffi::pointers::{CArray, non_null};
use rastrum_glide_core::ffi::types::{GrTexInfo, Gu3dfInfo, TextureShape};
use rastrum_glide_core::session::Session;
use rastrum_voodoo::{Chain, Levels};
use zerocopy::TryFromBytes;

// What each is in Glide 3 where Glide 2 has 0, and the reverse.
const GR_LOD_LOG2_256: u32 = 8;
const GR_ASPECT_LOG2_8X1: u32 = 3;
const GR_TEXBASE_256: u32 = 3;

const GR_TEXTABLE_PALETTE_6666_EXT: u32 = 3;

/// A `GrTextureClampMode_t`.
#[derive(Clone, Copy, PartialEq, TryFromBytes)]
#[repr(u8)]
enum ClampMode {
    #[expect(dead_code, reason = "it is only ever decoded from its constant")]
    Wrap,
    Clamp,
    Mirror,
}

exports! {
    fn grTexCalcMemRequired(_, small_lod: u32, large_lod: u32, aspect: u32, format: u32) -> u32 {
        decode_chain(TextureShape { small_lod, large_lod, aspect, format }, Levels::Both as u32)?.tmu_bytes() as u32
    }

    fn grTexTextureMemRequired(_, even_odd: u32, info: Option<&GrTexInfo>) -> u32 {
        decode_chain(non_null(info)?.shape, even_odd)?.tmu_bytes() as u32
    }

    fn grTexDownloadMipMap(session, tmu: u32, start: u32, even_odd: u32, info: Option<&GrTexInfo>) {
        let tmu = session.tmu_index(tmu)?;
        let info = non_null(info)?;
        download_chain(session, tmu, start, decode_chain(info.shape, even_odd)?, info.data)?;
    }

    fn grTexDownloadMipMapLevel(
        session, tmu: u32, start: u32, lod: u32, large_lod: u32, aspect: u32, format: u32, even_odd: u32,
        data: CArray<u8>,
    ) {
        let shape = renumbered(TextureShape { small_lod: lod, large_lod, aspect, format });
        download_rows(session, tmu, start, shape, even_odd, data, ALL_ROWS)?;
    }

    fn grTexDownloadMipMapLevelPartial(
        session, tmu: u32, start: u32, lod: u32, large_lod: u32, aspect: u32, format: u32, even_odd: u32,
        data: CArray<u8>, first_row: u32, last_row: u32,
    ) -> i32 {
        let shape = renumbered(TextureShape { small_lod: lod, large_lod, aspect, format });
        download_rows(session, tmu, start, shape, even_odd, data, first_row..=last_row)?;
        1
    }

    fn grTexDownloadTable(session, kind: u32, table: CArray<u8>) {
        download_to_every_tmu(session, kind, &table, 0, LAST_PALETTE_ENTRY)?;
    }

    fn grTexDownloadTablePartial(session, kind: u32, table: CArray<u8>, first: u32, last: u32) {
        download_to_every_tmu(session, kind, &table, first, last)?;
    }

    fn grTexNCCTable(session, table: u32) {
        for tmu in &mut session.state()?.tmus {
            tmu.uses_second_ncc_table = decode(table)?;
        }
    }

    fn grTexSource(session, tmu: u32, start: u32, even_odd: u32, info: Option<&GrTexInfo>) {
        texture_modes::set_source(session.tmu(tmu)?, start, decode_chain(non_null(info)?.shape, even_odd)?);
    }

    fn grTexMultibaseAddress(session, tmu: u32, range: u32, start: u32, _even_odd: u32, _info: usize) {
        texture_modes::set_base(session.tmu(tmu)?, GR_TEXBASE_256.wrapping_sub(range), start)?;
    }

    fn grTexClampMode(session, tmu: u32, s_mode: u32, t_mode: u32) {
        let tmu = session.tmu(tmu)?;
        let modes: [ClampMode; 2] = [decode(s_mode)?, decode(t_mode)?];
        tmu.clamps = modes.map(|mode| mode == ClampMode::Clamp);
        tmu.mirrors = modes.map(|mode| mode == ClampMode::Mirror);
    }

    fn gu3dfGetInfo(_, path: CArray<c_char>, info: Option<&mut Gu3dfInfo>) -> i32 {
        files::get_info(path, info, shape_of)?
    }

    fn gu3dfLoad(_, path: CArray<c_char>, info: Option<&mut Gu3dfInfo>) -> i32 {
        files::load(path, info, shape_of)?
    }
}

/// A shape in the constants of the other version of Glide.
fn renumbered(shape: TextureShape) -> TextureShape {
    TextureShape {
        small_lod: GR_LOD_LOG2_256.wrapping_sub(shape.small_lod),
        large_lod: GR_LOD_LOG2_256.wrapping_sub(shape.large_lod),
        aspect: GR_ASPECT_LOG2_8X1.wrapping_sub(shape.aspect),
        format: shape.format,
    }
}

fn decode_chain(shape: TextureShape, even_odd: u32) -> Result<Chain> {
    renumbered(shape).chain(even_odd)
}

fn shape_of(chain: Chain) -> TextureShape {
    renumbered(TextureShape::of(chain))
}

fn download_to_every_tmu(session: &mut Session, kind: u32, table: &CArray<u8>, first: u32, last: u32) -> Result {
    for tmu in 0..session.screen()?.tmu_count {
        if kind == GR_TEXTABLE_PALETTE_6666_EXT {
            let colors: Vec<_> = palette_entries(table, first, last)?.collect();
            session.device()?.set_palette_6666(tmu as usize, first as u8, &colors);
        } else {
            download_table(session, tmu, kind, table, first, last)?;
        }
    }
    Ok(())
}
