//! Words and numbers within a statement: a line, and those that a final `\` joins to it.

use crate::base::text;

#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    /// What has not been read.
    pub rest: &'a [u8],
}

impl<'a> Scanner<'a> {
    /// Moves to the start of the next statement, and tells whether there is one.
    #[inline]
    pub fn next_statement(&mut self) -> bool {
        loop {
            match self.rest {
                [] => return false,
                [b'#', ..] => self.rest = &self.rest[text::line_end(self.rest)..],
                // The second is a byte-order mark, which joining files leaves at the start of a line.
                [b'\0'..=b' ', rest @ ..] | [0xef, 0xbb, 0xbf, rest @ ..] => self.rest = rest,
                _ => return true,
            }
        }
    }

    /// Moves to the next word of this statement, and tells whether there is one.
    #[inline(always)]
    pub fn next_word(&mut self) -> bool {
        loop {
            match self.rest {
                [b' ' | b'\t', rest @ ..] => self.rest = rest,
                [] | [b'\n' | b'\r' | b'#' | b'\0', ..] => return false,
                [b'\\', rest @ ..] if is_line_end(rest) => self.rest = next_line(rest),
                _ => return true,
            }
        }
    }

    /// Takes what comes before the next blank.
    #[inline]
    pub fn word(&mut self) -> &'a [u8] {
        let word;
        (word, self.rest) = self.rest.split_at(self.rest.iter().position(|&b| b <= b' ').unwrap_or(self.rest.len()));
        word
    }

    /// Fills `values` from the front with as many numbers as come next, counts them, and skips the rest.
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
            (*slot, self.rest) = (value, &self.rest[length..]);
        }
        if self.next_word() {
            self.remainder();
        }
        values.len()
    }

    /// Takes `byte` if it comes next.
    #[inline]
    pub fn take(&mut self, byte: u8) -> bool {
        self.rest.strip_prefix(&[byte]).map(|rest| self.rest = rest).is_some()
    }

    /// Takes digits, of which there may be none. Too many give `u32::MAX`.
    #[inline(always)]
    pub fn digits(&mut self) -> u32 {
        const UNWRAPPED: usize = 19;
        let (value, length) = text::append_digits(0, self.rest, 0);
        self.rest = &self.rest[length..];
        if length > UNWRAPPED { u32::MAX } else { value.try_into().unwrap_or(u32::MAX) }
    }

    /// Takes the rest of the statement, as one name.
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

fn is_line_end(text: &[u8]) -> bool {
    matches!(text.iter().find(|byte| !matches!(byte, b' ' | b'\t')), None | Some(b'\n' | b'\r'))
}

fn next_line(text: &[u8]) -> &[u8] {
    match &text[text::line_end(text)..] {
        [b'\r', b'\n', rest @ ..] | [_, rest @ ..] | rest => rest,
    }
}

/// The end of the first statement that does not end before `from`.
pub(super) fn statement_end(text: &[u8], mut from: usize) -> usize {
    loop {
        let end = from + text::line_end(&text[from..]);
        if end == text.len() || !text[..end].trim_ascii_end().ends_with(b"\\") {
            return end;
        }
        from = text.len() - text[end..].trim_ascii_start().len();
    }
}
