//! Which model the viewer gets next: the playlist, the choices that a file is read with, and the reading under way.

use std::path::PathBuf;
use std::time::Duration;

use rastrum::{Axis, Look, Model};

use super::keys::Choice;
use super::loader::{Loaded, Loader};
use super::playlist::Playlist;
use crate::failure::Failure;
use crate::flags::read::ReadFlags;

/// In the order that a key goes through them, after the file's own.
const UP_AXES: [Axis; 6] = [Axis::Z, Axis::Y, Axis::X, Axis::MinusZ, Axis::MinusY, Axis::MinusX];

pub struct Shelf {
    pub playlist: Playlist,
    /// The reading flags of the command line.
    given: ReadFlags,
    /// The command line's reading flags, with the up axis, clip and variant that the user has chosen since.
    reading: ReadFlags,
    loader: Option<Loader>,
}

impl Shelf {
    pub fn new(files: &[PathBuf], reading: &ReadFlags) -> Result<Self, Failure> {
        Ok(Self { playlist: Playlist::new(files)?, given: reading.clone(), reading: reading.clone(), loader: None })
    }

    /// Starts to read the playlist's current file, in place of any reading under way.
    pub fn load(&mut self, look: Option<Look>) -> Result<(), Failure> {
        self.loader = Some(Loader::start(&self.reading, self.playlist.take_current(), look)?);
        Ok(())
    }

    /// The outcome of the reading under way, if it comes within `patience`.
    pub fn collect(&mut self, patience: Duration) -> Option<Result<Loaded, Failure>> {
        let mut outcome = self.loader.as_ref()?.wait(patience)?;
        self.loader = None;
        if let Some(objects) = outcome.as_mut().ok().and_then(|loaded| loaded.objects.take()) {
            self.playlist.expand_current(objects);
        }
        Some(outcome)
    }

    /// A line about the reading under way, if there is one.
    pub fn progress(&self) -> Option<String> {
        self.loader.as_ref().map(Loader::progress)
    }

    /// Forgets the clip and the variant, which the next file may lack. The up axis stays, as it suits a whole folder.
    pub fn forget_choices(&mut self) {
        self.reading.animation = self.given.animation.clone();
        self.reading.variant = self.given.variant.clone();
    }

    /// Goes on to the next `choice` that `model` offers, and says which it is. The error says that there is none.
    pub fn choose_next(&mut self, choice: Choice, model: &Model) -> Result<String, &'static str> {
        if self.playlist.take_current().file.as_os_str() == "-" {
            return Err("standard input cannot be read again");
        }
        let reading = &mut self.reading;
        match choice {
            Choice::UpAxis => {
                let next = UP_AXES.iter().position(|&axis| Some(axis) == reading.up).map_or(0, |index| index + 1);
                reading.up = UP_AXES.get(next).copied();
                let name = Axis::NAMED.iter().find(|&&(_, axis)| Some(axis) == reading.up).map(|&(name, _)| name);
                Ok(format!("up: {}", name.unwrap_or("as the file has it")))
            }
            Choice::Clip => {
                let names = model.animations();
                let current = reading.animation.as_deref().map_or(Some(0), |name| position(names, name));
                let next = current.and_then(|index| names.get(index + 1)).or(names.first());
                Ok(format!("clip: {}", reading.animation.insert(next.ok_or("this model has no clips")?.clone())))
            }
            Choice::Variant if model.variants().is_empty() => Err("this model has no variants"),
            Choice::Variant => {
                let names = model.variants();
                let current = reading.variant.as_deref().and_then(|name| position(names, name));
                reading.variant = names.get(current.map_or(0, |index| index + 1)).cloned();
                Ok(format!("variant: {}", reading.variant.as_deref().unwrap_or("the default")))
            }
        }
    }
}

/// The place among `names` of one that was chosen by its name or by its number.
fn position(names: &[String], chosen: &str) -> Option<usize> {
    names.iter().position(|name| name == chosen).or_else(|| chosen.parse().ok())
}
