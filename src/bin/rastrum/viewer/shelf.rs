//! The files that the viewer has been given, one of which is open.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use rastrum::Model;

use crate::console;
use crate::failure::Failure;
use crate::flags::Reading;

/// What changes when a file does.
type Stamp = Option<(SystemTime, u64)>;

pub struct Shelf<'a> {
    reading: &'a Reading,
    files: Vec<PathBuf>,
    /// The file last asked for, which is not that of `model` if it was bad.
    place: usize,
    stamp: Stamp,
    pub model: Model,
    /// Of the file that `model` came from.
    pub name: String,
}

impl<'a> Shelf<'a> {
    /// Opens the first of `files` that is good.
    pub fn new(reading: &'a Reading, files: &[PathBuf]) -> Result<Self, Failure> {
        let mut failure = Failure::Usage("name a file to view".into());
        for (place, file) in files.iter().enumerate() {
            if place > 0 {
                console::warn(&failure);
            }
            let stamp = stamp(file);
            match reading.open(file) {
                Ok(model) => {
                    model.warnings().iter().for_each(console::warn);
                    return Ok(Self { reading, files: files.to_vec(), place, stamp, model, name: name(file) });
                }
                Err(error) => failure = error,
            }
        }
        Err(failure)
    }

    pub fn step(&mut self, places: isize) -> Result<(), Failure> {
        self.place = (self.place as isize + places).rem_euclid(self.files.len() as isize) as usize;
        self.reload()
    }

    pub fn add(&mut self, file: PathBuf) -> Result<(), Failure> {
        self.place = self.files.iter().position(|known| *known == file).unwrap_or(self.files.len());
        self.files.extend((self.place == self.files.len()).then_some(file));
        self.reload()
    }

    pub fn has_changed(&self) -> bool {
        // Some editors remove a file before they write it.
        stamp(&self.files[self.place]).is_some_and(|now| Some(now) != self.stamp)
    }

    /// On failure the last good model stays.
    pub fn reload(&mut self) -> Result<(), Failure> {
        let file = &self.files[self.place];
        self.stamp = stamp(file);
        (self.model, self.name) = (self.reading.open(file)?, name(file));
        Ok(())
    }
}

fn stamp(file: &Path) -> Stamp {
    let metadata = file.metadata().ok().filter(|metadata| metadata.is_file())?;
    Some((metadata.modified().ok()?, metadata.len()))
}

fn name(file: &Path) -> String {
    console::inert(&file.file_name().unwrap_or(file.as_os_str()).to_string_lossy())
}
