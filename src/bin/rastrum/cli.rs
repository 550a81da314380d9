//! The subcommands, and the guess at one that was left out. Doc comments on clap's types are the help text.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use clap::{Args, CommandFactory, Parser, Subcommand};

use crate::commands::{bench, convert, info, integrate, render, show, view};
use crate::failure::Failure;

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
    /// Describe models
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

/// Parses the command line and runs its subcommand. On a syntax error, or for `--help`, clap ends the process.
pub fn run(mut arguments: Vec<OsString>, launcher: Option<PathBuf>) -> Result<(), Failure> {
    if let Some(subcommand) = implied_subcommand(&arguments) {
        arguments.insert(arguments.len().min(1), subcommand.into());
    }
    match Program::parse_from(arguments).command {
        Command::Show(args) => show::run(&args),
        Command::View(args) => view::run(&args),
        Command::Render(args) => render::run(&args),
        Command::Convert(args) => convert::run(&args),
        Command::Info(args) => info::run(&args),
        Command::Bench(args) => bench::run(&args),
        Command::Integrate(args) => {
            integrate::run(&args, Program::command(), &launcher.map_or_else(std::env::current_exe, Ok)?)
        }
        Command::Conv3ds | Command::Tga2cry => unreachable!("the tools are run before clap sees their options"),
    }
}

/// The subcommand that is meant by a command line that has none.
fn implied_subcommand(arguments: &[OsString]) -> Option<&'static str> {
    let Some(first) = arguments.get(1) else { return Some("show") };
    if is_meant_as_subcommand(first) {
        None
    } else if show::Args::augment_args(clap::Command::new("")).try_get_matches_from(arguments).is_ok() {
        Some("show")
    } else if arguments.iter().any(|word| names_output(&word.to_string_lossy())) {
        Some("render")
    } else {
        Some("view")
    }
}

fn names_output(word: &str) -> bool {
    word.starts_with("-o") || word == "--output" || word.starts_with("--output=")
}

fn is_meant_as_subcommand(argument: &OsStr) -> bool {
    match &*argument.to_string_lossy() {
        word if Command::has_subcommand(word) => true,
        "help" | "-h" | "--help" | "-V" | "--version" => true,
        // Any other bare word is likelier a mistyped subcommand than a missing file.
        word => word.chars().all(char::is_alphanumeric) && !Path::new(argument).exists(),
    }
}
