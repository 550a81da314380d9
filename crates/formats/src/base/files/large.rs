//! A file on disk whose parts several threads read at once.

use std::fs::File;
use std::io;
use std::path::Path;

use super::read::unreadable;
use crate::base::error::Error;
use crate::base::limits::check_memory;
use crate::parallel;

/// A smaller file is read in about the time that it takes to start a thread.
const MIN_BYTES: u64 = 1 << 20;
/// How much of a file a thread reads at a time: a huge page.
const PART_BYTES: usize = 2 << 20;

/// An open, regular file of a megabyte or more.
pub(crate) struct LargeFile<'a> {
    name: &'a str,
    file: File,
    pub size: u64,
}

impl<'a> LargeFile<'a> {
    /// `None` for anything else, and on a system that cannot read from an offset. `name` is for messages.
    pub fn open(name: &'a str, path: &Path) -> Option<Self> {
        // A pipe must not be opened twice, so this is asked first.
        let metadata = path.metadata().ok()?;
        if cfg!(not(unix)) || !metadata.is_file() || metadata.len() < MIN_BYTES {
            return None;
        }
        Some(Self { name, file: File::open(path).ok()?, size: metadata.len() })
    }

    /// Fills `buffer` with the bytes from `offset` on.
    pub fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), Error> {
        read_exact_at(&self.file, offset, buffer).map_err(|error| unreadable(self.name, &error))
    }

    /// All of the file. Copying it, and clearing the pages for it, is shared among `threads` (0 for one a core).
    pub fn read_whole(&self, threads: usize) -> Result<Vec<u8>, Error> {
        check_memory(self.name, self.size).map_err(|_| Error::new(self.name, "the file does not fit in memory"))?;
        let mut bytes = vec![0; self.size as usize];
        let parts = (0..).step_by(PART_BYTES).zip(bytes.chunks_mut(PART_BYTES)).collect();
        parallel::map(threads, parts, |(offset, part)| self.read_at(offset, part))
            .into_iter()
            .collect::<Result<(), _>>()?;
        Ok(bytes)
    }
}

#[cfg(unix)]
fn read_exact_at(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset)
}

#[cfg(not(unix))]
fn read_exact_at(_: &File, _: u64, _: &mut [u8]) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
