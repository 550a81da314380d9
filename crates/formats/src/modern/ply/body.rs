//! The records that follow a PLY file's header, in any of its three encodings. Every value is read as an `f64`, which
//! holds all of PLY's types exactly but for the largest 64-bit integers.
//!
//! In text, a record should be a row: a line of its own. Some files break lines anywhere, and others have rows that
//! disagree with the header, so a row's end is trusted only if the file has the lines for that.

use std::cell::OnceCell;
use std::fmt::Display;

use super::header::{Element, Encoding, Header, Scalar};
use super::scalars::decode;
use super::table::Table;
use crate::base::error::{Error, quoted};
use crate::base::text;
use crate::base::warnings::Warnings;

const ENDS_EARLY: &str = "the data ends before all that the header counts";
const UTF8_BOM: &[u8] = b"\xef\xbb\xbf";

/// One record of an element: the values of each property. A property that is not a list has one.
pub(super) type Record = [Vec<f64>];

/// The rows of text that have one kind of fault.
#[derive(Default)]
pub(super) struct FaultyRows {
    pub count: usize,
    /// An offset in the first of them.
    first: usize,
}

impl FaultyRows {
    fn add(&mut self, offset: usize) {
        if self.count == 0 {
            self.first = offset;
        }
        self.count += 1;
    }
}

/// A read position in the body.
pub(super) struct Body<'a> {
    file: &'a str,
    encoding: Encoding,
    /// The whole file, so that an error can give a line or a byte in it.
    bytes: &'a [u8],
    at: usize,
    /// Where the body begins.
    start: usize,
    /// The records of all elements, as the header claims.
    record_count: usize,
    /// The lines of a text body that are not blank. They are counted only if a record and its line disagree.
    line_count: OnceCell<usize>,
    /// Rows with more values than the header declares.
    pub long_rows: FaultyRows,
    /// Rows that end where a list should begin.
    short_rows: FaultyRows,
}

impl<'a> Body<'a> {
    /// The start of the body. `text` is the file's `bytes` as [`text::decode`] gives them, and as `header` was parsed.
    pub fn new(file: &'a str, header: &Header, bytes: &'a [u8], text: &'a [u8]) -> Self {
        let encoding = header.encoding;
        let is_text = encoding == Encoding::Ascii;
        let start = if is_text { header.end } else { binary_start(header, bytes, text) };
        let with_data = header.elements.iter().filter(|element| !element.properties.is_empty());
        Self {
            file,
            encoding,
            bytes: if is_text { text } else { bytes },
            at: start,
            start,
            record_count: with_data.map(|element| element.count).fold(0, usize::saturating_add),
            line_count: OnceCell::new(),
            long_rows: FaultyRows::default(),
            short_rows: FaultyRows::default(),
        }
    }

    /// An error at the current line or byte.
    pub fn fault(&self, cause: impl Display) -> Error {
        self.fault_at(self.at, cause)
    }

    fn fault_at(&self, offset: usize, cause: impl Display) -> Error {
        let error = Error::new(self.file, cause);
        match self.encoding {
            Encoding::Ascii => error.at_line(text::line_number(self.bytes, offset)),
            Encoding::LittleEndian | Encoding::BigEndian => error.at_byte(offset),
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.bytes[self.at..].iter().all(u8::is_ascii_whitespace)
    }

    /// Once every element is read, warns of where the data disagreed with the header.
    pub fn warn_of_mismatches(&self, warnings: &mut Warnings) {
        let faults = [
            (&self.long_rows, "a row has more values than the header declares, which are ignored"),
            (&self.short_rows, "a row lacks a list that the header declares"),
        ];
        for (rows, cause) in faults.into_iter().filter(|(rows, _)| rows.count > 0) {
            warnings.add_times(cause, rows.count, || self.fault_at(rows.first, cause));
        }
        let is_padding = |byte: &u8| byte.is_ascii_whitespace() || byte.is_ascii_control();
        if let Some(padding) = self.bytes[self.at..].iter().position(|byte| !is_padding(byte)) {
            let cause = "more follows than the header counts, and is left out";
            warnings.add_times(cause, 1, || self.fault_at(self.at + padding, cause));
        }
    }

    /// Has `read` read the next `row_count` records as a table of `columns`. If they are no such table, or `read` gives
    /// `None`, they stay unread.
    pub fn read_table<T>(
        &mut self,
        columns: Vec<Scalar>,
        row_count: usize,
        read: impl FnOnce(&Table) -> Option<T>,
    ) -> Option<T> {
        let rest = self.rest();
        let table = Table::new(rest, self.encoding, columns, row_count)?;
        let result = read(&table)?;
        let rows = &rest[..table.length()];
        // A record of text ends with its last number, whose line a later message may name.
        let rows = if self.encoding == Encoding::Ascii { rows.trim_ascii_end() } else { rows };
        self.at = self.bytes.len() - rest.len() + rows.len();
        Some(result)
    }

    /// The next number, which stays unread.
    pub fn peek(&self, scalar: Scalar) -> Option<f64> {
        if self.encoding == Encoding::Ascii {
            return text::leading_number(self.rest()).map(|(value, _)| value);
        }
        Some(decode(self.rest().get(..scalar.size())?, scalar, self.encoding))
    }

    /// All from the next number on.
    fn rest(&self) -> &'a [u8] {
        let rest = &self.bytes[self.at..];
        if self.encoding == Encoding::Ascii { rest.trim_ascii_start() } else { rest }
    }

