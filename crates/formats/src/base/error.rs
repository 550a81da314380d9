//! The one error type: what went wrong, in which file, and where in it.
//!
//! Messages quote names from files that nobody has vetted, so they are escaped as they are displayed.

use std::fmt::{self, Write};

use crate::base::text;

/// The most characters of a file's text that a message quotes.
const MAX_QUOTED_CHARS: usize = 80;

/// Why a file could not be read or written. It displays as one line: the file, the line or byte if known, and the
/// cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    file: String,
    line: Option<usize>,
    byte: Option<usize>,
    cause: String,
}

impl Error {
    /// An error about `file` as a whole.
    pub fn new(file: &str, cause: impl fmt::Display) -> Self {
        Self { file: file.to_owned(), line: None, byte: None, cause: cause.to_string() }
    }

    /// Adds the line at fault, counted from 1.
    pub(crate) fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// Adds the offset at fault, from the start of the file.
    pub(crate) fn at_byte(self, byte: usize) -> Self {
        Self { byte: Some(byte), ..self }
    }

    /// What went wrong, without the file and the place.
    pub(crate) fn cause(&self) -> &str {
        &self.cause
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: ", Escaped(&self.file))?;
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        if let Some(byte) = self.byte {
            write!(f, "byte {byte}: ")?;
        }
        Escaped(&self.cause).fmt(f)
    }
}

impl std::error::Error for Error {}

/// Whether a terminal would obey `character` rather than show it: a control character, a line or paragraph separator,
/// or a bidirectional override.
pub fn steers_terminal(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Displays text with an escape sequence for each character that would steer a terminal.
struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for character in self.0.chars() {
            if steers_terminal(character) {
                character.escape_default().fmt(f)?;
            } else {
                f.write_char(character)?;
            }
        }
        Ok(())
    }
}

/// Text from a file, for a message: in quotes, and cut short if it runs on.
pub(crate) fn quoted(words: impl AsRef<[u8]>) -> String {
    quoted_bytes(words.as_ref())
}

fn quoted_bytes(words: &[u8]) -> String {
    // A character takes at most four bytes.
    let shown = text::name(&words[..words.len().min(4 * MAX_QUOTED_CHARS)]);
    match shown.char_indices().nth(MAX_QUOTED_CHARS) {
        Some((end, _)) => format!("'{}...'", &shown[..end]),
        None => format!("'{shown}'"),
    }
}

/// Names from a file, for a message: each [`quoted`], and only counted once there are many.
pub(crate) fn listed(names: &[String]) -> String {
    const MAX_LISTED: usize = 10;
    let list = names.iter().take(MAX_LISTED).map(quoted).collect::<Vec<_>>().join(", ");
    if names.len() > MAX_LISTED { format!("{list} and {} more", names.len() - MAX_LISTED) } else { list }
}
