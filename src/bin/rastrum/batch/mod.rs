//! One command over many files, in parallel, within a bound on memory.
//!
//! The files run on the same thread pool as reading and drawing, which nest inside them. With fewer files than cores,
//! the spare cores are divided among the files.

mod log;
pub mod plan;
mod queue;

use std::num::NonZero;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use rastrum_pool::{ThreadPool, lock};

use crate::failure::Failure;
use crate::flags::read::ReadFlags;
use crate::flags::values::byte_count;
use log::{Log, Record, Status};
use plan::{Item, Plan};
use queue::Queue;

/// The flags of a command that takes many files.
#[derive(clap::Args)]
#[command(next_help_heading = "Many files")]
pub struct BatchFlags {
    /// Leave alone the files whose output is already there
    #[arg(long)]
    skip_existing: bool,
    /// Print a line of JSON for each file
    #[arg(long)]
    pub json: bool,
    /// Start no more files at once than are likely to fit in this much memory
    #[arg(long, value_name = "BYTES", value_parser = byte_count, default_value = "2G")]
    max_memory: u64,
}

/// The work on one file.
pub struct Task<'a> {
    pub item: &'a Item,
    /// The command's flags, with `threads` cut down to this task's part of them.
    pub reading: &'a ReadFlags,
    /// Printed when the task ends, so that those of different files do not interleave.
    pub warnings: Vec<String>,
}

/// A command's files, and how they are to be worked through.
pub struct Batch<'a> {
    pub flags: &'a BatchFlags,
    pub plan: &'a Plan,
    pub reading: &'a ReadFlags,
    /// The memory that a task needs whatever its file's size, such as a picture's.
    pub fixed_bytes: u64,
}

impl Batch<'_> {
    /// Calls `work` for each file. Each thread keeps a `Scratch`, such as a renderer, from one file to the next.
    ///
    /// A file that fails or panics is reported, and the others go on.
    pub fn run<Scratch: Default>(
        &self,
        work: impl Fn(&mut Task, &mut Scratch) -> Result<(), Failure> + Sync,
    ) -> Result<(), Failure> {
        let threads = self.thread_count();
        let fitting_tasks = (self.flags.max_memory / self.fixed_bytes.max(1)) as usize;
        let parallel_tasks = threads.min(self.plan.items.len()).min(fitting_tasks).max(1);
        let mut reading = self.reading.clone();
        reading.threads = threads / parallel_tasks;

        let queue = Queue::new(&self.plan.items, self.flags.max_memory, self.fixed_bytes);
        let log = Mutex::new(Log::new(self.plan.items.len(), self.flags.json));
        // Tasks that run side by side need enough workers for all of their nested jobs. A lone task starts its own,
        // and only if it has a use for them.
        let pool = ThreadPool::new(if parallel_tasks > 1 { threads } else { 1 });
        pool.for_each_index(parallel_tasks, |_, _| {
            let mut scratch = Scratch::default();
            while let Some(reservation) = queue.take() {
                let start = Instant::now();
                let mut task = Task { item: reservation.item, reading: &reading, warnings: Vec::new() };
                let attempt = AssertUnwindSafe(|| self.attempt(&mut task, |task| work(task, &mut scratch)));
                let outcome = catch_unwind(attempt).unwrap_or_else(|_| {
                    scratch = Scratch::default();
                    Err(Failure::in_file(&task.item.input, "it met a fault in rastrum; please report it"))
                });

                let record = Record { item: task.item, warnings: task.warnings, duration: start.elapsed(), outcome };
                if lock(&log).add(record).is_break() {
                    queue.cancel();
                }
            }
        });
        log.into_inner().unwrap_or_else(PoisonError::into_inner).finish()
    }

    /// The threads of the whole command.
    fn thread_count(&self) -> usize {
        match self.reading.threads {
            0 => std::thread::available_parallelism().map_or(1, NonZero::get),
            count => count,
        }
    }

    /// Calls `work`, unless the file is refused or skipped.
    fn attempt(&self, task: &mut Task, work: impl FnOnce(&mut Task) -> Result<(), Failure>) -> Result<Status, Failure> {
        let Item { output, refusal, .. } = task.item;
        if let Some(cause) = refusal {
            return Err(Failure::Run(cause.clone()));
        }
        if self.flags.skip_existing && output.is_file() {
            return Ok(Status::Skipped);
        }
        if self.plan.is_pattern
            && let Some(folder) = output.parent()
        {
            std::fs::create_dir_all(folder).map_err(|error| Failure::unwritable(output, &error))?;
        }
        work(task)?;
        Ok(Status::Done)
    }
}
