//! Texture memory: how much a texture needs, and downloading mipmaps and colour tables.

use std::ops::RangeInclusive;

use rastrum_voodoo::Chain;

use crate::config;
use crate::entry::exports;
use crate::error::{Error, Result};
use crate::ffi::constants::{ColorFormat, decode};
use crate::ffi::pointers::CArray;
use crate::ffi::types::{GuNccTable, TextureShape};
use crate::session::Session;

/// However many rows a level has.
pub const ALL_ROWS: RangeInclusive<u32> = 0..=u32::MAX;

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

/// Downloads a chain to the TMU of this index. `data` holds every level, largest first.
pub fn download_chain(session: &mut Session, tmu: usize, start: u32, chain: Chain, data: CArray<u8>) -> Result {
    session.device()?.download(tmu, start, chain, data.slice(chain.total_host_bytes())?);
    Ok(())
}

/// Downloads some `rows` of the smallest level of a `shape`, which is in Glide 2's constants. `data` starts at the
/// first of them.
///
/// A level's address depends only on the larger ones, so its chain may as well end with it.
pub fn download_rows(
    session: &mut Session,
    tmu: u32,
    start: u32,
    shape: TextureShape,
    even_odd: u32,
    data: CArray<u8>,
    rows: RangeInclusive<u32>,
) -> Result {
    let tmu = session.tmu_index(tmu)?;
    let chain = shape.chain(even_odd)?;
    let [width, height] = chain.size(chain.smallest);
    let rows = *rows.start() as usize..height.min(rows.end().saturating_add(1) as usize);
    let texels = data.slice(rows.len() * width * chain.format.bytes())?;
    session.device()?.download_rows(tmu, start, chain, chain.smallest, rows.start, texels);
    Ok(())
}

/// Downloads a whole NCC table, or the entries of a palette from `first` to `last` inclusive.
///
/// `table` is the start of either, and is read as bytes because it need not be aligned.
pub fn download_table(session: &mut Session, tmu: u32, kind: u32, table: &CArray<u8>, first: u32, last: u32) -> Result {
    let tmu = session.tmu_index(tmu)?;
    let device = session.device()?;
    if kind != GR_TEXTABLE_PALETTE {
        let table: GuNccTable = table.read_unaligned()?;
        let is_second = decode(kind)?;
        device.set_ncc_table(tmu, is_second, &table.packed);
        return Ok(());
    }

    let colors: Vec<_> = palette_entries(table, first, last)?.map(|[red, green, blue, _]| [red, green, blue]).collect();
    device.set_palette(tmu, first as u8, &colors);
    Ok(())
}

/// The red, green, blue and alpha of a palette's entries from `first` to `last` inclusive.
pub fn palette_entries(table: &CArray<u8>, first: u32, last: u32) -> Result<impl Iterator<Item = [u8; 4]>> {
    if first > last || last > LAST_PALETTE_ENTRY {
        return Err(Error::Invalid("the entries are not within the palette"));
    }
    let (entries, _) = table.slice(size_of::<u32>() * (last as usize + 1))?.as_chunks();
    Ok(entries[first as usize..].iter().map(|&entry| ColorFormat::Argb.rgba(u32::from_ne_bytes(entry))))
}
