//! The tokens of WLD and FIG statements.
//!
//! Arguments go by position, and any number of the last ones may be left off, so each way to take one has a default.

use glam::DVec3;

use crate::base::text;

/// The words of a statement, taken from the left. Blanks and commas separate them, and `=` is a word by itself.
#[derive(Clone, Copy)]
pub(super) struct Words<'a> {
    rest: &'a [u8],
}

/// A word that may have been given a name, as in `door = wall.plg`. Both are in lower case.
pub(super) struct Assignment {
    pub name: Option<String>,
    pub value: String,
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        let is_separator = |byte: &u8| byte.is_ascii_whitespace() || *byte == b',';
        let start = self.rest.iter().position(|byte| !is_separator(byte))?;
        let text = &self.rest[start..];
        let length = match text {
            [b'=', ..] => 1,
            _ => text.iter().position(|byte| is_separator(byte) || *byte == b'=').unwrap_or(text.len()),
        };
        self.rest = &text[length..];
        Some(&text[..length])
    }
}

impl<'a> Words<'a> {
    pub fn new(statement: &'a [u8]) -> Self {
        Self { rest: statement }
    }

    /// The text that has not been taken, as it was written.
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    /// Takes a word, in lower case, since keywords and names ignore case. It is empty if there is none.
    pub fn name(&mut self) -> String {
        self.next().map(text::name).unwrap_or_default().to_lowercase()
    }

    /// Takes an `=`, if that comes next.
    pub fn accept_equals(&mut self) -> bool {
        let mut ahead = *self;
        let is_equals = ahead.next() == Some(b"=");
        if is_equals {
            *self = ahead;
        }
        is_equals
    }

    /// Takes `name = value`, or a value alone.
    pub fn assignment(&mut self) -> Assignment {
        let first = self.name();
        if self.accept_equals() {
            Assignment { name: Some(first), value: self.name() }
        } else {
            Assignment { name: None, value: first }
        }
    }

    /// Takes a word whatever it is, and returns it if it is a finite number.
    pub fn number(&mut self) -> Option<f64> {
        self.next().and_then(text::number).filter(|number| number.is_finite())
    }

    /// Takes three words, with `default` for each that is missing or no number.
    pub fn vector(&mut self, default: f64) -> DVec3 {
        let mut component = || self.number().unwrap_or(default);
        DVec3::new(component(), component(), component())
    }
}

/// A file's text with blanks in place of its `#` comments, so that offsets and line numbers stay the same.
pub(super) fn blank_comments(bytes: &[u8]) -> Vec<u8> {
    let mut text = text::decode(bytes).into_owned();
    let mut in_comment = false;
    for byte in &mut text {
        match *byte {
            b'#' => in_comment = true,
            b'\n' | b'\r' => in_comment = false,
            _ => {}
        }
        if in_comment {
            *byte = b' ';
        }
    }
    text
}
