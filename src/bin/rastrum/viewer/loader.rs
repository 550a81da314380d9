//! Reads a model on a thread of its own, so that the window goes on answering.

use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use rastrum::{Look, Model, Renderer, Settings};

use super::playlist::Entry;
use crate::failure::Failure;
use crate::flags::read::ReadFlags;

/// The side of the picture whose drawing makes a model's clusters and mipmaps.
const WARM_UP_SIDE: u32 = 32;
const BAR_COLUMNS: usize = 16;
const BAR_STEPS_PER_SECOND: f64 = 8.0;
/// As much as a program's main thread has, which the limits on nesting count on.
const STACK_BYTES: usize = 8 << 20;

pub struct Loaded {
    pub model: Model,
    /// What `model` came from.
    pub entry: Entry,
    /// If the file is a collection, all of its objects. `model` is then the first.
    pub objects: Option<Vec<String>>,
}

/// Dropping it abandons the model.
pub struct Loader {
    outcome: Receiver<Result<Loaded, Failure>>,
    /// The file's name and size.
    subject: String,
    start: Instant,
}

impl Loader {
    /// `look` is the one that the model will be drawn in, if not its own.
    pub fn start(reading: &ReadFlags, entry: Entry, look: Option<Look>) -> Result<Self, Failure> {
        let mut subject = entry.name();
        if let Some(megabytes @ 1..) = entry.file.metadata().ok().map(|metadata| metadata.len() / 1_000_000) {
            subject += &format!(", {megabytes} MB");
        }
        let (sender, outcome) = channel();
        let reading = reading.clone();
        std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn(move || sender.send(load(&reading, entry, look)).is_ok())?;
        Ok(Self { outcome, subject, start: Instant::now() })
    }

    /// The outcome, if it comes within `patience`.
    pub fn wait(&self, patience: Duration) -> Option<Result<Loaded, Failure>> {
        match self.outcome.recv_timeout(patience) {
            Ok(outcome) => Some(outcome),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => {
                Some(Err(Failure::Run(format!("{}: it met a fault in rastrum; please report it", self.subject))))
            }
        }
    }

    /// A line that shows it is at work. A reader cannot tell how much is left, so the bar only moves.
    pub fn progress(&self) -> String {
        let seconds = self.start.elapsed().as_secs_f64();
        let head = (seconds * BAR_STEPS_PER_SECOND) as usize % BAR_COLUMNS;
        let bar: String = (0..BAR_COLUMNS).map(|column| if column.abs_diff(head) < 2 { '#' } else { '-' }).collect();
        format!("[{bar}] {seconds:.1} s  reading {}", self.subject)
    }
}

fn load(reading: &ReadFlags, mut entry: Entry, look: Option<Look>) -> Result<Loaded, Failure> {
    let mut model = reading.open_object(&entry.file, entry.object.as_deref())?;
    let mut objects = None;
    // Only a file that can be read again can be shown an object at a time.
    if model.is_collection() && entry.file.exists() && !model.objects().is_empty() {
        entry.object = model.objects().first().cloned();
        objects = Some(model.objects().to_vec());
        model = reading.open_object(&entry.file, entry.object.as_deref())?;
    }
    let settings = Settings::new().size(WARM_UP_SIDE, WARM_UP_SIDE).look(look.unwrap_or(model.look()));
    Renderer::options().threads(reading.threads).build()?.render(&model, &settings.frame_animation(true))?;
    Ok(Loaded { model, entry, objects })
}
