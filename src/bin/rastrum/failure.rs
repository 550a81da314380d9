//! Why a command stopped, and the exit status that says so.

use std::process::ExitCode;

use rastrum::ErrorKind;

use crate::console;

pub enum Failure {
    /// Bad input, or I/O that failed.
    Run(String),
    /// A command line that cannot be obeyed.
    Usage(String),
    /// The reader of standard output has gone, as `head` does when it has enough.
    ClosedPipe,
}

impl Failure {
    /// Tells the user, and gives the exit status.
    pub fn report(self) -> ExitCode {
        let (message, status) = match self {
            Self::Run(message) => (message, 1),
            Self::Usage(message) => (message, 2),
            Self::ClosedPipe => return ExitCode::SUCCESS,
        };
        console::tell(format_args!("error: {message}"));
        ExitCode::from(status)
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
