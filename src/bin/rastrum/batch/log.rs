//! Reports on each file of a batch as it ends, and sums the files up as the command's result.

use std::ops::ControlFlow;
use std::time::Duration;

use serde_json::json;

use super::plan::Item;
use crate::console;
use crate::failure::Failure;
use crate::progress::Progress;

/// What became of a file that did not fail.
pub enum Status {
    Done,
    Skipped,
}

/// What is to be reported about one file.
pub struct Record<'a> {
    pub item: &'a Item,
    pub warnings: Vec<String>,
    pub duration: Duration,
    pub outcome: Result<Status, Failure>,
}

impl Record<'_> {
    fn to_json(&self) -> serde_json::Value {
        let status = match self.outcome {
            Ok(Status::Done) => "done",
            Ok(Status::Skipped) => "skipped",
            Err(_) => "failed",
        };
        json!({
            "input": self.item.input.to_string_lossy(),
            "output": self.item.output.to_string_lossy(),
            "status": status,
            "error": self.outcome.as_ref().err().map(Failure::to_string),
            "warnings": self.warnings,
            "seconds": self.duration.as_secs_f64(),
        })
    }
}

pub struct Log {
    file_count: usize,
    prints_json: bool,
    failure_count: usize,
    /// A failure of the whole command: that of its only file, or of standard output.
    fatal: Option<Failure>,
    progress: Progress,
}

impl Log {
    pub fn new(file_count: usize, prints_json: bool) -> Self {
        Self { file_count, prints_json, failure_count: 0, fatal: None, progress: Progress::new(file_count as u64) }
    }

    /// Prints a file's warnings, JSON and error. Breaks if the JSON cannot be printed, which ends the batch.
    pub fn add(&mut self, record: Record) -> ControlFlow<()> {
        if self.prints_json || record.outcome.is_err() || !record.warnings.is_empty() {
            self.progress.wipe();
        }
        console::warn_all(&record.warnings);
        let printed = if self.prints_json { console::print_json(&record.to_json()) } else { Ok(()) };
        match record.outcome {
            Ok(_) => {}
            Err(failure) if self.file_count == 1 => self.fatal = Some(failure),
            Err(failure) => {
                console::tell(format_args!("error: {failure}"));
                self.failure_count += 1;
            }
        }
        self.progress.advance();

        if let Err(failure) = printed {
            self.fatal.get_or_insert(failure);
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }

    /// The result of the whole command.
    pub fn finish(self) -> Result<(), Failure> {
        if let Some(failure) = self.fatal {
            return Err(failure);
        }
        if self.failure_count > 0 {
            return Err(Failure::Run(format!("{} of {} files failed", self.failure_count, self.file_count)));
        }
        Ok(())
    }
}
