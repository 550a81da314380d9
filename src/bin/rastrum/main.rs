//! The `rastrum` program.

#![forbid(unsafe_code)]

mod batch;
mod commands;
mod console;
mod demos;
mod failure;
mod film;
mod flags;
mod kinds;
mod progress;
mod screen;
mod show;
mod sound;
mod surveys;
mod tools;
mod viewer;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::commands::{bench, convert, info, integrate, render, view};

/// It asks the system for huge pages. With small ones, a quarter of a thumbnail's time goes on page faults.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const EXAMPLES: &str = "\
Examples:
  rastrum
  rastrum model.obj
  rastrum render demo:rastrum -o rastrum.png
  rastrum render model.obj -o thumbnail.png --size 256x256 --background transparent
  rastrum info model.obj --json";

/// Draws 3D models on the CPU, with no display and no GPU
#[derive(Parser)]
#[command(name = "rastrum", version, after_help = EXAMPLES, args_override_self = true)]
struct Program {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Five engines perform; this is what `rastrum` alone does
    Show(show::Args),
    /// Show models in a window, or in the terminal; the word `view` may be left out
    View(view::Args),
    /// Draw a model into a picture or a film
    Render(render::Args),
    /// Write a model or a picture in another format
    Convert(convert::Args),
    /// Describe a model
    Info(info::Args),
    /// Time the drawing of a model as it turns
    Bench(bench::Args),
    /// Install a thumbnailer, shell completions and manual pages
    Integrate(integrate::Args),
    /// Atari's converter of models for the Jaguar, with its own options
    #[command(name = "3dsconv")]
    Conv3ds,
    /// Atari's converter of pictures for the Jaguar, with its own options
    Tga2cry,
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().collect();
    if let Some(status) = tools::run(&arguments) {
        return status;
    }
    let outcome = match Program::parse_from(with_subcommand(arguments)).command {
        Command::Conv3ds | Command::Tga2cry => unreachable!("the tools read their own options, above"),
        Command::Show(args) => show::run(&args),
        Command::View(args) => view::run(&args),
        Command::Render(args) => render::run(&args),
        Command::Convert(args) => convert::run(&args),
        Command::Info(args) => info::run(&args),
        Command::Bench(args) => bench::run(&args),
        Command::Integrate(args) => integrate::run(&args, Program::command()),
    };
    outcome.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}

/// The command line, with `show`, `view` or `render` put in where it was left out.
fn with_subcommand(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let is_for_viewer = |first: &OsString| match &*first.to_string_lossy() {
        word if Command::has_subcommand(word) => false,
        "help" | "-h" | "--help" | "-V" | "--version" => false,
        // Any other bare word is likelier a mistyped subcommand than a missing file.
        word => !word.chars().all(char::is_alphanumeric) || Path::new(first).exists(),
    };
    let is_for_show =
        || <show::Args as clap::Args>::augment_args(clap::Command::new("")).try_get_matches_from(&arguments).is_ok();
    if arguments.len() < 2 || (is_for_viewer(&arguments[1]) && is_for_show()) {
        arguments.insert(arguments.len().min(1), "show".into());
    } else if is_for_viewer(&arguments[1]) {
        let has_output = arguments.iter().any(|word| word == "-o" || word == "--output");
        arguments.insert(1, if has_output { "render" } else { "view" }.into());
    }
    arguments
}
