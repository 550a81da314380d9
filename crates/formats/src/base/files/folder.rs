//! Resolving a model's references on disk, where a model from a stranger must not reach just any file.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::code_page::decodings;
use super::path::SEPARATORS;
use super::places::places;
use super::read::read_file;
use super::resolver::{Resolver, not_found};
use super::sources::Sources;
use crate::base::error::Error;
use crate::base::limits::Limits;

/// A [`Resolver`] for a model on disk.
///
/// It reads only regular files that lie, once links are followed, under the model's folder or that folder's parent.
/// Case is ignored where nothing matches exactly, and `\` is a separator. A path that leads nowhere, such as an
/// absolute one from the author's machine, falls back on its file name beside the model, and then in folders
/// such as `textures`.
#[derive(Debug)]
pub struct Folder {
    /// The model's folder, from which relative names start.
    home: PathBuf,
    /// The canonical paths of the folders under which files may be read.
    allowed: Vec<PathBuf>,
    limits: Limits,
    sources: RefCell<Sources>,
    /// The folders that have been listed. A missing file is looked for in many places, and a folder may be large.
    listings: RefCell<HashMap<PathBuf, Listing>>,
}

/// A folder's entries, by each name that they may have, in lower case.
type Listing = HashMap<String, PathBuf>;

impl Folder {
    /// A resolver for the model at `model_path`, which need not exist: a bare name stands for the current folder.
    pub fn new(model_path: &Path, limits: Limits) -> Self {
        let home = model_path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut allowed = Vec::new();
        if let Ok(home) = home.canonicalize() {
            // The parent is left out where it is the root, or a model in /tmp could name any file at all.
            let parent = home.parent().filter(|parent| parent.parent().is_some());
            allowed.push(parent.unwrap_or(&home).to_owned());
        }
        Self {
            home: home.to_owned(),
            allowed,
            limits,
            sources: Sources::of(model_path).into(),
            listings: RefCell::default(),
        }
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

    /// The canonical path of the file that `name` leads to, if it may be read.
    fn locate(&self, name: &str) -> Result<PathBuf, Error> {
        let path = self.walk(name).ok_or_else(|| not_found(name))?;
        if !self.allowed.iter().any(|folder| path.starts_with(folder)) {
            return Err(Error::new(name, "it is outside the model's folder; allow its folder with --allow-dir"));
        }
        // A pipe or a device could block, or never end.
        if path.is_file() { Ok(path) } else { Err(Error::new(name, "not a regular file")) }
    }

    /// Follows `name` a component at a time, ignoring case where it must, and returns the canonical path.
    fn walk(&self, name: &str) -> Option<PathBuf> {
        // A name such as `\\server\share` is never followed to the network.
        let root_length = match name.as_bytes() {
            [b'/', ..] => 1,
            [drive, b':', b'/' | b'\\', ..] if cfg!(windows) && drive.is_ascii_alphabetic() => 3,
            _ => 0,
        };
        let (root, rest) = name.split_at(root_length);
        let mut path = self.home.join(root);
        for part in rest.split(SEPARATORS).filter(|part| !matches!(*part, "" | ".")) {
            let exact = path.join(part);
            path = if exact.exists() { exact } else { self.entry_without_case(&path, part)? };
        }
        path.canonicalize().ok()
    }

    fn entry_without_case(&self, folder: &Path, name: &str) -> Option<PathBuf> {
        let mut listings = self.listings.borrow_mut();
        let listing = listings.entry(folder.canonicalize().ok()?).or_insert_with(|| list(folder));
        listing.get(&name.to_lowercase()).cloned()
    }
}

/// Of several entries with one name, the first in sorted order is kept, so that the system's order does not matter.
fn list(folder: &Path) -> Listing {
    let mut names: Vec<_> = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.file_name()).collect();
    names.sort_unstable();
    let mut listing = Listing::new();
    for name in names {
        for spelling in decodings(name.as_encoded_bytes()) {
            listing.entry(spelling.to_lowercase()).or_insert_with(|| folder.join(&name));
        }
    }
    listing
}

impl Resolver for Folder {
    fn read(&self, name: &str) -> Result<Vec<u8>, Error> {
        // If every guess fails too, the error about the name itself is the one to report.
        let guess = || places(name).find_map(|place| self.locate(&place).ok());
        let path = self.locate(name).or_else(|error| guess().ok_or(error))?;
        self.sources.borrow_mut().add(&path);
        read_file(&path, &self.limits)
    }
}
