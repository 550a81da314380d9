//! The `rastrum` program. It uses only the library's public interface.

#![forbid(unsafe_code)]

mod commands;
mod console;
mod demos;
mod failure;
mod flags;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::commands::{bench, info, render};

const EXAMPLES: &str = "\
Examples:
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
    /// Draw a model into a picture
    Render(render::Args),
    /// Describe a model
    Info(info::Args),
    /// Time the drawing of a model as it turns
    Bench(bench::Args),
}

fn main() -> ExitCode {
    let outcome = match Program::parse().command {
        Command::Render(args) => render::run(&args),
        Command::Info(args) => info::run(&args),
        Command::Bench(args) => bench::run(&args),
    };
    outcome.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
