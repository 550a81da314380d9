//! Files that are compressed with gzip.

use std::io::Read;

use flate2::bufread::GzDecoder;

use super::allowance::Allowance;
use super::path::{extension, file_name};
use crate::base::error::Error;

/// Whether a file that begins with `head` is a gzip stream.
pub(crate) fn is_one(head: &[u8]) -> bool {
    head.starts_with(b"\x1f\x8b\x08")
}

/// The name of the file inside: `a.obj` for `a.obj.gz` and for `a.objz`.
pub(crate) fn inner_name(path: &str) -> &str {
    let name = file_name(path);
    match extension(name).as_str() {
        "gz" => &name[..name.len() - ".gz".len()],
        "objz" | "plyz" | "stlz" => &name[..name.len() - "z".len()],
        _ => name,
    }
}

/// Unpacks each of the file's streams in turn, and ignores any padding after the last.
pub(crate) fn unpack(name: &str, mut packed: &[u8], allowance: &Allowance) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    while is_one(packed) {
        let start = bytes.len();
        // One byte more than the allowance shows that it was passed.
        let mut stream = GzDecoder::new(&mut packed).take(allowance.remaining().saturating_add(1));
        let outcome = stream.read_to_end(&mut bytes);
        allowance.settle(name, (bytes.len() - start) as u64)?;
        outcome.map_err(|error| Error::new(name, format_args!("the gzip stream cannot be read: {error}")))?;
    }
    Ok(bytes)
}
