//! The library's one error type.

use std::path::Path;
use std::{fmt, io};

/// A result whose error is this library's.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong. It displays as one line, with the file, the place in it and the cause where those apply.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The model or sound is missing, unreadable, malformed, empty or over a limit.
    Input,
    /// The picture could not be written, or shown.
    Output,
    /// The caller asked for something impossible, such as a picture of no size or in an unknown format.
    Usage,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self { kind, message: message.to_string() }
    }

    pub(crate) fn usage(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    // These are functions because `From` would put the other crates' types into the public interface.
    pub(crate) fn input(error: rastrum_formats::Error) -> Self {
        Self::new(ErrorKind::Input, error)
    }

    pub(crate) fn drawing(error: rastrum_render::DrawError) -> Self {
        Self::new(
            if error == rastrum_render::DrawError::OutOfMemory { ErrorKind::Input } else { ErrorKind::Usage },
            error,
        )
    }

    pub(crate) fn unwritable(path: &Path, error: &io::Error) -> Self {
        Self::new(ErrorKind::Output, format_args!("{}: cannot be written: {error}", path.display()))
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
