//! The files that the viewer has been given, one of which is open.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use rastrum::Model;

use crate::console;
use crate::failure::Failure;
use crate::flags::Reading;

/// What changes when a file does.
type Stamp = Option<(SystemTime, u64)>;

/// A file, or one object of a file that is a collection.
type Entry = (PathBuf, Option<String>);

pub struct Shelf<'a> {
    reading: &'a Reading,
    entries: Vec<Entry>,
    /// The entry last asked for, which is not that of `model` if it was bad.
    place: usize,
    stamp: Stamp,
    pub model: Model,
    /// Of the entry that `model` came from.
    pub name: String,
}

impl<'a> Shelf<'a> {
    /// Opens the first of `files` that is good.
    pub fn new(reading: &'a Reading, files: &[PathBuf]) -> Result<Self, Failure> {
        let mut entries: Vec<_> = files.iter().map(|file| (file.clone(), None)).collect();
        let mut failure = Failure::Usage("name a file to view".into());
        for (place, file) in files.iter().enumerate() {
            if place > 0 {
                console::warn(&failure);
            }
            let stamp = stamp(file);
            match open(reading, &mut entries, place) {
                Ok((model, name)) => {
                    model.warnings().iter().for_each(console::warn);
                    return Ok(Self { reading, entries, place, stamp, model, name });
                }
                Err(error) => failure = error,
            }
        }
        Err(failure)
    }

    pub fn step(&mut self, places: isize) -> Result<(), Failure> {
        self.place = (self.place as isize + places).rem_euclid(self.entries.len() as isize) as usize;
        self.reload()
    }

    pub fn add(&mut self, file: PathBuf) -> Result<(), Failure> {
        self.place = self.entries.iter().position(|known| known.0 == file).unwrap_or(self.entries.len());
        self.entries.extend((self.place == self.entries.len()).then_some((file, None)));
        self.reload()
    }

    pub fn has_changed(&self) -> bool {
        // Some editors remove a file before they write it.
        stamp(&self.entries[self.place].0).is_some_and(|now| Some(now) != self.stamp)
    }

    /// On failure the last good model stays.
    pub fn reload(&mut self) -> Result<(), Failure> {
        self.stamp = stamp(&self.entries[self.place].0);
        (self.model, self.name) = open(self.reading, &mut self.entries, self.place)?;
        Ok(())
    }
}

/// An entry's model and name. A collection first gives way to an entry for each of its objects.
fn open(reading: &Reading, entries: &mut Vec<Entry>, place: usize) -> Result<(Model, String), Failure> {
    let (file, object) = entries[place].clone();
    let model = reading.open_object(&file, object.as_deref())?;
    if model.is_collection() && file.exists() {
        entries.splice(place..=place, model.objects().iter().map(|object| (file.clone(), Some(object.clone()))));
        return open(reading, entries, place);
    }
    let name = file.file_name().unwrap_or(file.as_os_str()).display();
    Ok((model, console::inert(format!("{name} {}", object.unwrap_or_default()).trim_end())))
}

fn stamp(file: &Path) -> Stamp {
    let metadata = file.metadata().ok().filter(|metadata| metadata.is_file())?;
    Some((metadata.modified().ok()?, metadata.len()))
}
