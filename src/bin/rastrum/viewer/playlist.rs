//! The files that the viewer steps through, one of which is current and is watched for changes.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::batch::plan::list_items;
use crate::console::escape_controls;
use crate::failure::Failure;
use crate::file_kind::is_likely_model;

/// A file, or one object of a file that is a collection.
#[derive(Clone)]
pub struct Entry {
    pub file: PathBuf,
    pub object: Option<String>,
}

impl Entry {
    fn whole(file: PathBuf) -> Self {
        Self { file, object: None }
    }

    /// The name to show, which is safe to print.
    pub fn name(&self) -> String {
        let file_name = self.file.file_name().unwrap_or(self.file.as_os_str()).display();
        let object = self.object.as_deref().unwrap_or_default();
        escape_controls(format!("{file_name} {object}").trim_end())
    }
}

/// What changes when a file is written.
#[derive(PartialEq)]
struct FileVersion {
    modified: SystemTime,
    bytes: u64,
}

impl FileVersion {
    /// `None` for anything but a regular file.
    fn of(file: &Path) -> Option<Self> {
        let metadata = file.metadata().ok().filter(|metadata| metadata.is_file())?;
        Some(Self { modified: metadata.modified().ok()?, bytes: metadata.len() })
    }
}

pub struct Playlist {
    /// There is at least one.
    entries: Vec<Entry>,
    /// The entry last asked for, which may have failed to open.
    current: usize,
    /// The version of the current entry's file when it was last taken.
    version: Option<FileVersion>,
    /// The one file that was named, until the models beside it have been listed.
    lone_file: Option<PathBuf>,
}

impl Playlist {
    /// A folder among `files` stands for the models under it.
    pub fn new(files: &[PathBuf]) -> Result<Self, Failure> {
        let items = list_items(files, is_likely_model)?;
        let entries: Vec<_> = items.into_iter().map(|item| Entry::whole(item.input)).collect();
        if entries.is_empty() {
            return Err(Failure::Usage("name a file to view".into()));
        }
        let lone_file = match files {
            [file] if file.is_file() => Some(file.clone()),
            _ => None,
        };
        Ok(Self { entries, current: 0, version: None, lone_file })
    }

    /// The current entry, which is about to be read.
    pub fn take_current(&mut self) -> Entry {
        let entry = self.entries[self.current].clone();
        self.version = FileVersion::of(&entry.file);
        entry
    }

    /// Moves on to the next of the files that were named, if there is one.
    pub fn skip(&mut self) -> bool {
        let has_next = self.current + 1 < self.entries.len();
        self.current += usize::from(has_next);
        has_next
    }

    /// Moves by `offset`, wrapping around. From a lone file it moves to the others in its folder.
    pub fn step(&mut self, offset: isize) {
        if let Some(file) = self.lone_file.take() {
            self.entries.extend(siblings(&file).into_iter().map(Entry::whole));
        }
        self.current = (self.current as isize + offset).rem_euclid(self.entries.len() as isize) as usize;
    }

    /// Moves to a file, or to the first model under a folder, and adds what is new to the list.
    pub fn go_to(&mut self, path: PathBuf) -> Result<(), Failure> {
        let wanted = Self::new(&[path])?.entries;
        self.current = self.entries.iter().position(|entry| entry.file == wanted[0].file).unwrap_or_else(|| {
            let first_new = self.entries.len();
            self.entries.extend(wanted.iter().cloned());
            first_new
        });
        Ok(())
    }

    /// Replaces the current entry, which is a collection, with one for each of its `objects`.
    pub fn expand_current(&mut self, objects: Vec<String>) {
        let file = self.entries[self.current].file.clone();
        let entries = objects.into_iter().map(|object| Entry { file: file.clone(), object: Some(object) });
        self.entries.splice(self.current..=self.current, entries);
    }

    /// Whether the current file has been written since it was taken. A missing file has not, since some editors remove
    /// a file before they write it.
    pub fn has_file_changed(&self) -> bool {
        let version = FileVersion::of(&self.entries[self.current].file);
        version.is_some() && version != self.version
    }
}

/// The other models in the folder of `file` by name, from the one after it round to the one before.
fn siblings(file: &Path) -> Vec<PathBuf> {
    let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let own_name = file.file_name().unwrap_or_default();
    let mut names: Vec<_> = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.file_name()).collect();
    names.retain(|name| name != own_name && !name.as_encoded_bytes().starts_with(b"."));
    names.sort_by_cached_key(|name| (name.as_os_str() < own_name, name.clone()));
    let paths = names.into_iter().map(|name| file.with_file_name(name));
    paths.filter(|path| is_likely_model(path) && path.is_file()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn visits(start: &str, steps: [isize; 3]) -> [String; 3] {
        let folder = tempfile::tempdir().unwrap();
        for name in ["a.obj", "b.stl", "c.glb", "c.png", ".d.obj"] {
            std::fs::write(folder.path().join(name), "").unwrap();
        }
        let Ok(mut playlist) = Playlist::new(&[folder.path().join(start)]) else { panic!("{start} is not listed") };
        steps.map(|offset| {
            playlist.step(offset);
            playlist.take_current().name()
        })
    }

    #[test]
    fn a_lone_file_leads_to_its_siblings() {
        assert_eq!(visits("b.stl", [1, 1, 1]), ["c.glb", "a.obj", "b.stl"]);
        assert_eq!(visits("b.stl", [-1, -1, 1]), ["a.obj", "c.glb", "a.obj"]);
    }

    #[test]
    fn a_folder_stands_for_its_models() {
        assert_eq!(visits("", [0, 1, 1]), ["a.obj", "b.stl", "c.glb"]);
    }
}
