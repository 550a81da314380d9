//! The numbers that follow an OFF file's keyword: text with `#` comments, or big-endian 32-bit integers and floats.

use std::fmt::Display;

use super::keyword::Keyword;
use crate::base::error::{Error, quoted};
use crate::base::text;

const ENDS_EARLY: &str = "the data ends before all that the header counts";

/// A read position in the body.
#[derive(Clone, Copy)]
pub(super) struct Body<'a> {
    file: &'a str,
    pub is_binary: bool,
    /// The whole file, so that an error can give a line or a byte in it.
    bytes: &'a [u8],
    at: usize,
}

impl<'a> Body<'a> {
    /// The start of the body. `text` is the file's `bytes` as [`text::decode`] gives them, and as `keyword` was found.
    pub fn new(file: &'a str, keyword: &Keyword, bytes: &'a [u8], text: &'a [u8]) -> Self {
        if !keyword.is_binary {
            return Self { file, is_binary: false, bytes: text, at: keyword.end };
        }
        let line_ending = if text[keyword.end..].starts_with(b"\r\n") { 2 } else { 1 };
        Self { file, is_binary: true, bytes, at: bytes.len().min(keyword.end + line_ending) }
    }

    /// An error at the current line or byte.
    pub fn fault(&self, cause: impl Display) -> Error {
        let error = Error::new(self.file, cause);
        if self.is_binary { error.at_byte(self.at) } else { error.at_line(text::line_number(self.bytes, self.at)) }
    }

    /// Whether nothing is left but blanks and comments.
    pub fn is_exhausted(mut self) -> bool {
        self.skip_to_word();
        self.at == self.bytes.len()
    }

    /// Takes a coordinate, or a channel of a colour.
    #[inline]
    pub fn real(&mut self) -> Result<f64, Error> {
        if self.is_binary { Ok(f32::from_be_bytes(self.word()?).into()) } else { self.text_number() }
    }

    /// Takes an index or a count, which is yet to be checked.
    #[inline]
    pub fn integer(&mut self) -> Result<f64, Error> {
        if self.is_binary { Ok(i32::from_be_bytes(self.word()?).into()) } else { self.text_number() }
    }

    /// Takes a count of `what`.
    #[inline]
    pub fn count(&mut self, what: &str) -> Result<usize, Error> {
        let value = self.integer()?;
        let count = value as usize;
        if count as f64 == value { Ok(count) } else { Err(self.fault(format_args!("{value} is no count of {what}"))) }
    }

    /// In text, takes the rest of the line, and returns it without its comment and the blanks round it.
    #[inline]
    pub fn rest_of_line(&mut self) -> &'a [u8] {
        let rest = &self.bytes[self.at..];
        if matches!(rest, [b'\n' | b'\r', ..]) {
            return &[];
        }
        let line = &rest[..text::line_end(rest)];
        self.at += line.len();
        line[..memchr::memchr(b'#', line).unwrap_or(line.len())].trim_ascii()
    }

    /// The number of lines of text from here on that are neither blank nor comments.
    pub fn line_count(&self) -> usize {
        text::lines(&self.bytes[self.at..]).filter(|(_, line)| !line.starts_with(b"#")).count()
    }

    fn word(&mut self) -> Result<[u8; 4], Error> {
        let &word = self.bytes[self.at..].first_chunk().ok_or_else(|| self.fault(ENDS_EARLY))?;
        self.at += word.len();
        Ok(word)
    }

    #[inline]
    fn skip_to_word(&mut self) {
        loop {
            let rest = self.bytes[self.at..].trim_ascii_start();
            self.at = self.bytes.len() - rest.len();
            if !rest.starts_with(b"#") {
                return;
            }
            self.at += text::line_end(rest);
        }
    }

    #[inline]
    fn text_number(&mut self) -> Result<f64, Error> {
        self.skip_to_word();
        let rest = &self.bytes[self.at..];
        let Some((value, length)) = text::leading_number(rest) else {
            return Err(match text::words(rest).next() {
                Some(word) => self.fault(format_args!("{} is not a number", quoted(word))),
                None => self.fault(ENDS_EARLY),
            });
        };
        self.at += length;
        Ok(value)
    }
}
