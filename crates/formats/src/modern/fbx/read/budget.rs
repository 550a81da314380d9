//! The memory that reading a file may take.

use crate::base::error::Error;
use crate::model::source::Source;

/// A binary file's arrays are deflated, so it may fairly take many times its size.
const PARSED_BYTES_PER_FILE_BYTE: u64 = 32;
/// What `ufbx` may take however low the limit on files is.
const MIN_PARSER_BYTES: u64 = 16 << 20;

/// Counts the memory that a file takes by what is sparse in it and dense in the scene, or is used again and again.
pub(super) struct Budget<'a> {
    pub source: &'a Source<'a>,
    spent: u64,
}

impl<'a> Budget<'a> {
    pub fn new(source: &'a Source<'a>) -> Self {
        Self { source, spent: 0 }
    }

    /// Accounts for `count` items of `size` bytes, before they are allocated.
    pub fn charge(&mut self, count: usize, size: usize) -> Result<(), Error> {
        self.spent = self.spent.saturating_add((count as u64).saturating_mul(size as u64));
        self.source.options.limits.check_repeats(self.source.name, self.spent.saturating_sub(own_bytes(self.source)))
    }
}

/// The most bytes that `ufbx` may hold as working memory, and again as its result.
pub(super) fn parser_limit(source: &Source) -> u64 {
    let allowance = (source.options.limits.file_bytes / 8).max(MIN_PARSER_BYTES);
    allowance + own_bytes(source)
}

/// The memory that a file's length accounts for.
fn own_bytes(source: &Source) -> u64 {
    PARSED_BYTES_PER_FILE_BYTE * source.bytes.len() as u64
}

/// An allocator that fails beyond the [`parser_limit`].
pub(super) fn allocator(source: &Source) -> ufbx::AllocatorOpts {
    let memory_limit = usize::try_from(parser_limit(source)).unwrap_or(usize::MAX);
    ufbx::AllocatorOpts { memory_limit, ..Default::default() }
}
