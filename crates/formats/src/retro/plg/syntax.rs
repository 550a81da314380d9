//! The records of a PLG file, which all dialects write alike.
//!
//! ```text
//! name vertices polygons     a header; another may follow the last polygon
//! x y z                      a line for each vertex
//! descriptor n i1 ... in     a line for each polygon; indices start at 0
//! ```
//!
//! Whatever follows these fields on a line is ignored.

use glam::DVec3;
use rastrum_scene::Polygons;

use super::descriptor;
use crate::base::error::{Error, quoted};
use crate::base::text;
use crate::base::warnings::Warnings;

/// A file as it was written: left-handed, with its descriptors not yet given a meaning.
pub(super) struct PlgFile {
    pub shapes: Vec<Shape>,
    pub hints: DialectHints,
}

/// A header and its records.
pub(super) struct Shape {
    pub name: String,
    pub vertices: Vec<DVec3>,
    /// Each with its surface descriptor in place of a material's index.
    pub polygons: Polygons,
    /// Whether it comes after `#MULTI`, and so is one of an object's levels of detail.
    pub is_detail_level: bool,
}

/// The ways of writing that were met in a file and that hint at its dialect.
#[derive(Default)]
pub(super) struct DialectHints {
    pub has_semicolon_comment: bool,
    pub has_star_comment: bool,
    /// A comment contains `#MULTI`.
    pub has_multi_comment: bool,
    /// A `#` comment mentions PLX.
    pub has_plx_comment: bool,
    /// A descriptor is a name, such as `shaded_1_255`.
    pub has_named_descriptor: bool,
    /// A coordinate has a decimal point.
    pub has_decimal_point: bool,
}

impl DialectHints {
    /// Notes what `comment`, which begins with its mark, gives away.
    fn note_comment(&mut self, comment: &[u8]) {
        let mentions_plx = comment.windows(3).any(|part| part.eq_ignore_ascii_case(b"plx"));
        self.has_semicolon_comment |= comment.starts_with(b";");
        self.has_star_comment |= comment.starts_with(b"*");
        self.has_multi_comment |= comment.windows(6).any(|part| part == b"#MULTI");
        self.has_plx_comment |= comment.starts_with(b"#") && mentions_plx;
    }
}

/// Whether the text opens with a header and a vertex.
pub(super) fn opens_like_plg(text: &[u8]) -> bool {
    let mut parser = Parser::new(text::lines(text));
    parser.next_record().and_then(parse_header).is_some()
        && parser.next_record().is_some_and(|record| parse_vertex(record).is_ok())
}

/// Parses the decoded text of the file called `file`.
pub(super) fn parse(file: &str, text: &[u8], warnings: &mut Warnings) -> Result<PlgFile, Error> {
    let error_at = |offset: usize, cause: &str| Error::new(file, cause).at_line(text::line_number(text, offset));
    let mut parser = Parser::new(text::lines(text));
    let mut shapes = Vec::new();
    while let Some(record) = parser.next_record() {
        if let Some(header) = parse_header(record) {
            shapes.push(parser.read_shape(&header).map_err(|cause| error_at(parser.line_offset, &cause))?);
        } else if shapes.is_empty() {
            let cause = format!("not a PLG model: expected a name and two counts, found {}", quoted(record));
            return Err(error_at(parser.line_offset, &cause));
        } else {
            let cause = "ignored what follows the last polygon that the header counts";
            warnings.add_times(cause, 1, || error_at(parser.line_offset, cause));
            break;
        }
    }
    Ok(PlgFile { shapes, hints: parser.hints })
}

struct Header<'a> {
    name: &'a [u8],
    vertex_count: u32,
    polygon_count: u32,
}

struct Parser<Lines> {
    /// The lines that are left, each with its offset in the text.
    lines: Lines,
    /// The offset of the latest line.
    line_offset: usize,
    hints: DialectHints,
}

impl<'a, Lines: Iterator<Item = (usize, &'a [u8])>> Parser<Lines> {
    fn new(lines: Lines) -> Self {
        Self { lines, line_offset: 0, hints: DialectHints::default() }
    }

    /// The next line that is more than a comment, without its comment. Every dialect's marks are accepted in all.
    fn next_record(&mut self) -> Option<&'a [u8]> {
        for (offset, line) in &mut self.lines {
            self.line_offset = offset;
            let (record, comment) = line.split_at(memchr::memchr3(b'#', b'*', b';', line).unwrap_or(line.len()));
            self.hints.note_comment(comment);
            if !record.is_empty() {
                return Some(record);
            }
        }
        None
    }

    /// Reads the records that `header` counts. Memory grows only as they are read, so a false count costs nothing.
    fn read_shape(&mut self, header: &Header) -> Result<Shape, String> {
        let is_detail_level = self.hints.has_multi_comment;
        let ended_early = |read: u32, count: u32, what: &str| {
            format!("the file ends after {read} of the {count} {what} of {}", quoted(header.name))
        };

        let mut vertices = Vec::new();
        for read in 0..header.vertex_count {
            let record = self.next_record().ok_or_else(|| ended_early(read, header.vertex_count, "vertices"))?;
            self.hints.has_decimal_point |= text::words(record).take(3).any(|word| word.contains(&b'.'));
            vertices.push(parse_vertex(record)?);
        }

        let mut polygons = Polygons::default();
        let mut corners = Vec::new();
        for read in 0..header.polygon_count {
            let record = self.next_record().ok_or_else(|| ended_early(read, header.polygon_count, "polygons"))?;
            self.hints.has_named_descriptor |= record[0].is_ascii_alphabetic();
            let descriptor = parse_polygon(record, header.vertex_count, &mut corners)?;
            polygons.push(&corners, descriptor.into());
        }
        Ok(Shape { name: text::name(header.name), vertices, polygons, is_detail_level })
    }
}

fn parse_header(record: &[u8]) -> Option<Header<'_>> {
    let mut words = text::words(record);
    Some(Header {
        name: words.next()?,
        vertex_count: text::integer(words.next()?)?,
        polygon_count: text::integer(words.next()?)?,
    })
}

/// Three numbers that stay finite as `f32`.
fn parse_vertex(record: &[u8]) -> Result<DVec3, String> {
    let mut words = text::words(record);
    let mut coordinate = || match words.next().and_then(text::number) {
        Some(value) if (value as f32).is_finite() => Ok(value),
        _ => Err(format!("expected a vertex of three finite numbers, found {}", quoted(record))),
    };
    Ok(DVec3::new(coordinate()?, coordinate()?, coordinate()?))
}

/// Puts the polygon's vertex indices in `corners`, and returns its descriptor.
fn parse_polygon(record: &[u8], vertex_count: u32, corners: &mut Vec<u32>) -> Result<u16, String> {
    let mut words = text::words(record);
    let first = words.next().unwrap_or_default();
    let descriptor = descriptor::parse(first)
        .ok_or_else(|| format!("{} is not a surface descriptor, a 16-bit number such as 0x11FF", quoted(first)))?;

    let mut next_integer = || {
        let integer = words.next().and_then(text::integer::<u32>);
        integer.ok_or_else(|| format!("expected a descriptor, a count and that many indices, found {}", quoted(record)))
    };
    let corner_count = next_integer()?;
    corners.clear();
    for _ in 0..corner_count {
        let index = next_integer()?;
        if index >= vertex_count {
            return Err(format!("there is no vertex {index}: the mesh has {vertex_count}, counted from 0"));
        }
        corners.push(index);
    }
    Ok(descriptor)
}
