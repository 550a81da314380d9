//! Texture memory: how much a texture needs, and downloading mipmaps and colour tables.

use rastrum_voodoo::Levels;
use zerocopy::FromBytes;

use crate::config;
use crate::entry::exports;
use crate::error::{Error, Result};
use crate::ffi::constants::{ColorFormat, decode};
use crate::ffi::pointers::{CArray, non_null};
use crate::ffi::types::{GrTexInfo, GuNccTable, TextureShape};
use crate::session::Session;

const GR_TEXTABLE_PALETTE: u32 = 2;
const LAST_PALETTE_ENTRY: u32 = 255;
/// The least memory that a texture takes.
const MIN_TEXTURE_BYTES: u32 = 8;

exports! {
    fn grTexMinAddress(_, _tmu: u32) -> u32 {
        0
    }

    /// The last address at which a texture can start.
    fn grTexMaxAddress(_, _tmu: u32) -> u32 {
        config::tmu_bytes() - MIN_TEXTURE_BYTES
    }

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
}

/// Downloads a whole NCC table, or the entries of a palette from `first` to `last` inclusive.
///
/// `table` is the start of either, and is read as bytes because it need not be aligned.
fn download_table(session: &mut Session, tmu: u32, kind: u32, table: &CArray<u8>, first: u32, last: u32) -> Result {
    let tmu = session.tmu_index(tmu)?;
    let device = session.device()?;
    if kind != GR_TEXTABLE_PALETTE {
        let bytes = table.slice(size_of::<GuNccTable>())?;
        let table = GuNccTable::read_from_bytes(bytes).expect("the slice has the table's size");
        let is_second = decode(kind)?;
        device.set_ncc_table(tmu, is_second, &table.packed);
        return Ok(());
    }

    if first > last || last > LAST_PALETTE_ENTRY {
        return Err(Error::Invalid("the entries are not within the palette"));
    }
    let (entries, _) = table.slice(size_of::<u32>() * (last as usize + 1))?.as_chunks();
    let colors: Vec<_> =
        entries[first as usize..].iter().map(|&entry| ColorFormat::Argb.rgb(u32::from_ne_bytes(entry))).collect();
    device.set_palette(tmu, first as u8, &colors);
    Ok(())
}
