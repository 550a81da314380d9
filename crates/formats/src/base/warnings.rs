//! Warnings: what is amiss in a file that can still be drawn, or is lost in writing one.
//!
//! A damaged file can raise one warning a million times, so repeats are counted and the list is capped.

use crate::base::error::Error;

/// Warnings beyond this many different ones are only counted.
const MAX_KEPT: usize = 50;

/// Warnings in the order in which they arose, each once, with a count of its repeats.
#[derive(Default)]
pub(crate) struct Warnings {
    kept: Vec<Warning>,
    dropped: usize,
}

struct Warning {
    /// The message without its location, by which a repeat is recognised.
    cause: String,
    /// The message with the location where it first arose.
    first: Error,
    times: usize,
}

impl Warnings {
    /// Adds a warning about `file` as a whole.
    pub fn add(&mut self, file: &str, cause: &str) {
        self.add_times(cause, 1, || Error::new(file, cause));
    }

    /// Adds a warning that arose `times` times. `locate` gives it a file and a line; it is called only for a new cause,
    /// since finding a line's number takes a pass over the file.
    pub fn add_times(&mut self, cause: &str, times: usize, locate: impl FnOnce() -> Error) {
        if let Some(known) = self.kept.iter_mut().find(|known| known.cause == cause) {
            known.times += times;
        } else if self.kept.len() < MAX_KEPT {
            self.kept.push(Warning { cause: cause.to_owned(), first: locate(), times });
        } else {
            self.dropped += times;
        }
    }

    /// A line for each warning.
    pub fn into_messages(self) -> Vec<String> {
        let mut messages = Vec::new();
        for Warning { first, times, .. } in self.kept {
            messages.push(if times == 1 { first.to_string() } else { format!("{first} ({times} times)") });
        }
        if self.dropped > 0 {
            messages.push(format!("and {} more warnings", self.dropped));
        }
        messages
    }
}
