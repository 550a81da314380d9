//! GLB, glTF's binary container: a header, a chunk of JSON, and perhaps a chunk that holds the first buffer.

use crate::base::cursor::Cursor;
use crate::base::error::Error;

pub(super) const MAGIC: &[u8] = b"glTF";
const VERSION: u32 = 2;
/// The magic, the version and the file's length.
const HEADER_BYTES: usize = 12;
/// A chunk's length and type.
const CHUNK_HEADER_BYTES: usize = 8;
const JSON_CHUNK: &[u8; 4] = b"JSON";
const BINARY_CHUNK: &[u8; 4] = b"BIN\0";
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
    if version != VERSION {
        return Err(wrong_version(name, version));
    }
    let length = cursor.u32()?;
    if cursor.array()? != *JSON_CHUNK {
        return Err(Error::new(name, "the first chunk of a GLB must be its JSON").at_byte(HEADER_BYTES));
    }
    let json = cursor.bytes(length as usize)?;
    Ok(Contents { json, buffer: find_buffer(cursor)? })
}

/// Finds the binary chunk among those after the JSON. Chunks of other types are skipped, and so are bytes that make no
/// chunk, such as padding. The length in the header is not needed for that, and some exporters get it wrong.
fn find_buffer(mut cursor: Cursor<'_>) -> Result<Option<&[u8]>, Error> {
    while cursor.rest().len() >= CHUNK_HEADER_BYTES {
        let length = cursor.u32()? as usize;
        let chunk_type: [u8; 4] = cursor.array()?;
        // The type may be padded with a blank instead of a zero.
        if chunk_type[..3] == BINARY_CHUNK[..3] {
            return cursor.bytes(length).map(Some);
        }
        if length > cursor.rest().len() {
            break;
        }
        cursor.bytes(length)?;
    }
    Ok(None)
}

/// The error for another major version, whose container and JSON may both differ.
pub(super) fn wrong_version(name: &str, version: u32) -> Error {
    Error::new(name, format_args!("this is glTF {version}, and only glTF 2 can be read"))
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
    for (chunk_type, contents) in [(JSON_CHUNK, json.as_slice()), (BINARY_CHUNK, buffer)] {
        file.extend((contents.len() as u32).to_le_bytes());
        file.extend(chunk_type);
        file.extend(contents);
    }
    Ok(file)
}
