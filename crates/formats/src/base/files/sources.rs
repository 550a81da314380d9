//! The files that some work has read, so that its output does not replace one of them.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// An input's own file and those that came with it, known by their canonical paths.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    own: Option<PathBuf>,
    others: HashSet<PathBuf>,
}

impl Sources {
    /// Only the input at `path` so far.
    pub fn of(path: &Path) -> Self {
        Self { own: path.canonicalize().ok(), others: HashSet::new() }
    }

    /// Notes another.
    pub fn add(&mut self, path: &Path) {
        self.others.extend(path.canonicalize());
    }

    /// Whether `path` leads to the input's own file.
    pub fn is_own(&self, path: &Path) -> bool {
        self.own.is_some() && path.canonicalize().ok() == self.own
    }

    /// Refuses an `output` that leads to any of them.
    pub fn check(&self, output: &Path) -> io::Result<()> {
        if self.is_own(output) || output.canonicalize().is_ok_and(|path| self.others.contains(&path)) {
            return Err(io::Error::other("it is one of the input's files; give the output another name or folder"));
        }
        Ok(())
    }

    /// The same, unless writing `bytes` would leave it as it is.
    pub fn check_contents(&self, output: &Path, bytes: &[u8]) -> io::Result<()> {
        self.check(output).or_else(|error| if fs::read(output)? == bytes { Ok(()) } else { Err(error) })
    }
}
