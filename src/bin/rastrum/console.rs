//! Results to standard output and messages to standard error, escaped so that a name in a model cannot send
//! commands to the terminal.

use std::fmt::Display;
use std::io::{self, Write};

use rastrum_formats::steers_terminal;
use serde::Serialize;

use crate::failure::Failure;

/// Writes a result to standard output.
pub fn print(bytes: &[u8]) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    out.write_all(bytes).and_then(|()| out.flush()).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::Run(format!("standard output: {error}")),
    })
}

/// Writes a result to standard output as one line of JSON.
pub fn print_json(value: &impl Serialize) -> Result<(), Failure> {
    let json = serde_json::to_string(value).map_err(|error| Failure::Run(error.to_string()))?;
    print((escape_controls(&json) + "\n").as_bytes())
}

/// Writes a message to standard error as one line.
pub fn tell(message: impl Display) {
    // If standard error is gone there is nobody to tell, and the work should go on.
    let _ = io::stderr().write_all((escape_controls(&message.to_string()) + "\n").as_bytes());
}

/// Writes a warning, which does not stop the command, to standard error.
pub fn warn(message: impl Display) {
    tell(format_args!("warning: {message}"));
}

/// Writes each of `messages` as a warning.
pub fn warn_all(messages: impl IntoIterator<Item = impl Display>) {
    for message in messages {
        warn(message);
    }
}

/// Escapes whatever a terminal would obey rather than show. The escapes are JSON's, so compact JSON keeps its meaning.
pub fn escape_controls(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if steers_terminal(character) {
            escaped += &format!("\\u{:04x}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::escape_controls;

    #[test]
    fn controls_are_escaped_and_letters_are_not() {
        assert_eq!(escape_controls("é\x1b[2J\n\u{9b}\u{202e}形"), r"é\u001b[2J\u000a\u009b\u202e形");
    }
}
