//! A PLY file's header, and the numbers after it in any of its three encodings.

use std::borrow::Cow;

use crate::base::error::Error;
use crate::base::error::quoted;
use crate::base::text;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

pub(super) struct Property {
    /// In lower case, as is an element's.
    pub name: String,
    pub scalar: Scalar,
    /// The type of its count, if it is a list.
    pub count: Option<Scalar>,
}

pub(super) struct Element {
    pub name: String,
    pub count: usize,
    pub properties: Vec<Property>,
}

#[derive(Default)]
pub(super) struct Header {
    pub elements: Vec<Element>,
    pub texture: Option<String>,
}

pub(super) struct Body<'a> {
    file: &'a str,
    bytes: Cow<'a, [u8]>,
    at: usize,
    /// None for text.
    is_big_endian: Option<bool>,
}

impl Scalar {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "char" | "int8" => Self::Signed(1),
            "uchar" | "uint8" => Self::Unsigned(1),
            "short" | "int16" => Self::Signed(2),
            "ushort" | "uint16" => Self::Unsigned(2),
            "int" | "int32" => Self::Signed(4),
            "uint" | "uint32" => Self::Unsigned(4),
            "float" | "float32" => Self::Float(4),
            "double" | "float64" => Self::Float(8),
            _ => return None,
        })
    }

    /// What stands for a full channel of colour.
    pub fn full(self) -> f64 {
        match self {
            Self::Float(_) => 1.0,
            Self::Unsigned(2) => 65_535.0,
            _ => 255.0,
        }
    }
}

pub(super) fn parse<'a>(file: &'a str, bytes: &'a [u8]) -> Result<(Header, Body<'a>), Error> {
    let (text, mut header, mut is_big_endian) = (text::decode(bytes), Header::default(), None);
    let mut end = None;
    for (offset, line) in text::lines(&text) {
        let fault = || {
            Error::new(file, format_args!("{} is no line of a PLY header", quoted(line)))
                .at_line(text::line_number(&text, offset))
        };
        let lower = text::name(&line[..line.len().min(1024)]).to_lowercase().replace('\0', " ");
        let mut add = |name: &str, scalar, count| {
            let property = Property { name: name.into(), scalar: Scalar::named(scalar)?, count };
            header.elements.last_mut().map(|element| element.properties.push(property))
        };
        match lower.split_whitespace().collect::<Vec<_>>()[..] {
            ["format", "ascii", ..] => is_big_endian = None,
            ["format", "binary_little_endian", ..] => is_big_endian = Some(false),
            ["format", "binary_big_endian", ..] => is_big_endian = Some(true),
            ["property", "list", count, scalar, name] => {
                add(name, scalar, Some(Scalar::named(count).ok_or_else(fault)?)).ok_or_else(fault)?
            }
            ["property", scalar, name, ..] => add(name, scalar, None).ok_or_else(fault)?,
            ["element", name, count] => header.elements.push(Element {
                name: name.into(),
                count: count.parse().map_err(|_| fault())?,
                properties: Vec::new(),
            }),
            ["comment", "texturefile", _, ..] => {
                header.texture = Some(text::name(line[7..].trim_ascii()[11..].trim_ascii()))
            }
            ["format" | "property" | "element", ..] => return Err(fault()),
            ["end_header", ..] => {
                end = Some(offset + text::line_end(&text[offset..]));
                break;
            }
            _ => {}
        }
    }
    let end = end.ok_or_else(|| Error::new(file, "the header has no `end_header`"))?;
    if is_big_endian.is_none() {
        return Ok((header, Body { file, bytes: text, at: end, is_big_endian }));
    }
    // The data may begin with a line feed of its own, so the header's other lines say whether this one has two bytes.
    let is_crlf = text[text::line_end(&text)..].starts_with(b"\r\n") && text[end..].starts_with(b"\r\n");
    let at = end + 1 + usize::from(is_crlf) + if bytes.starts_with(b"\xef\xbb\xbf") { 3 } else { 0 };
    Ok((header, Body { file, bytes: bytes.into(), at: at.min(bytes.len()), is_big_endian }))
}

impl Body<'_> {
    pub fn fault(&self, cause: impl std::fmt::Display) -> Error {
        let error = Error::new(self.file, cause);
        if self.is_big_endian.is_some() {
            error.at_byte(self.at)
        } else {
            error.at_line(text::line_number(&self.bytes, self.at))
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.bytes[self.at..].iter().all(u8::is_ascii_whitespace)
    }

    #[inline]
    pub fn number(&mut self, scalar: Scalar) -> Result<f64, Error> {
        const SHORT: &str = "the data ends before all that the header counts";
        let Some(is_big_endian) = self.is_big_endian else {
            self.at = self.bytes.len() - self.bytes[self.at..].trim_ascii_start().len();
            let rest = &self.bytes[self.at..];
            let fault = || {
                text::words(rest).next().map_or_else(
                    || self.fault(SHORT),
                    |word| self.fault(format_args!("{} is not a number", quoted(word))),
                )
            };
            let (value, length) = text::leading_number(rest).ok_or_else(fault)?;
            self.at += length;
            return Ok(value);
        };
        let (Scalar::Signed(size) | Scalar::Unsigned(size) | Scalar::Float(size)) = scalar;
        let bytes = self.bytes.get(self.at..self.at + size).ok_or_else(|| self.fault(SHORT))?.iter();
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = if is_big_endian { bytes.fold(0, append) } else { bytes.rfold(0, append) };
        self.at += size;
        Ok(match scalar {
            Scalar::Signed(_) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
            Scalar::Unsigned(_) => bits as i64 as f64,
            Scalar::Float(4) => f32::from_bits(bits as u32).into(),
            Scalar::Float(_) => f64::from_bits(bits),
        })
    }
}
