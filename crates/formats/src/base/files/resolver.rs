//! How a reader gets the files that its model refers to, whether they are on disk, in a zip or in memory.

use crate::base::error::Error;

/// Finds the files that a model refers to.
pub trait Resolver {
    /// The contents of the file that the model calls `name`.
    ///
    /// The name is as its author wrote it: relative to the model or absolute, in any case, with `/` or `\`.
    fn read(&self, name: &str) -> Result<Vec<u8>, Error>;
}

pub(super) fn not_found(name: &str) -> Error {
    Error::new(name, "no such file")
}
