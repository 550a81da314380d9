//! Atari's two converters for the Jaguar, with their options, their bytes and their exit statuses.
//!
//! Their quirks are reproduced here, and kept out of the shared readers.

mod conv3ds;
mod error;
mod save;
mod tga2cry;

use std::ffi::{OsStr, OsString};
use std::path::Path;

use crate::console;
use error::ToolError;

struct Tool {
    name: &'static str,
    run: fn(&[String]) -> Result<(), ToolError>,
}

const TOOLS: &[Tool] = &[Tool { name: "3dsconv", run: conv3ds::run }, Tool { name: "tga2cry", run: tga2cry::run }];

/// Runs a tool if the command line names one: as the program's own name, through a link, or as its first argument.
/// Returns its exit status.
pub fn run(command_line: &[OsString]) -> Option<u8> {
    let (program, arguments) = command_line.split_first()?;
    let program_name = Path::new(program).file_stem()?.to_ascii_lowercase();
    if let Some(tool) = Tool::named(&program_name) {
        return Some(tool.execute(arguments));
    }
    let (subcommand, arguments) = arguments.split_first()?;
    Some(Tool::named(subcommand)?.execute(arguments))
}

impl Tool {
    fn named(name: &OsStr) -> Option<&'static Self> {
        TOOLS.iter().find(|tool| name == tool.name)
    }

    fn execute(&self, arguments: &[OsString]) -> u8 {
        let arguments: Vec<_> = arguments.iter().map(|argument| argument.to_string_lossy().into_owned()).collect();
        match (self.run)(&arguments) {
            Ok(()) => 0,
            Err(error) => {
                console::tell(format_args!("{}: {}", self.name, error.message));
                error.status
            }
        }
    }
}
