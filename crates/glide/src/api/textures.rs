//! The texture calls whose constants or arguments Glide 3 changed.

use std::ffi::c_char;

use rastrum_glide_core::api::files;
use rastrum_glide_core::api::texture_download::{LAST_PALETTE_ENTRY, download_table};
use rastrum_glide_core::error::Error;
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
        let chain = info.shape.chain(even_odd)?;
        let texels = info.data.slice(chain.total_host_bytes())?;
        session.device()?.download(tmu, start, chain, texels);
    }

    fn grTexDownloadMipMapLevel(
        session, tmu: u32, start: u32, lod: u32, large_lod: u32, aspect: u32, format: u32, even_odd: u32,
        data: CArray<u8>,
    ) {
        let tmu = session.tmu_index(tmu)?;
        // A level's address depends only on the larger ones, so the chain may as well end with it.
        let chain = TextureShape { small_lod: lod, large_lod, aspect, format }.chain(even_odd)?;
        let texels = data.slice(chain.host_bytes(chain.smallest))?;
        session.device()?.download_rows(tmu, start, chain, chain.smallest, 0, texels);
    }

    /// `data` starts at `first_row`, and `last_row` is included.
    fn grTexDownloadMipMapLevelPartial(
        session, tmu: u32, start: u32, lod: u32, large_lod: u32, aspect: u32, format: u32, even_odd: u32,
        data: CArray<u8>, first_row: u32, last_row: u32,
    ) {
        let tmu = session.tmu_index(tmu)?;
        let chain = TextureShape { small_lod: lod, large_lod, aspect, format }.chain(even_odd)?;
        let [width, height] = chain.size(chain.smallest);
        let rows = first_row as usize..height.min(last_row as usize + 1);
        let texels = data.slice(rows.len() * width * chain.format.bytes())?;
        session.device()?.download_rows(tmu, start, chain, chain.smallest, rows.start, texels);
    }

    fn grTexDownloadTable(session, tmu: u32, kind: u32, table: CArray<u8>) {
        download_table(session, tmu, kind, &table, 0, LAST_PALETTE_ENTRY)?;
    }

    fn grTexDownloadTablePartial(session, tmu: u32, kind: u32, table: CArray<u8>, first: u32, last: u32) {
        download_table(session, tmu, kind, &table, first, last)?;
    }

    /// As on the board, the start is also the first of the four multibase addresses.
    fn grTexSource(session, tmu: u32, start: u32, even_odd: u32, info: Option<&GrTexInfo>) {
        let tmu = session.tmu(tmu)?;
        tmu.chain = non_null(info)?.shape.chain(even_odd)?;
        tmu.start = start;
        tmu.bases[0] = start;
    }

    fn grTexMultibaseAddress(session, tmu: u32, range: u32, start: u32, _even_odd: u32, _info: usize) {
        let bases = &mut session.tmu(tmu)?.bases;
        *bases.get_mut(range as usize).ok_or(Error::Invalid("there is no such range"))? = start;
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
