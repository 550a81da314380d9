//! The files on disk that a model may refer to.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use super::{Resolver, SEPARATORS, Sources, file_name, not_found, read_file};
use crate::base::error::Error;
use crate::base::limits::Limits;

/// A [`Resolver`] for a model on disk.
///
/// It reads only regular files that lie, once links are followed, under the model's folder or that folder's parent.
/// Case is ignored where nothing matches exactly, and `\` is a separator. A path that leads nowhere, such as an
/// absolute one from the author's machine, falls back on its file name beside the model.
#[derive(Debug)]
pub struct Folder {
    home: PathBuf,
    /// Canonical.
    allowed: Vec<PathBuf>,
    limits: Limits,
    sources: RefCell<Sources>,
}

impl Folder {
    /// For the model at `model_path`, which need not exist: a bare name stands for the current folder.
    pub fn new(model_path: &Path, limits: Limits) -> Self {
        let home = model_path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // The parent is left out where it is the root, or a model in /tmp could name any file at all.
        let widest = |home: PathBuf| home.parent().filter(|up| up.parent().is_some()).unwrap_or(&home).to_owned();
        let allowed = home.canonicalize().map(widest).into_iter().collect();
        Self { home: home.to_owned(), allowed, limits, sources: Sources::of(model_path).into() }
    }

    /// Also allows files under `folder`.
    #[must_use]
    pub fn allow(mut self, folder: impl AsRef<Path>) -> Self {
        self.allowed.extend(folder.as_ref().canonicalize());
        self
    }

    /// The model, and the files that have been asked for and found.
    pub fn into_sources(self) -> Sources {
        self.sources.into_inner()
    }

    fn locate(&self, name: &str) -> Result<PathBuf, Error> {
        let path = self.walk(name).ok_or_else(|| not_found(name))?;
        if !self.allowed.iter().any(|folder| path.starts_with(folder)) {
            return Err(Error::new(name, "it is outside the model's folder; allow its folder with --allow-dir"));
        }
        // A pipe or a device could block, or never end.
        if path.is_file() { Ok(path) } else { Err(Error::new(name, "not a regular file")) }
    }

    /// The canonical path of whatever `name` leads to.
    fn walk(&self, name: &str) -> Option<PathBuf> {
        let mut path = if name.starts_with('/') { PathBuf::from("/") } else { self.home.clone() };
        for part in name.split(SEPARATORS).filter(|part| !matches!(*part, "" | ".")) {
            let exact = path.join(part);
            path = if exact.exists() { exact } else { entry_without_case(&path, part)? };
        }
        path.canonicalize().ok()
    }
}

/// Of several entries that match, the least, so that the order of the listing does not matter.
fn entry_without_case(folder: &Path, name: &str) -> Option<PathBuf> {
    let name = name.to_lowercase();
    let entries = folder.read_dir().ok()?.flatten();
    let matching =
        entries.filter(|entry| crate::base::text::name(entry.file_name().as_encoded_bytes()).to_lowercase() == name);
    matching.map(|entry| entry.path()).min()
}

impl Resolver for Folder {
    fn read(&self, name: &str) -> Result<Vec<u8>, Error> {
        let path = self.locate(name).or_else(|error| self.locate(file_name(name)).map_err(|_| error))?;
        self.sources.borrow_mut().add(&path);
        read_file(&path, &self.limits)
    }
}
