//! The files that the viewer has been given, one of which is open and is watched for changes.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use rastrum::Model;

use crate::console::{self, escape_controls};
use crate::failure::Failure;
use crate::flags::read::ReadFlags;

/// A file, or one object of a file that is a collection.
#[derive(Clone)]
struct Entry {
    file: PathBuf,
    object: Option<String>,
}

impl Entry {
    fn whole(file: PathBuf) -> Self {
        Self { file, object: None }
    }

    /// The name to show, which is safe to print.
    fn name(&self) -> String {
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

pub struct Playlist<'a> {
    reading: &'a ReadFlags,
    entries: Vec<Entry>,
    /// The entry last asked for. If it failed to open, `model` is still that of an earlier one.
    current: usize,
    /// The version of the current entry's file when it was last read.
    version: Option<FileVersion>,
    pub model: Model,
    /// The name of the entry that `model` came from.
    pub name: String,
}

impl<'a> Playlist<'a> {
    /// Opens the first of `files` that can be read, with a warning for each before it.
    pub fn new(reading: &'a ReadFlags, files: &[PathBuf]) -> Result<Self, Failure> {
        let mut entries: Vec<_> = files.iter().cloned().map(Entry::whole).collect();
        for (current, file) in files.iter().enumerate() {
            let version = FileVersion::of(file);
            match open_entry(reading, &mut entries, current) {
                Ok(model) => {
                    console::warn_all(model.warnings());
                    let name = entries[current].name();
                    return Ok(Self { reading, entries, current, version, model, name });
                }
                Err(failure) if current + 1 < files.len() => console::warn(failure),
                Err(failure) => return Err(failure),
            }
        }
        Err(Failure::Usage("name a file to view".into()))
    }

    /// Opens the entry `offset` after the current one, wrapping around.
    pub fn step(&mut self, offset: isize) -> Result<(), Failure> {
        self.current = (self.current as isize + offset).rem_euclid(self.entries.len() as isize) as usize;
        self.reload()
    }

    /// Opens `file`, and adds it to the list if it is new.
    pub fn open(&mut self, file: PathBuf) -> Result<(), Failure> {
        if let Some(index) = self.entries.iter().position(|entry| entry.file == file) {
            self.current = index;
        } else {
            self.current = self.entries.len();
            self.entries.push(Entry::whole(file));
        }
        self.reload()
    }

    /// Whether the current file has been written since it was read. A missing file has not, since some editors remove
    /// a file before they write it.
    pub fn has_file_changed(&self) -> bool {
        let version = FileVersion::of(&self.entries[self.current].file);
        version.is_some() && version != self.version
    }

    /// Reads the current entry. On failure the last good model stays.
    pub fn reload(&mut self) -> Result<(), Failure> {
        self.version = FileVersion::of(&self.entries[self.current].file);
        self.model = open_entry(self.reading, &mut self.entries, self.current)?;
        self.name = self.entries[self.current].name();
        Ok(())
    }
}

/// Reads the entry at `index`. A collection that can be read again is first replaced by an entry for each object.
fn open_entry(reading: &ReadFlags, entries: &mut Vec<Entry>, index: usize) -> Result<Model, Failure> {
    let Entry { file, object } = entries[index].clone();
    let model = reading.open_object(&file, object.as_deref())?;
    if model.is_collection() && file.exists() {
        let objects = model.objects().iter().map(|object| Entry { file: file.clone(), object: Some(object.clone()) });
        entries.splice(index..=index, objects);
        return open_entry(reading, entries, index);
    }
    Ok(model)
}
