//! Text files in any common encoding and with any line ending.
//!
//! Readers work on bytes, in which keywords and numbers are ASCII whatever the encoding, and decode only names. They
//! keep byte offsets rather than count lines, so that parts of a file can be parsed in parallel. A line's number is
//! worked out only for a message.

mod number;

use std::borrow::Cow;

pub(crate) use number::{append_digits, leading_number, number};

/// Ends a DOS text file. What follows is padding.
const CTRL_Z: u8 = 0x1a;

/// A file's text without a byte-order mark, and as UTF-8 if it was UTF-16. Nothing else is copied.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, [u8]> {
    match bytes {
        [0xef, 0xbb, 0xbf, rest @ ..] => Cow::Borrowed(before_ctrl_z(rest)),
        [0xff, 0xfe, rest @ ..] => from_utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => from_utf16(rest, u16::from_be_bytes),
        // UTF-16 with no byte-order mark shows in its zero bytes.
        [1..=0x7f, 0, 1..=0xff, 0, ..] => from_utf16(bytes, u16::from_le_bytes),
        [0, 1..=0x7f, 0, 1..=0xff, ..] => from_utf16(bytes, u16::from_be_bytes),
        _ => Cow::Borrowed(before_ctrl_z(bytes)),
    }
}

fn before_ctrl_z(text: &[u8]) -> &[u8] {
    &text[..memchr::memchr(CTRL_Z, text).unwrap_or(text.len())]
}

fn from_utf16(bytes: &[u8], read_unit: fn([u8; 2]) -> u16) -> Cow<'_, [u8]> {
    let units = bytes.as_chunks().0.iter().map(|&pair| read_unit(pair));
    let before_padding = units.take_while(|&unit| unit != u16::from(CTRL_Z));
    let text: String = char::decode_utf16(before_padding).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
    Cow::Owned(text.into_bytes())
}

/// Decodes a name as UTF-8 if it is valid, and otherwise as Latin-1.
pub(crate) fn name(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Ok(name) => name.to_owned(),
        Err(_) => bytes.iter().copied().map(char::from).collect(),
    }
}

/// Where the first line of `text` ends: at a CR, an LF or the end.
pub(crate) fn line_end(text: &[u8]) -> usize {
    memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len())
}

/// Each line that is not blank, trimmed, with the offset at which it starts.
pub(crate) fn lines(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let mut next = 0;
    let all = std::iter::from_fn(move || {
        let start = next;
        let rest = text.get(start..)?;
        let line = &rest[..line_end(rest)];
        next += line.len() + 1;
        Some((start, line.trim_ascii()))
    });
    all.filter(|(_, line)| !line.is_empty())
}

/// The number of the line that holds `offset`, counted from 1.
pub(crate) fn line_number(text: &[u8], offset: usize) -> usize {
    // The CR of a CRLF does not count.
    let ends_line = |&at: &usize| text[at] == b'\n' || text.get(at + 1) != Some(&b'\n');
    1 + memchr::memchr2_iter(b'\n', b'\r', &text[..offset]).filter(ends_line).count()
}

/// A line without its `#` comment. Names such as `Material #25` are common, so the `#` must have a blank on
/// either side.
pub(crate) fn before_comment(line: &[u8]) -> &[u8] {
    let is_mark = |part: &[u8]| part[0].is_ascii_whitespace() && part[1] == b'#' && part[2].is_ascii_whitespace();
    &line[..line.windows(3).position(is_mark).unwrap_or(line.len())]
}

/// Splits `line` at ASCII whitespace.
pub(crate) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// Parses a word that is wholly a decimal integer of type `T`.
pub(crate) fn integer<T: std::str::FromStr>(word: &[u8]) -> Option<T> {
    str::from_utf8(word).ok()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clean_text_is_not_copied() {
        assert!(matches!(decode(b"\xef\xbb\xbfa\r\nb\x1ajunk"), Cow::Borrowed(b"a\r\nb")));
    }

    #[test]
    fn lines_are_numbered_alike_whatever_ends_them() {
        for text in ["a\n\n b\nc", "a\r\n\r\n b\r\nc\r\n", "a\r\r b\rc\r"].map(str::as_bytes) {
            let numbered: Vec<_> = lines(text).map(|(at, line)| (line_number(text, at), line[0])).collect();
            assert_eq!(numbered, [(1, b'a'), (3, b'b'), (4, b'c')]);
        }
    }
}
