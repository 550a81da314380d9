//! Remembering which files an input was read from, so that no output replaces one of them.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// An input's own file and its companions, such as textures, by their canonical paths.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    own: Option<PathBuf>,
    companions: HashSet<PathBuf>,
}

impl Sources {
    /// The input at `path`, with no companions yet.
    pub fn of(path: &Path) -> Self {
        Self { own: path.canonicalize().ok(), companions: HashSet::new() }
    }

    /// Records a companion file.
    pub fn add(&mut self, path: &Path) {
        self.companions.extend(path.canonicalize());
    }

    /// Records all of `other`'s files as companions.
    pub fn include(&mut self, other: &Self) {
        self.companions.extend(other.own.iter().chain(&other.companions).cloned());
    }

    /// The companions, in no order.
    pub fn companions(&self) -> impl Iterator<Item = &Path> {
        self.companions.iter().map(PathBuf::as_path)
    }

    /// Whether `path` leads to the input's own file.
    pub fn is_own(&self, path: &Path) -> bool {
        self.own.is_some() && path.canonicalize().ok() == self.own
    }

    /// Refuses an `output` that leads to the input's own file or to a companion.
    pub fn check(&self, output: &Path) -> io::Result<()> {
        if self.is_own(output) || output.canonicalize().is_ok_and(|path| self.companions.contains(&path)) {
            return Err(io::Error::other("it is one of the input's files; give the output another name or folder"));
        }
        Ok(())
    }

    /// Like [`check`](Self::check), but allows an `output` that already holds exactly `bytes`.
    pub fn check_contents(&self, output: &Path, bytes: &[u8]) -> io::Result<()> {
        match self.check(output) {
            Err(_) if fs::read(output)? == bytes => Ok(()),
            outcome => outcome,
        }
    }
}
