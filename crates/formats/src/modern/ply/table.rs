//! The fast way through an element whose records all have the same numbers: in stretches, one to a thread.
//!
//! A table is strict, and only says that it cannot be read. The [`Body`](super::body::Body) then reads the element
//! record by record, with its leniency and its messages.

use super::header::{Encoding, Scalar};
use super::scalars::decode_column;
use crate::base::text;

/// About how much of the file a thread takes at a time.
const STRETCH_BYTES: usize = 1 << 18;
/// About how many binary values are decoded at a time, a column after another. They stay in the L1 cache.
const BLOCK_VALUES: usize = 2048;

/// The records of one element, as rows of numbers.
pub(super) struct Table<'a> {
    encoding: Encoding,
    columns: Vec<Scalar>,
    pub stretches: Vec<Stretch<'a>>,
}

/// Some consecutive rows.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a> {
    bytes: &'a [u8],
    pub row_count: usize,
}

impl<'a> Table<'a> {
    /// The `row_count` rows that `bytes` begin with, in text a line each. `None` if there are no values, or if `bytes`
    /// are too few for them.
    pub fn new(bytes: &'a [u8], encoding: Encoding, columns: Vec<Scalar>, row_count: usize) -> Option<Self> {
        let value_count = columns.len().checked_mul(row_count)?;
        if !(1..=bytes.len()).contains(&value_count) {
            return None;
        }
        let stretches = if encoding == Encoding::Ascii {
            text_stretches(bytes, row_count)?
        } else {
            binary_stretches(bytes, row_bytes(&columns), row_count)?
        };
        Some(Self { encoding, columns, stretches })
    }

    /// How many bytes of the file it takes.
    pub fn length(&self) -> usize {
        self.stretches.iter().map(|stretch| stretch.bytes.len()).sum()
    }

    /// Calls `visit` with the number and the values of each row of `stretch`, of which only the `wanted` columns are
    /// sure to be read. `None` if a line of text is not one number for each column.
    #[inline]
    pub fn read(&self, stretch: Stretch, wanted: &[usize], mut visit: impl FnMut(usize, &[f64])) -> Option<()> {
        let width = self.columns.len();
        let block_rows = BLOCK_VALUES.div_ceil(width).min(stretch.row_count);
        let mut block = vec![0.0; block_rows * width];
        let mut rest = stretch.bytes;
        for first_row in (0..stretch.row_count).step_by(block_rows) {
            let block = &mut block[..block_rows.min(stretch.row_count - first_row) * width];
            rest = match self.encoding {
                Encoding::Ascii => parse_rows(rest, width, block)?,
                Encoding::LittleEndian | Encoding::BigEndian => self.decode_rows(rest, wanted, block),
            };
            for (row, number) in block.chunks_exact(width).zip(first_row..) {
                visit(number, row);
            }
        }
        Some(())
    }

    /// Fills the `wanted` columns of `block` from the rows that `bytes` begin with, and returns what follows those.
    fn decode_rows<'b>(&self, bytes: &'b [u8], wanted: &[usize], block: &mut [f64]) -> &'b [u8] {
        let width = self.columns.len();
        let row_bytes = row_bytes(&self.columns);
        let (rows, rest) = bytes.split_at(block.len() / width * row_bytes);
        for &column in wanted {
            let offset = self::row_bytes(&self.columns[..column]);
            let fields = rows.chunks_exact(row_bytes).map(|row| &row[offset..]);
            let values = block.chunks_exact_mut(width).map(|row| &mut row[column]);
            decode_column(fields.zip(values), self.columns[column], self.encoding);
        }
        rest
    }
}

fn row_bytes(columns: &[Scalar]) -> usize {
    columns.iter().map(|scalar| scalar.size()).sum()
}

fn binary_stretches(bytes: &[u8], row_bytes: usize, row_count: usize) -> Option<Vec<Stretch<'_>>> {
    let rows = bytes.get(..row_bytes.checked_mul(row_count)?)?;
    let stretches = rows.chunks(STRETCH_BYTES.next_multiple_of(row_bytes));
    Some(stretches.map(|bytes| Stretch { bytes, row_count: bytes.len() / row_bytes }).collect())
}

fn text_stretches(mut text: &[u8], mut rows_left: usize) -> Option<Vec<Stretch<'_>>> {
    let mut stretches = Vec::new();
    while rows_left > 0 {
        let least = STRETCH_BYTES.min(text.len());
        let mut length = memchr::memchr(b'\n', &text[least..]).map_or(text.len(), |line_feed| least + line_feed + 1);
        let (_, before_last_byte) = text[..length].split_last()?;
        let mut row_count = 1 + memchr::memchr_iter(b'\n', before_last_byte).count();
        if row_count > rows_left {
            length = memchr::memchr_iter(b'\n', text).nth(rows_left - 1)? + 1;
            row_count = rows_left;
        }
        stretches.push(Stretch { bytes: text.split_off(..length)?, row_count });
        rows_left -= row_count;
    }
    Some(stretches)
}

/// Fills `block` from the lines of `width` numbers that `text` begins with, and returns what follows those.
fn parse_rows<'a>(mut text: &'a [u8], width: usize, block: &mut [f64]) -> Option<&'a [u8]> {
    for row in block.chunks_exact_mut(width) {
        for value in row {
            text = after_blanks(text);
            let length;
            (*value, length) = text::leading_number(text)?;
            text = &text[length..];
        }
        text = match after_blanks(text) {
            [b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] => rest,
            [] => &[],
            _ => return None,
        };
    }
    Some(text)
}

#[inline]
fn after_blanks(mut text: &[u8]) -> &[u8] {
    while let [b' ' | b'\t', rest @ ..] = text {
        text = rest;
    }
    text
}