    /// As [`read_records`](Self::read_records), but only the `wanted` properties are sure to have values. That is faster
    /// for binary records of one size.
    pub fn read_properties(
        &mut self,
        element: &Element,
        wanted: &[usize],
        mut visit: impl FnMut(&Record) -> Result<(), String>,
    ) -> Result<(), Error> {
        let properties = &element.properties;
        let has_lists = properties.iter().any(|property| property.list_count.is_some());
        if self.encoding == Encoding::Ascii || has_lists || properties.is_empty() {
            return self.read_records(element, visit);
        }
        let mut offsets = Vec::new();
        let mut record_size = 0;
        for property in properties {
            offsets.push(record_size);
            record_size += property.scalar.size();
        }
        let mut record = vec![vec![0.0]; properties.len()];
        for _ in 0..element.count {
            let bytes = self.take(record_size)?;
            for &index in wanted {
                let scalar = properties[index].scalar;
                record[index][0] = decode(&bytes[offsets[index]..][..scalar.size()], scalar, self.encoding);
            }
            visit(&record).map_err(|cause| self.fault(cause))?;
        }
        Ok(())
    }

    /// Reads the records of `element`, and passes each to `visit`, which may refuse it by giving a cause.
    pub fn read_records(
        &mut self,
        element: &Element,
        mut visit: impl FnMut(&Record) -> Result<(), String>,
    ) -> Result<(), Error> {
        // Empty records take no data, so nothing would stop a false count of them.
        if element.properties.is_empty() {
            return Ok(());
        }
        let mut record = vec![Vec::new(); element.properties.len()];
        let is_text = self.encoding == Encoding::Ascii;
        for _ in 0..element.count {
            let start = self.at;
            for (values, property) in record.iter_mut().zip(&element.properties) {
                let count = match property.list_count {
                    Some(_) if is_text && self.at > start && self.is_row_cut_short() => 0,
                    Some(scalar) => self.number(scalar)? as usize,
                    None => 1,
                };
                values.clear();
                for _ in 0..count {
                    values.push(self.number(property.scalar)?);
                }
            }
            if is_text && !self.is_at_line_end() {
                self.skip_extra_values(start);
            }
            visit(&record).map_err(|cause| self.fault(cause))?;
        }
        Ok(())
    }

    #[inline]
    fn is_at_line_end(&self) -> bool {
        let next = self.bytes[self.at..].iter().find(|byte| !matches!(byte, b' ' | b'\t'));
        matches!(next, None | Some(b'\n' | b'\r'))
    }

    fn line_count(&self) -> usize {
        *self.line_count.get_or_init(|| text::lines(&self.bytes[self.start..]).count())
    }

    /// Whether the line ends here, within a record that cannot go on in the next line. If so, that is noted.
    fn is_row_cut_short(&mut self) -> bool {
        let is_short = self.is_at_line_end() && self.line_count() == self.record_count;
        if is_short {
            self.short_rows.add(self.at);
        }
        is_short
    }

    /// Skips what follows the record at `start` on its line, unless that may be the next record.
    #[cold]
    fn skip_extra_values(&mut self, start: usize) {
        let record = self.bytes[start..self.at].trim_ascii_start();
        let is_on_one_line = text::line_end(record) == record.len();
        if is_on_one_line && self.line_count() >= self.record_count {
            self.long_rows.add(self.at);
            self.at += text::line_end(&self.bytes[self.at..]);
        }
    }

    #[inline]
    fn number(&mut self, scalar: Scalar) -> Result<f64, Error> {
        if self.encoding == Encoding::Ascii { self.text_number() } else { self.binary_number(scalar) }
    }

    #[inline]
    fn text_number(&mut self) -> Result<f64, Error> {
        let rest = self.rest();
        self.at = self.bytes.len() - rest.len();
        let Some((value, length)) = text::leading_number(rest) else {
            return Err(match text::words(rest).next() {
                Some(word) => self.fault(format_args!("{} is not a number", quoted(word))),
                None => self.fault(ENDS_EARLY),
            });
        };
        self.at += length;
        Ok(value)
    }

    #[inline]
    fn binary_number(&mut self, scalar: Scalar) -> Result<f64, Error> {
        Ok(decode(self.take(scalar.size())?, scalar, self.encoding))
    }

    #[inline]
    fn take(&mut self, length: usize) -> Result<&'a [u8], Error> {
        let bytes = self.bytes[self.at..].get(..length).ok_or_else(|| self.fault(ENDS_EARLY))?;
        self.at += length;
        Ok(bytes)
    }
}

/// The offset in a binary file's `bytes` at which its body begins. `text` is as for [`Body::new`].
fn binary_start(header: &Header, bytes: &[u8], text: &[u8]) -> usize {
    // The data may begin with a line feed of its own, so a CRLF counts only if the first line ends with one too.
    let is_crlf = [text::line_end(text), header.end].iter().all(|&end| text[end..].starts_with(b"\r\n"));
    let line_ending = if is_crlf { 2 } else { 1 };
    let byte_order_mark = if bytes.starts_with(UTF8_BOM) { UTF8_BOM.len() } else { 0 };
    bytes.len().min(byte_order_mark + header.end + line_ending)
}
