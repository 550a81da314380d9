//! The `rastrum` program. `crates/command` builds this source as a library too, for the Python package.
//!
//! Each module imports only from the rows above its own:
//!
//! | modules | hold |
//! | --- | --- |
//! | `demos` | The built-in scenes |
//! | `failure`, `file_kind`, `progress` | Exit statuses, kinds of file by name, and the progress bar |
//! | `console`, `sound_file`, `screen` | Standard output and error, reading sounds, and the display |
//! | `tools`, `output`, `soundtrack` | Atari's converters, where pictures go, and audio |
//! | `flags`, `guides` | The flags that several subcommands share, and the grid and axes |
//! | `batch` | One command over many files |
//! | `viewer` | The interactive viewer |
//! | `show` | The intro, menu and credits around the built-in scenes |
//! | `commands` | One module for each subcommand |
//! | `cli` | The list of subcommands |

#![forbid(unsafe_code)]
#![cfg_attr(not(test), deny(clippy::disallowed_methods))]

mod batch;
mod cli;
mod commands;
mod console;
mod demos;
mod failure;
mod file_kind;
mod flags;
mod guides;
mod output;
mod progress;
mod screen;
mod show;
mod sound_file;
mod soundtrack;
mod tools;
mod viewer;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use crate::failure::Failure;

/// mimalloc asks the system for huge pages. With small ones, a quarter of a thumbnail's time goes on page faults.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Runs the program with the process's own command line.
pub fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os().collect(), None))
}

/// Runs a command line, whose first word is the program's name, and returns its exit status. `launcher` is the script
/// that starts the program, if this process is an interpreter.
pub fn run(arguments: Vec<OsString>, launcher: Option<PathBuf>) -> u8 {
    if let Some(status) = tools::run(&arguments) {
        return status;
    }
    let Err(failure) = cli::run(arguments, launcher) else { return 0 };
    if !matches!(failure, Failure::ClosedPipe) {
        console::tell(format_args!("error: {failure}"));
    }
    failure.exit_status()
}
