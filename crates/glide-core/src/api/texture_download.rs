//! Texture memory: how much a texture needs, and downloading mipmaps and colour tables.

use zerocopy::FromBytes;

use crate::config;
use crate::entry::exports;
use crate::error::{Error, Result};
use crate::ffi::constants::{ColorFormat, decode};
use crate::ffi::pointers::CArray;
use crate::ffi::types::GuNccTable;
use crate::session::Session;

const GR_TEXTABLE_PALETTE: u32 = 2;
pub const LAST_PALETTE_ENTRY: u32 = 255;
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
}

/// Downloads a whole NCC table, or the entries of a palette from `first` to `last` inclusive.
///
/// `table` is the start of either, and is read as bytes because it need not be aligned.
pub fn download_table(session: &mut Session, tmu: u32, kind: u32, table: &CArray<u8>, first: u32, last: u32) -> Result {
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
