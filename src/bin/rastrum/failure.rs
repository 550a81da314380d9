//! Why a command stopped, and the exit status that says so.

use std::path::Path;
use std::{fmt, io};

use rastrum::ErrorKind;

use crate::demos::DemoError;

pub enum Failure {
    /// Bad input, or I/O that failed.
    Run(String),
    /// A command line that cannot be obeyed.
    Usage(String),
    /// The reader of standard output has gone, as `head` does when it has enough.
    ClosedPipe,
}

impl Failure {
    /// Something wrong with the file at `path`.
    pub fn in_file(path: &Path, cause: impl fmt::Display) -> Self {
        Self::Run(format!("{}: {cause}", path.display()))
    }

    /// The file at `path` could not be written.
    pub fn unwritable(path: &Path, error: &io::Error) -> Self {
        Self::Run(format!("{}: cannot be written: {error}", path.display()))
    }

    pub fn exit_status(&self) -> u8 {
        match self {
            Self::ClosedPipe => 0,
            Self::Run(_) => 1,
            Self::Usage(_) => 2,
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Run(message) | Self::Usage(message) => f.write_str(message),
            Self::ClosedPipe => f.write_str("standard output is closed"),
        }
    }
}

impl From<rastrum_formats::Error> for Failure {
    fn from(error: rastrum_formats::Error) -> Self {
        Self::Run(error.to_string())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe { Self::ClosedPipe } else { Self::Run(error.to_string()) }
    }
}

impl From<rastrum::Error> for Failure {
    fn from(error: rastrum::Error) -> Self {
        match error.kind() {
            ErrorKind::Usage => Self::Usage(error.to_string()),
            _ => Self::Run(error.to_string()),
        }
    }
}

impl From<DemoError> for Failure {
    fn from(error: DemoError) -> Self {
        match error {
            DemoError::Unknown(message) => Self::Run(message),
            DemoError::Library(error) => error.into(),
        }
    }
}
