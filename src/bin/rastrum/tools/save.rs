//! Writing a tool's output safely.

use std::io;
use std::path::Path;

use rastrum_formats::{Sources, replace_files};

use super::error::ToolError;

/// Writes `bytes` to `output`, and the named `companions` beside it: all of them, or none.
///
/// It is an error if that would change one of the `sources` that the input was read from.
pub(super) fn save(
    output: &Path,
    bytes: &[u8],
    companions: &[(String, Vec<u8>)],
    sources: &Sources,
) -> Result<(), ToolError> {
    let mut files = Vec::new();
    for (name, contents) in companions {
        files.push((output.with_file_name(name), contents.as_slice()));
    }
    files.push((output.to_owned(), bytes));

    for (path, contents) in &files {
        sources.check_contents(path, contents).map_err(|error| unwritable(path, &error))?;
    }
    replace_files(files.into_iter()).map_err(|(path, error)| unwritable(&path, &error))
}

fn unwritable(path: &Path, error: &io::Error) -> ToolError {
    ToolError::new(format!("{}: cannot be written: {error}", path.display()))
}
