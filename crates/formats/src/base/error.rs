//! What went wrong, and where.

use std::fmt::{self, Write};

/// Why a file could not be read. It displays as one line: the file, the place if there is one, and the cause.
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

    pub(crate) fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    pub(crate) fn at_byte(self, byte: usize) -> Self {
        Self { byte: Some(byte), ..self }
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

/// Whether a terminal would obey `character` rather than show it: a control, or one that breaks or reorders lines.
pub fn steers_terminal(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Text in which those are spelt out.
struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.chars().try_for_each(|c| if steers_terminal(c) { c.escape_default().fmt(f) } else { f.write_char(c) })
    }
}

/// Words from a file, for a message: in quotes, and cut short if they run on.
pub(crate) fn quoted(words: impl AsRef<[u8]>) -> String {
    const LONGEST: usize = 80;
    let words = words.as_ref();
    let shown = crate::base::text::name(&words[..words.len().min(4 * LONGEST)]);
    match shown.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("'{}...'", &shown[..end]),
        None => format!("'{shown}'"),
    }
}
