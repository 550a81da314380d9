//! A PLY file's header, which declares the encoding, the elements and their properties.

use crate::base::error::{Error, quoted};
use crate::base::text;

/// No more of a line than this is looked at, so that a file with no line ends is cheap to refuse.
const MAX_LINE_BYTES: usize = 1024;

pub(crate) fn sniff(head: &[u8]) -> bool {
    let text = text::decode(&head[..head.len().min(64)]);
    text::lines(&text).next().is_some_and(|(_, line)| line.eq_ignore_ascii_case(b"ply"))
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Encoding {
    #[default]
    Ascii,
    LittleEndian,
    BigEndian,
}

/// A type of number, with its size in bytes.
#[derive(Clone, Copy)]
pub(super) enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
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
            "int64" => Self::Signed(8),
            "uint64" => Self::Unsigned(8),
            "float" | "float32" => Self::Float(4),
            "double" | "float64" => Self::Float(8),
            _ => return None,
        })
    }

    /// In bytes.
    #[inline]
    pub fn size(self) -> usize {
        let (Self::Signed(size) | Self::Unsigned(size) | Self::Float(size)) = self;
        size
    }
}

pub(super) struct Property {
    /// In lower case.
    pub name: String,
    pub scalar: Scalar,
    /// If the property is a list, the type of the count that comes before its values.
    pub list_count: Option<Scalar>,
}

/// A kind of record, such as `vertex` or `face`.
pub(super) struct Element {
    /// In lower case.
    pub name: String,
    /// The number of records that the header claims.
    pub count: usize,
    pub properties: Vec<Property>,
}

impl Element {
    /// The index of the first property that has any of `names`.
    pub fn find(&self, names: &[&str]) -> Option<usize> {
        self.properties.iter().position(|property| names.contains(&property.name.as_str()))
    }

    /// The types of the properties from the `first` on, unless one of them is a list.
    pub fn scalars_from(&self, first: usize) -> Option<Vec<Scalar>> {
        let scalar = |property: &Property| property.list_count.is_none().then_some(property.scalar);
        self.properties[first..].iter().map(scalar).collect()
    }

    /// The index of the property called `name`, unless it is a list.
    pub fn find_scalar(&self, name: &str) -> Option<usize> {
        self.find(&[name]).filter(|&found| self.properties[found].list_count.is_none())
    }

    /// The indices of the properties called `names`, if the element has them all and none is a list.
    pub fn find_scalars<const N: usize>(&self, names: [&str; N]) -> Option<[usize; N]> {
        let mut indices = [0; N];
        for (index, name) in indices.iter_mut().zip(names) {
            *index = self.find_scalar(name)?;
        }
        Some(indices)
    }
}

#[derive(Default)]
pub(super) struct Header {
    pub encoding: Encoding,
    /// In the order of their records in the body.
    pub elements: Vec<Element>,
    /// The files that `comment TextureFile` lines name, in order.
    pub textures: Vec<String>,
    /// The offset in the text at which the `end_header` line ends, before its line ending.
    pub end: usize,
}

impl Header {
    /// Parses the header that `text` begins with. Lines with unknown keywords are skipped.
    pub fn parse(file: &str, text: &[u8]) -> Result<Self, Error> {
        let mut header = Self::default();
        for (offset, line) in text::lines(text) {
            let lower_case = text::name(&line[..line.len().min(MAX_LINE_BYTES)]).to_lowercase().replace('\0', " ");
            let words: Vec<_> = lower_case.split_whitespace().collect();
            if words.first() == Some(&"end_header") {
                header.end = offset + text::line_end(&text[offset..]);
                return Ok(header);
            }
            if header.declare(&words, line).is_none() {
                let cause = format_args!("{} is no line of a PLY header", quoted(line));
                return Err(Error::new(file, cause).at_line(text::line_number(text, offset)));
            }
        }
        Err(Error::new(file, "the header has no `end_header`"))
    }

    /// Applies one `line`, whose `words` are in lower case. `None` if it is malformed.
    fn declare(&mut self, words: &[&str], line: &[u8]) -> Option<()> {
        match *words {
            ["format", "ascii", ..] => self.encoding = Encoding::Ascii,
            ["format", "binary_little_endian", ..] => self.encoding = Encoding::LittleEndian,
            ["format", "binary_big_endian", ..] => self.encoding = Encoding::BigEndian,
            ["element", name, count] => {
                self.elements.push(Element { name: name.into(), count: count.parse().ok()?, properties: Vec::new() });
            }
            ["property", "list", count, scalar, name] => {
                self.add_property(name, scalar, Some(Scalar::named(count)?))?
            }
            ["property", scalar, name, ..] => self.add_property(name, scalar, None)?,
            ["format" | "element" | "property", ..] => return None,
            ["comment", "texturefile", _, ..] => {
                // The name keeps its case and its blanks.
                let comment = line["comment".len()..].trim_ascii();
                self.textures.push(text::name(comment["texturefile".len()..].trim_ascii()));
            }
            _ => {}
        }
        Some(())
    }

    fn add_property(&mut self, name: &str, scalar: &str, list_count: Option<Scalar>) -> Option<()> {
        let property = Property { name: name.into(), scalar: Scalar::named(scalar)?, list_count };
        self.elements.last_mut()?.properties.push(property);
        Some(())
    }
}
