//! Loading `.3df` textures.

use std::ffi::c_char;
use std::io::Read;

use rastrum_texels::{File, Header, Table};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::boundary::{Array, Outcome, exports, need};

/// More than the largest texture with its header and table.
const MOST_BYTES: u64 = 1 << 18;

#[derive(Clone, Copy, Default, FromBytes, Immutable, IntoBytes)]
#[repr(C)]
pub struct GuNccTable {
    y: [u8; 16],
    iq: [[u16; 3]; 8],
    pub packed: [u32; 12],
}

#[repr(C)]
struct Gu3dfInfo {
    /// The width and height, the small and the large level of detail, the aspect and the format.
    header: [u32; 6],
    table: [u32; 256],
    data: Array<u8>,
    bytes: u32,
}

fn read(path: &Array<c_char>) -> Outcome<Vec<u8>> {
    let (path, mut bytes) = (path.path()?, Vec::new());
    // An unreadable file is one with no header.
    let _ = std::fs::File::open(path).and_then(|file| file.take(MOST_BYTES).read_to_end(&mut bytes));
    Ok(bytes)
}

fn fields(chain: rastrum_texels::Chain) -> [u32; 6] {
    let [width, height] = chain.size(chain.largest).map(|side| side as u32);
    [width, height, chain.smallest.into(), chain.largest.into(), chain.aspect as u32, chain.format as u32]
}

exports! {
    fn gu3dfGetInfo(_, path: Array<c_char>, info: Option<&mut Gu3dfInfo>) -> i32 {
        let (Ok(header), info) = (Header::parse(&read(&path)?), need(info)?) else { return Ok(0) };
        (info.header, info.bytes) = (fields(header.chain), header.chain.total_host_bytes() as u32);
        1
    }
    fn gu3dfLoad(_, path: Array<c_char>, info: Option<&mut Gu3dfInfo>) -> i32 {
        let info = need(info)?;
        // The program's buffer is as large as its header says, whatever the file has become since.
        let file = File::parse(&read(&path)?).ok().filter(|file| fields(file.chain) == info.header);
        let Some(file) = file else { return Ok(0) };
        info.data.get_mut(file.texels.len())?.copy_from_slice(&file.texels);
        match file.table {
            Table::None => {}
            Table::Palette(entries) => info.table = *entries,
            Table::Ncc(table) => {
                let table = GuNccTable { y: table.y, iq: table.iq, packed: table.packed() };
                info.table.as_mut_bytes()[..size_of_val(&table)].copy_from_slice(table.as_bytes());
            }
        }
        1
    }
}
