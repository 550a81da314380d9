//! The texture calls whose constants or arguments Glide 3 changed.

use std::ffi::c_char;

use rastrum_glide_core::api::texture_download::{
    ALL_ROWS, LAST_PALETTE_ENTRY, download_chain, download_rows, download_table,
};
use rastrum_glide_core::api::{files, texture_modes};
use rastrum_glide_core::exports;
use rastrum_glide_core::ffi::constants::decode;
use rastrum_glide_core::ffi::pointers::{CArray, non_null};
use rastrum_glide_core::ffi::types::{GrTexInfo, Gu3dfInfo, TextureShape};
use rastrum_voodoo::Levels;

exports! {
    fn grTexCalcMemRequired(_, small_lod: u32, large_lod: u32, aspect: u32, format: u32) -> u32 {
        let shape = TextureShape { small_lod, large_lod, aspect, format };
        shape.chain(Levels::Both as u32)?.tmu_bytes() as u32
    }

    fn grTexTextureMemRequired(_, even_odd: u32, info: Option<&GrTexInfo>) -> u32 {
        non_null(info)?.shape.chain(even_odd)?.tmu_bytes() as u32
    }

    fn grTexDownloadMipMap(session, tmu: u32, start: u32, even_odd: u32, info: Option<&GrTexInfo>) {
        let tmu = session.tmu_index(tmu)?;
        let info = non_null(info)?;
        download_chain(session, tmu, start, info.shape.chain(even_odd)?, info.data)?;
    }

    fn grTexDownloadMipMapLevel(
        session, tmu: u32, start: u32, lod: u32, large_lod: u32, aspect: u32, format: u32, even_odd: u32,
        data: CArray<u8>,
    ) {
        let shape = TextureShape { small_lod: lod, large_lod, aspect, format };
        download_rows(session, tmu, start, shape, even_odd, data, ALL_ROWS)?;
    }

    fn grTexDownloadMipMapLevelPartial(
        session, tmu: u32, start: u32, lod: u32, large_lod: u32, aspect: u32, format: u32, even_odd: u32,
        data: CArray<u8>, first_row: u32, last_row: u32,
    ) {
        let shape = TextureShape { small_lod: lod, large_lod, aspect, format };
        download_rows(session, tmu, start, shape, even_odd, data, first_row..=last_row)?;
    }

    fn grTexDownloadTable(session, tmu: u32, kind: u32, table: CArray<u8>) {
        download_table(session, tmu, kind, &table, 0, LAST_PALETTE_ENTRY)?;
    }

    fn grTexDownloadTablePartial(session, tmu: u32, kind: u32, table: CArray<u8>, first: u32, last: u32) {
        download_table(session, tmu, kind, &table, first, last)?;
    }

    fn grTexSource(session, tmu: u32, start: u32, even_odd: u32, info: Option<&GrTexInfo>) {
        texture_modes::set_source(session.tmu(tmu)?, start, non_null(info)?.shape.chain(even_odd)?);
    }

    fn grTexMultibaseAddress(session, tmu: u32, range: u32, start: u32, _even_odd: u32, _info: usize) {
        texture_modes::set_base(session.tmu(tmu)?, range, start)?;
    }

    fn grTexNCCTable(session, tmu: u32, table: u32) {
        session.tmu(tmu)?.uses_second_ncc_table = decode(table)?;
    }

    fn grTexClampMode(session, tmu: u32, s_mode: u32, t_mode: u32) {
        session.tmu(tmu)?.clamps = [decode(s_mode)?, decode(t_mode)?];
    }

    fn gu3dfGetInfo(_, path: CArray<c_char>, info: Option<&mut Gu3dfInfo>) -> i32 {
        files::get_info(path, info, TextureShape::of)?
    }

    fn gu3dfLoad(_, path: CArray<c_char>, info: Option<&mut Gu3dfInfo>) -> i32 {
        files::load(path, info, TextureShape::of)?
    }
}
