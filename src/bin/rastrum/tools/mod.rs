//! Atari's two converters for the Jaguar, with their options, their bytes and their exit statuses.
//! Their quirks are kept here, out of the shared readers.

mod conv3ds;
mod tga2cry;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use rastrum_formats::{Sources, replace_files};

use crate::console;

type Tool = fn(&[String]) -> Result<(), Stop>;

const TOOLS: [(&str, Tool); 2] = [("3dsconv", conv3ds::run), ("tga2cry", tga2cry::run)];

/// An exit status, and why.
struct Stop(u8, String);

impl From<rastrum_formats::Error> for Stop {
    fn from(error: rastrum_formats::Error) -> Self {
        Self(1, error.to_string())
    }
}

/// Runs the tool that the program's own name or its first argument names, if either does.
pub fn run(arguments: &[OsString]) -> Option<ExitCode> {
    let own_name = Path::new(arguments.first()?).file_stem()?.to_ascii_lowercase();
    let names = [Some(&own_name), arguments.get(1)].into_iter().zip(1..);
    let ((name, tool), first) = names.into_iter().find_map(|(given, first)| {
        Some((TOOLS.into_iter().find(|tool| given.is_some_and(|it| it == tool.0))?, first))
    })?;
    let words: Vec<_> = arguments[first..].iter().map(|word| word.to_string_lossy().into_owned()).collect();
    Some(tool(&words).map_or_else(
        |Stop(status, message)| {
            console::tell(format_args!("{name}: {message}"));
            ExitCode::from(status)
        },
        |()| ExitCode::SUCCESS,
    ))
}

/// The names and contents of files that go beside an output.
type Companions = Vec<(String, Vec<u8>)>;

/// Writes all of the files, or none.
fn save(output: &Path, bytes: &[u8], companions: &Companions, sources: &Sources) -> Result<(), Stop> {
    let companions = companions.iter().map(|(name, bytes)| (output.with_file_name(name), &bytes[..]));
    let files = companions.chain([(output.to_owned(), bytes)]);
    let checked =
        files.clone().try_for_each(|(path, bytes)| sources.check_contents(&path, bytes).map_err(|error| (path, error)));
    checked
        .and_then(|()| replace_files(files))
        .map_err(|(path, error)| Stop(1, format!("{}: cannot be written: {error}", path.display())))
}
