//! HOG archives: a signature, and then members that each have a name, a length and data.

use super::level;
use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::base::text;

const SHORT_NAME_BYTES: usize = 13;
const LONG_NAME_BYTES: usize = 256;

/// A level that has not been read yet.
pub(super) struct Member<'a> {
    /// Its name in the archive; empty for a level that is a file of its own.
    pub name: String,
    pub data: Cursor<'a>,
}

pub(super) fn has_signature(head: &[u8]) -> bool {
    head.starts_with(b"DHF") || head.starts_with(b"D2X")
}

/// The levels in an archive. Any other file is taken for one level.
pub(super) fn levels(file: Cursor<'_>) -> Result<Vec<Member<'_>>, Error> {
    let mut archive = file;
    if !has_signature(archive.bytes(3)?) {
        return Ok(vec![Member { name: String::new(), data: file }]);
    }
    let mut levels = Vec::new();
    while !archive.rest().is_empty() {
        let short_name = archive.bytes(SHORT_NAME_BYTES)?;
        // A negative length says that a long name follows.
        let length = archive.i32()?;
        let padded_name = if length < 0 { archive.bytes(LONG_NAME_BYTES)? } else { short_name };
        let data = archive.part(length.unsigned_abs() as usize)?;
        if data.rest().starts_with(level::SIGNATURE) {
            let name = padded_name.split(|&byte| byte == 0).next().unwrap_or_default();
            levels.push(Member { name: text::name(name), data });
        }
    }
    Ok(levels)
}
