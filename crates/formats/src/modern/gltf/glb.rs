//! GLB, glTF's binary container: a header, a chunk of JSON, and perhaps a chunk that holds the first buffer.

use crate::base::cursor::Cursor;
use crate::base::error::Error;

pub(super) const MAGIC: &[u8] = b"glTF";
const VERSION: u32 = 2;
/// The magic, the version and the file's length.
const HEADER_BYTES: usize = 12;
/// A chunk's length and type.
const CHUNK_HEADER_BYTES: usize = 8;
/// Chunks, and the buffer views in them, start at multiples of this.
pub(super) const ALIGNMENT: usize = 4;

/// The two parts of a glTF file.
pub(super) struct Contents<'a> {
    pub json: &'a [u8],
    /// Only a GLB can have one.
    pub buffer: Option<&'a [u8]>,
}

/// Splits a GLB into its chunks. Any other file is all JSON.
pub(super) fn unpack<'a>(name: &'a str, bytes: &'a [u8]) -> Result<Contents<'a>, Error> {
    if !bytes.starts_with(MAGIC) {
        return Ok(Contents { json: bytes, buffer: None });
    }
    let mut cursor = Cursor::new(name, bytes);
    let [_magic, version, _length] = cursor.several(Cursor::u32)?;
    if version < VERSION {
        return Err(old_version(name));
    }
    let json = take_chunk(&mut cursor)?;
    let has_buffer = cursor.rest().len() >= CHUNK_HEADER_BYTES;
    let buffer = if has_buffer { Some(take_chunk(&mut cursor)?) } else { None };
    Ok(Contents { json, buffer })
}

fn take_chunk<'a>(cursor: &mut Cursor<'a>) -> Result<&'a [u8], Error> {
    let [length, _type] = cursor.several(Cursor::u32)?;
    cursor.bytes(length as usize)
}

/// The error for glTF 1, whose container and JSON both differ.
pub(super) fn old_version(name: &str) -> Error {
    Error::new(name, "this is glTF 1, and only glTF 2 can be read")
}

/// Makes a GLB. `buffer` must already be padded to [`ALIGNMENT`].
pub(super) fn pack(name: &str, json: String, buffer: &[u8]) -> Result<Vec<u8>, Error> {
    let mut json = json.into_bytes();
    json.resize(json.len().next_multiple_of(ALIGNMENT), b' ');
    let length = u32::try_from(HEADER_BYTES + 2 * CHUNK_HEADER_BYTES + json.len() + buffer.len())
        .map_err(|_| Error::new(name, "a GLB ends at 4 GiB; write a .gltf"))?;

    let mut file = Vec::with_capacity(length as usize);
    file.extend(MAGIC);
    file.extend(VERSION.to_le_bytes());
    file.extend(length.to_le_bytes());
    for (chunk_type, contents) in [(b"JSON", json.as_slice()), (b"BIN\0", buffer)] {
        file.extend((contents.len() as u32).to_le_bytes());
        file.extend(chunk_type);
        file.extend(contents);
    }
    Ok(file)
}
