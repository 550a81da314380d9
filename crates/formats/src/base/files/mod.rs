//! Getting bytes: from a path, from a stream, or by the name that one file has for another.

mod archive;
mod folder;
mod memory;
mod replace;
mod sources;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

pub(crate) use archive::{Archive, pack};
pub use folder::Folder;
pub use memory::Memory;
pub use replace::{check_replaceable, replace_file, replace_files};
pub use sources::Sources;

use crate::base::error::Error;
use crate::base::limits::Limits;

/// Finds the files that a model refers to.
pub trait Resolver {
    /// The contents of the file that the model calls `name`.
    ///
    /// The name is as its author wrote it: relative to the model or absolute, in any case, with `/` or `\`.
    fn read(&self, name: &str) -> Result<Vec<u8>, Error>;
}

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

fn read_to_limit(name: &str, reader: impl Read, expected: u64, limits: &Limits) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let expected = usize::try_from(expected).unwrap_or(usize::MAX);
    bytes.try_reserve_exact(expected).map_err(|_| Error::new(name, "the file does not fit in memory"))?;
    reader
        .take(limits.file_bytes.saturating_add(1))
        .read_to_end(&mut bytes)
        .map_err(|error| unreadable(name, &error))?;
    limits.check_file(name, bytes.len() as u64)?;
    Ok(bytes)
}

/// Refuses the few lines that stand in for a large file in a clone made without Git LFS.
pub(crate) fn check_fetched(name: &str, bytes: &[u8]) -> Result<(), Error> {
    if bytes.starts_with(b"version https://git-lfs.") {
        return Err(Error::new(name, "this is a Git LFS pointer, not the file itself; run `git lfs pull`"));
    }
    Ok(())
}

fn unreadable(name: &str, error: &io::Error) -> Error {
    if error.kind() == io::ErrorKind::NotFound { not_found(name) } else { Error::new(name, error) }
}

fn not_found(name: &str) -> Error {
    Error::new(name, "no such file")
}

const SEPARATORS: [char; 2] = ['/', '\\'];

/// The last part of a path from any system.
pub(crate) fn file_name(path: &str) -> &str {
    path.rsplit(SEPARATORS).next().unwrap_or(path)
}

/// In lower case and without the dot; empty if there is none.
pub(crate) fn extension(path: &str) -> String {
    file_name(path).rsplit_once('.').map_or(String::new(), |(_, extension)| extension.to_ascii_lowercase())
}

/// One spelling for all the ways to write a path.
pub(crate) fn normalized(path: &str) -> String {
    let mut parts = Vec::new();
    for part in path.split(SEPARATORS) {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|last| *last != "..") => parts.truncate(parts.len() - 1),
            _ => parts.push(part),
        }
    }
    parts.join("/").to_lowercase()
}
