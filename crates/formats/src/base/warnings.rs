//! What is amiss in a file that can still be drawn.

use crate::base::error::Error;

/// Warnings beyond this many different ones are only counted.
const MOST_KEPT: usize = 50;

/// Warnings in the order they arose, each once, with a count of its repeats.
#[derive(Default)]
pub(crate) struct Warnings {
    kept: Vec<Warning>,
    dropped: usize,
}

struct Warning {
    cause: String,
    first: Error,
    times: usize,
}

impl Warnings {
    pub fn add(&mut self, file: &str, cause: &str) {
        self.add_times(cause, 1, || Error::new(file, cause));
    }

    /// `locate` is called only for a new cause, as finding a line's number takes a pass over the file.
    pub fn add_times(&mut self, cause: &str, times: usize, locate: impl FnOnce() -> Error) {
        if let Some(known) = self.kept.iter_mut().find(|known| known.cause == cause) {
            known.times += times;
        } else if self.kept.len() < MOST_KEPT {
            self.kept.push(Warning { cause: cause.to_owned(), first: locate(), times });
        } else {
            self.dropped += times;
        }
    }

    pub fn into_messages(self) -> Vec<String> {
        let message = |Warning { first, times, .. }| match times {
            1 => first.to_string(),
            _ => format!("{first} ({times} times)"),
        };
        let rest = (self.dropped > 0).then(|| format!("and {} more warnings", self.dropped));
        self.kept.into_iter().map(message).chain(rest).collect()
    }
}
