//! Resolving a model's references among files in memory, for callers that must not touch the disk.

use std::collections::HashMap;

use super::path::normalized;
use super::places::places;
use super::resolver::{Resolver, not_found};
use crate::base::error::Error;

/// A [`Resolver`] over files in memory. Names are matched as [`Folder`](crate::Folder) matches them.
#[derive(Clone, Debug, Default)]
pub struct Memory {
    /// By [`normalized`] path.
    files: HashMap<String, Vec<u8>>,
}

impl Memory {
    /// No files at all.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file, by its path from the model's folder.
    #[must_use]
    pub fn with(mut self, path: &str, bytes: impl Into<Vec<u8>>) -> Self {
        self.files.insert(normalized(path), bytes.into());
        self
    }
}

impl Resolver for Memory {
    fn read(&self, name: &str) -> Result<Vec<u8>, Error> {
        let found = places(name).find_map(|place| self.files.get(&normalized(&place)));
        found.cloned().ok_or_else(|| not_found(name))
    }
}
