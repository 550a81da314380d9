//! Reading a whole file or stream into memory, within the limit on a file's size.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::resolver::not_found;
use crate::base::error::Error;
use crate::base::limits::Limits;

/// Reads a whole file, refusing one that is over the limit before reading any of it.
pub fn read_file(path: &Path, limits: &Limits) -> Result<Vec<u8>, Error> {
    let name = &path.to_string_lossy();
    if path.is_dir() {
        return Err(Error::new(name, "this is a folder; name a file in it"));
    }
    let file = File::open(path).map_err(|error| unreadable(name, &error))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    limits.check_file(name, size)?;
    read_to_limit(name, file, size, limits)
}

/// Reads a stream to its end, or until it passes the limit.
pub fn read_stream(name: &str, reader: impl Read, limits: &Limits) -> Result<Vec<u8>, Error> {
    read_to_limit(name, reader, 0, limits)
}

fn read_to_limit(name: &str, reader: impl Read, expected_size: u64, limits: &Limits) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let capacity = usize::try_from(expected_size).unwrap_or(usize::MAX);
    bytes.try_reserve_exact(capacity).map_err(|_| Error::new(name, "the file does not fit in memory"))?;
    // One byte more than the limit shows that the limit was passed.
    let mut limited = reader.take(limits.file_bytes.saturating_add(1));
    limited.read_to_end(&mut bytes).map_err(|error| unreadable(name, &error))?;
    limits.check_file(name, bytes.len() as u64)?;
    Ok(bytes)
}

pub(super) fn unreadable(name: &str, error: &io::Error) -> Error {
    if error.kind() == io::ErrorKind::NotFound { not_found(name) } else { Error::new(name, error) }
}

/// Refuses the few lines that stand in for a large file in a clone made without Git LFS.
pub(crate) fn check_fetched(name: &str, bytes: &[u8]) -> Result<(), Error> {
    if bytes.starts_with(b"version https://git-lfs.") {
        return Err(Error::new(name, "this is a Git LFS pointer, not the file itself; run `git lfs pull`"));
    }
    Ok(())
}
