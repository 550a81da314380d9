//! The records that follow a PLY file's header, in any of its three encodings. Every value is read as an `f64`, which
//! holds all of PLY's types exactly.

use std::fmt::Display;

use super::header::{Element, Encoding, Header, Scalar};
use crate::base::error::{Error, quoted};
use crate::base::text;

const ENDS_EARLY: &str = "the data ends before all that the header counts";
const UTF8_BOM: &[u8] = b"\xef\xbb\xbf";

/// One record of an element: the values of each property. A property that is not a list has one.
pub(super) type Record = [Vec<f64>];

/// A read position in the body.
pub(super) struct Body<'a> {
    file: &'a str,
    encoding: Encoding,
    /// The whole file, so that an error can give a line or a byte in it.
    bytes: &'a [u8],
    at: usize,
}

impl<'a> Body<'a> {
    /// The start of the body. `text` is the file's `bytes` as [`text::decode`] gives them, and as `header` was parsed.
    pub fn new(file: &'a str, header: &Header, bytes: &'a [u8], text: &'a [u8]) -> Self {
        let encoding = header.encoding;
        if encoding == Encoding::Ascii {
            return Self { file, encoding, bytes: text, at: header.end };
        }
        // The data may begin with a line feed of its own, so a CRLF counts only if the first line ends with one too.
        let is_crlf = [text::line_end(text), header.end].iter().all(|&end| text[end..].starts_with(b"\r\n"));
        let line_ending = if is_crlf { 2 } else { 1 };
        let byte_order_mark = if bytes.starts_with(UTF8_BOM) { UTF8_BOM.len() } else { 0 };
        Self { file, encoding, bytes, at: bytes.len().min(byte_order_mark + header.end + line_ending) }
    }

    /// An error at the current line or byte.
    pub fn fault(&self, cause: impl Display) -> Error {
        let error = Error::new(self.file, cause);
        match self.encoding {
            Encoding::Ascii => error.at_line(text::line_number(self.bytes, self.at)),
            Encoding::LittleEndian | Encoding::BigEndian => error.at_byte(self.at),
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.bytes[self.at..].iter().all(u8::is_ascii_whitespace)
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
        for _ in 0..element.count {
            for (values, property) in record.iter_mut().zip(&element.properties) {
                let count = match property.list_count {
                    Some(scalar) => self.number(scalar)? as usize,
                    None => 1,
                };
                values.clear();
                for _ in 0..count {
                    values.push(self.number(property.scalar)?);
                }
            }
            visit(&record).map_err(|cause| self.fault(cause))?;
        }
        Ok(())
    }

    #[inline]
    fn number(&mut self, scalar: Scalar) -> Result<f64, Error> {
        if self.encoding == Encoding::Ascii { self.text_number() } else { self.binary_number(scalar) }
    }

    #[inline]
    fn text_number(&mut self) -> Result<f64, Error> {
        let rest = self.bytes[self.at..].trim_ascii_start();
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
        let (Scalar::Signed(size) | Scalar::Unsigned(size) | Scalar::Float(size)) = scalar;
        let bytes = self.bytes.get(self.at..self.at + size).ok_or_else(|| self.fault(ENDS_EARLY))?;
        self.at += size;
        let append = |bits: u64, &byte: &u8| (bits << 8) | u64::from(byte);
        let bits = if self.encoding == Encoding::BigEndian {
            bytes.iter().fold(0, append)
        } else {
            bytes.iter().rfold(0, append)
        };
        Ok(match scalar {
            Scalar::Signed(_) => {
                let unused_bits = 64 - 8 * size;
                ((bits << unused_bits) as i64 >> unused_bits) as f64
            }
            Scalar::Unsigned(_) => bits as i64 as f64,
            Scalar::Float(4) => f32::from_bits(bits as u32).into(),
            Scalar::Float(_) => f64::from_bits(bits),
        })
    }
}
