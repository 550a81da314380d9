//! One command over many files, in parallel, within a bound on memory.

mod plan;

use std::num::NonZero;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Instant;

use serde_json::json;

use crate::console;
use crate::failure::Failure;
use crate::flags::Reading;
use crate::flags::values::byte_count;
use crate::progress::Progress;
pub use plan::{Item, Plan};

/// A model takes up to about this many times its file's size while it is read and drawn.
const BYTES_A_BYTE: u64 = 12;

#[derive(clap::Args)]
#[command(next_help_heading = "Many files")]
pub struct Batching {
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

/// One file's work, and what is to be told about it.
pub struct Job<'a> {
    pub item: &'a Item,
    /// With this job's share of the threads.
    pub reading: &'a Reading,
    pub warnings: Vec<String>,
}

struct Ledger<'a> {
    waiting: &'a [Item],
    /// The memory of the jobs that are running.
    lent: u64,
    failures: usize,
    /// What ends the whole command.
    fatal: Option<Failure>,
    progress: Progress,
}

impl Batching {
    /// Does `work` for each item. Each thread has a `Tool` to keep, and needs `tool_bytes` for it.
    pub fn run<Tool: Default>(
        &self,
        plan: &Plan,
        reading: &Reading,
        tool_bytes: u64,
        work: impl Fn(&mut Job, &mut Tool) -> Result<(), Failure> + Sync,
    ) -> Result<(), Failure> {
        let cores =
            NonZero::new(reading.threads).or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZero::get);
        let workers = cores.min(plan.items.len()).min((self.max_memory / tool_bytes.max(1)) as usize).max(1);
        let (mut reading, progress) = (reading.clone(), Progress::new(plan.items.len() as u64));
        reading.threads = cores / workers;
        let (ledger, freed) =
            (Mutex::new(Ledger { waiting: &plan.items, lent: 0, failures: 0, fatal: None, progress }), Condvar::new());
        let lock = || ledger.lock().unwrap_or_else(PoisonError::into_inner);
        let cost =
            |item: &Item| item.bytes.saturating_mul(BYTES_A_BYTE).saturating_add(tool_bytes).min(self.max_memory);
        let take = || {
            let must_wait = |it: &mut Ledger| {
                it.waiting.first().is_some_and(|next| it.lent.saturating_add(cost(next)) > self.max_memory)
            };
            let mut ledger = freed.wait_while(lock(), must_wait).unwrap_or_else(PoisonError::into_inner);
            let item = ledger.waiting.split_off_first()?;
            ledger.lent += cost(item);
            Some(item)
        };
        let worker = || {
            let mut tool = Tool::default();
            while let Some(item) = take() {
                let (mut job, start) = (Job { item, reading: &reading, warnings: Vec::new() }, Instant::now());
                let outcome =
                    catch_unwind(AssertUnwindSafe(|| self.attempt(plan, &mut job, |job| work(job, &mut tool))))
                        .unwrap_or_else(|_| {
                            tool = Tool::default();
                            Err(Failure::Run(format!(
                                "{}: it met a fault in rastrum; please report it",
                                item.input.display()
                            )))
                        });
                let mut ledger = lock();
                ledger.lent -= cost(item);
                self.record(&mut ledger, plan, (&job, start), outcome);
                freed.notify_all();
            }
        };
        std::thread::scope(|scope| {
            // If the system refuses a thread, the others do its share.
            (1..workers)
                .for_each(|_| drop(std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, worker)));
            worker();
        });
        let Ledger { failures, fatal, .. } = ledger.into_inner().unwrap_or_else(PoisonError::into_inner);
        fatal
            .or((failures > 0).then(|| Failure::Run(format!("{failures} of {} files failed", plan.items.len()))))
            .map_or(Ok(()), Err)
    }

    /// Whether the work was done, and not skipped.
    fn attempt(
        &self,
        plan: &Plan,
        job: &mut Job,
        work: impl FnOnce(&mut Job) -> Result<(), Failure>,
    ) -> Result<bool, Failure> {
        let Item { output, refusal, .. } = job.item;
        refusal.clone().map_or(Ok(()), |cause| Err(Failure::Run(cause)))?;
        if self.skip_existing && output.is_file() {
            return Ok(false);
        }
        if let Some(folder) = output.parent().filter(|_| plan.is_pattern) {
            std::fs::create_dir_all(folder).map_err(|error| Failure::unwritable(output, &error))?;
        }
        work(job).map(|()| true)
    }

    fn record(&self, ledger: &mut Ledger, plan: &Plan, (job, start): (&Job, Instant), outcome: Result<bool, Failure>) {
        if self.json || outcome.is_err() || !job.warnings.is_empty() {
            ledger.progress.wipe();
        }
        job.warnings.iter().for_each(console::warn);
        let line = json!({
            "input": job.item.input.to_string_lossy(),
            "output": job.item.output.to_string_lossy(),
            "status": outcome.as_ref().map_or("failed", |&is_done| if is_done { "done" } else { "skipped" }),
            "error": outcome.as_ref().err().map(Failure::to_string),
            "warnings": job.warnings,
            "seconds": start.elapsed().as_secs_f64(),
        });
        let unheard = self.json.then(|| console::print_json(&line).err()).flatten();
        match outcome {
            Ok(_) => {}
            Err(failure) if plan.items.len() == 1 => ledger.fatal = Some(failure),
            Err(failure) => {
                console::tell(format_args!("error: {failure}"));
                ledger.failures += 1;
            }
        }
        if unheard.is_some() {
            (ledger.fatal, ledger.waiting) = (ledger.fatal.take().or(unheard), &[]);
        }
        ledger.progress.advance();
    }
}
