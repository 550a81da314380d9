//! Loading `.3df` textures. A program asks for the header, allocates a buffer, and then has the file loaded into it.

use std::ffi::c_char;
use std::io::Read;
use std::path::Path;

use rastrum_texels::{Chain, File, Header, Table};
use zerocopy::IntoBytes;

use crate::error::Result;
use crate::ffi::pointers::{CArray, non_null};
use crate::ffi::types::{Gu3dfHeader, Gu3dfInfo, GuNccTable, TextureShape};

/// More than the largest texture with its header and table.
const MAX_FILE_BYTES: u64 = 1 << 18;

/// `gu3dfGetInfo`. `shape_of` describes a chain in the constants of one version of Glide.
pub fn get_info(
    path: CArray<c_char>,
    info: Option<&mut Gu3dfInfo>,
    shape_of: fn(Chain) -> TextureShape,
) -> Result<i32> {
    let bytes = read_file(&path.path()?);
    let info = non_null(info)?;
    let Ok(Header { chain, .. }) = Header::parse(&bytes) else { return Ok(0) };
    describe(info, chain, shape_of);
    Ok(1)
}

/// `gu3dfLoad`. `shape_of` is as for [`get_info`].
///
/// Of `info`, only the pointer to the buffer is read, since hosts leave the rest uninitialised. The buffer must be as
/// large as [`get_info`] says for the same file.
pub fn load(path: CArray<c_char>, info: Option<&mut Gu3dfInfo>, shape_of: fn(Chain) -> TextureShape) -> Result<i32> {
    let info = non_null(info)?;
    let Ok(file) = File::parse(&read_file(&path.path()?)) else { return Ok(0) };
    info.data.slice_mut(file.texels.len())?.copy_from_slice(&file.texels);
    describe(info, file.chain, shape_of);
    match file.table {
        Table::None => {}
        Table::Palette(entries) => info.table = *entries,
        Table::Ncc(table) => {
            let table = GuNccTable { y: table.y, iq: table.iq, packed: table.packed() };
            info.table.as_mut_bytes()[..size_of::<GuNccTable>()].copy_from_slice(table.as_bytes());
        }
    }
    Ok(1)
}

/// As much of a file as can be read, up to [`MAX_FILE_BYTES`]. An unreadable file is then one with no header.
fn read_file(path: &Path) -> Vec<u8> {
    let mut bytes = Vec::new();
    if let Ok(file) = std::fs::File::open(path) {
        let _ = file.take(MAX_FILE_BYTES).read_to_end(&mut bytes);
    }
    bytes
}

/// Fills in the header, and the size of the buffer that the texels need.
fn describe(info: &mut Gu3dfInfo, chain: Chain, shape_of: fn(Chain) -> TextureShape) {
    let [width, height] = chain.size(chain.largest);
    info.header = Gu3dfHeader { width: width as u32, height: height as u32, shape: shape_of(chain) };
    info.mem_required = chain.total_host_bytes() as u32;
}
