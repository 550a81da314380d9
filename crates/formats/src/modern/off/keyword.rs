//! The keyword that opens an OFF file, `[ST][C][N][4][n]OFF`, whose prefixes say what a vertex holds.

use crate::base::text;

pub(crate) fn sniff(head: &[u8]) -> bool {
    Keyword::find(&text::decode(head)).is_some()
}

/// Whether a file could be OFF without its keyword. So could many others, so only an extension can confirm it.
pub(crate) fn begins_with_counts(head: &[u8]) -> bool {
    first_line(&text::decode(head)).is_some_and(|(_, line)| line[0].is_ascii_digit())
}

/// The first line that is neither blank nor a comment, with its offset.
fn first_line(text: &[u8]) -> Option<(usize, &[u8])> {
    text::lines(text).find(|(_, line)| !line.starts_with(b"#"))
}

/// The default stands for a file with no keyword, which the format allows.
#[derive(Default)]
pub(super) struct Keyword {
    pub has_uvs: bool,
    pub has_colors: bool,
    pub has_normals: bool,
    /// Whether a vertex has one more coordinate, by which the others are divided.
    pub is_homogeneous: bool,
    /// Whether the number of coordinates comes before the counts. Otherwise it is three.
    pub has_dimension: bool,
    pub is_binary: bool,
    /// The offset in the text at which the keyword ends; for a binary file, at which its line does.
    pub end: usize,
}

impl Keyword {
    /// The keyword that `text` opens with, after any comments.
    pub fn find(text: &[u8]) -> Option<Self> {
        let (offset, line) = first_line(text)?;
        let mut rest = line;
        let mut take = |prefix: &[u8]| rest.strip_prefix(prefix).map(|after| rest = after).is_some();
        let has_uvs = take(b"ST");
        let has_early_colors = take(b"C");
        let has_normals = take(b"N");
        // Some programs write NCOFF, which is the order of the values.
        let has_colors = has_early_colors || take(b"C");
        let is_homogeneous = take(b"4");
        let has_dimension = take(b"n");
        if !take(b"OFF") && !take(b"off") {
            return None;
        }
        // Many of ModelNet's files have no blank between the keyword and the first count.
        if rest.first().is_some_and(|&next| !next.is_ascii_whitespace() && !next.is_ascii_digit() && next != b'#') {
            return None;
        }

        let is_binary = rest.trim_ascii_start().starts_with(b"BINARY");
        let end = if is_binary {
            offset + text::line_end(&text[offset..])
        } else {
            let line_start = text.len() - text[offset..].trim_ascii_start().len();
            line_start + line.len() - rest.len()
        };
        Some(Self { has_uvs, has_colors, has_normals, is_homogeneous, has_dimension, is_binary, end })
    }
}
