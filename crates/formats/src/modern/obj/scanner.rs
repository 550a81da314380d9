//! The tokeniser for OBJ. A statement is a line, together with the lines that a final `\` joins to it.

use crate::base::text;

#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    /// What has not been read.
    pub rest: &'a [u8],
}

impl<'a> Scanner<'a> {
    /// Skips blanks and comments to the start of the next statement, of which ZBrush's `#MRGB` is one. Returns false at
    /// the end of the text.
    #[inline]
    pub fn next_statement(&mut self) -> bool {
        loop {
            match self.rest {
                [] => return false,
                [b'#', b'M', b'R', b'G', b'B', b' ', ..] => return true,
                [b'#', ..] => self.rest = &self.rest[text::line_end(self.rest)..],
                [b'\0'..=b' ', rest @ ..] => self.rest = rest,
                // A byte-order mark, which concatenating files leaves at the start of a line.
                [0xef, 0xbb, 0xbf, rest @ ..] => self.rest = rest,
                _ => return true,
            }
        }
    }

    /// Skips blanks and line continuations to the next word. Returns false at the end of the statement.
    #[inline(always)]
    pub fn next_word(&mut self) -> bool {
        loop {
            match self.rest {
                [b' ' | b'\t', rest @ ..] => self.rest = rest,
                [] | [b'\n' | b'\r' | b'#' | b'\0', ..] => return false,
                [b'\\', rest @ ..] if is_blank_to_line_end(rest) => self.rest = next_line(rest),
                _ => return true,
            }
        }
    }

    /// Whether a blank, a comment, a continuation or the end of the text comes next.
    #[inline(always)]
    pub fn is_at_word_end(&self) -> bool {
        matches!(self.rest, [] | [..=b' ' | b'#' | b'\\', ..])
    }

    /// Takes what comes before the next blank.
    #[inline]
    pub fn word(&mut self) -> &'a [u8] {
        let length = self.rest.iter().position(|&byte| byte <= b' ').unwrap_or(self.rest.len());
        let (word, rest) = self.rest.split_at(length);
        self.rest = rest;
        word
    }

    /// Fills `values` from the front with the numbers that come next, skips the rest of the statement, and returns how
    /// many were read.
    #[inline(always)]
    pub fn numbers(&mut self, values: &mut [f64]) -> usize {
        for (count, slot) in values.iter_mut().enumerate() {
            if !self.next_word() {
                return count;
            }
            let Some((value, length)) = text::leading_number(self.rest) else {
                self.remainder();
                return count;
            };
            *slot = value;
            self.rest = &self.rest[length..];
        }
        if self.next_word() {
            self.remainder();
        }
        values.len()
    }

    /// Takes `byte` if it comes next, and returns whether it did.
    #[inline]
    pub fn take(&mut self, byte: u8) -> bool {
        let Some(rest) = self.rest.strip_prefix(&[byte]) else { return false };
        self.rest = rest;
        true
    }

    /// Takes an unsigned integer. No digits give zero, and too many give `u32::MAX`.
    #[inline(always)]
    pub fn digits(&mut self) -> u32 {
        /// With more digits than this, a `u64` may have wrapped.
        const MAX_DIGITS: usize = 19;
        let (value, length) = text::append_digits(0, self.rest, 0);
        self.rest = &self.rest[length..];
        if length > MAX_DIGITS { u32::MAX } else { value.try_into().unwrap_or(u32::MAX) }
    }

    /// Takes the rest of the statement as one name, without its comment.
    pub fn remainder(&mut self) -> String {
        let mut joined = Vec::new();
        loop {
            let (line, rest) = self.rest.split_at(text::line_end(self.rest));
            let line = text::before_comment(line).trim_ascii();
            let Some(continued) = line.strip_suffix(b"\\") else {
                joined.extend_from_slice(line);
                self.rest = rest;
                return text::name(joined.trim_ascii());
            };
            joined.extend_from_slice(continued);
            self.rest = next_line(rest);
        }
    }
}

fn is_blank_to_line_end(text: &[u8]) -> bool {
    matches!(text.iter().find(|byte| !matches!(byte, b' ' | b'\t')), None | Some(b'\n' | b'\r'))
}

/// What follows the first line of `text` and its line ending.
fn next_line(text: &[u8]) -> &[u8] {
    match &text[text::line_end(text)..] {
        [b'\r', b'\n', rest @ ..] | [_, rest @ ..] => rest,
        [] => &[],
    }
}

/// The first offset at or after `from` where a statement ends.
pub(super) fn statement_end(text: &[u8], mut from: usize) -> usize {
    loop {
        let end = from + text::line_end(&text[from..]);
        let is_continued = text[..end].trim_ascii_end().ends_with(b"\\");
        if end == text.len() || !is_continued {
            return end;
        }
        from = text.len() - text[end..].trim_ascii_start().len();
    }
}
