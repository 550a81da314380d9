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
use crate::base::error::Error;
use crate::base::error::quoted;
use crate::base::text;
use crate::base::warnings::Warnings;

/// A file as it was written: left-handed, with its descriptors not yet given a meaning.
pub(super) struct File {
    pub shapes: Vec<Shape>,
    pub habits: Habits,
}

/// A header and its records.
pub(super) struct Shape {
    pub name: String,
    pub vertices: Vec<DVec3>,
    /// Each with its descriptor in place of a material.
    pub polygons: Polygons,
    /// Whether it comes after `#MULTI`, and so is one version of an object.
    pub is_detail_level: bool,
}

/// Ways of writing that hint at a dialect.
#[derive(Default)]
pub(super) struct Habits {
    pub semicolon_comment: bool,
    pub star_comment: bool,
    pub multi_comment: bool,
    pub plx_comment: bool,
    pub named_descriptor: bool,
    pub decimal_point: bool,
}

/// Whether the text opens with a header and a vertex.
pub(super) fn opens_like_plg(text: &[u8]) -> bool {
    let mut records = text::lines(text).map(|(_, line)| split_comment(line).0).filter(|record| !record.is_empty());
    records.next().and_then(header).is_some() && records.next().is_some_and(|record| vertex(record).is_ok())
}

pub(super) fn parse(file: &str, text: &[u8], warnings: &mut Warnings) -> Result<File, Error> {
    let mut parser = Parser { lines: text::lines(text), offset: 0, habits: Habits::default() };
    let at = |offset, cause: &str| Error::new(file, cause).at_line(text::line_number(text, offset));
    let mut shapes = Vec::new();
    while let Some(record) = parser.record() {
        if let Some(header) = header(record) {
            shapes.push(parser.shape(header).map_err(|cause| at(parser.offset, &cause))?);
        } else if shapes.is_empty() {
            let cause = format!("not a PLG model: expected a name and two counts, found {}", quoted(record));
            return Err(at(parser.offset, &cause));
        } else {
            let cause = "ignored what follows the last polygon that the header counts";
            warnings.add_times(cause, 1, || at(parser.offset, cause));
            break;
        }
    }
    Ok(File { shapes, habits: parser.habits })
}

struct Parser<Lines> {
    lines: Lines,
    /// Where the latest line starts.
    offset: usize,
    habits: Habits,
}

impl<'a, Lines: Iterator<Item = (usize, &'a [u8])>> Parser<Lines> {
    /// The next line that is more than a comment.
    fn record(&mut self) -> Option<&'a [u8]> {
        loop {
            let (offset, line) = self.lines.next()?;
            let (record, comment) = split_comment(line);
            let mentions = |word: &[u8]| comment.windows(word.len()).any(|part| part.eq_ignore_ascii_case(word));
            self.offset = offset;
            self.habits.semicolon_comment |= comment.starts_with(b";");
            self.habits.star_comment |= comment.starts_with(b"*");
            self.habits.multi_comment |= comment.windows(6).any(|part| part == b"#MULTI");
            self.habits.plx_comment |= comment.starts_with(b"#") && mentions(b"plx");
            if !record.is_empty() {
                return Some(record);
            }
        }
    }

    fn shape(&mut self, (name, vertex_count, polygon_count): (&[u8], u32, u32)) -> Result<Shape, String> {
        let is_detail_level = self.habits.multi_comment;
        let ended = |read, count, what| format!("the file ends after {read} of the {count} {what} of {}", quoted(name));

        let mut vertices = Vec::new();
        for read in 0..vertex_count {
            let record = self.record().ok_or_else(|| ended(read, vertex_count, "vertices"))?;
            self.habits.decimal_point |= text::words(record).take(3).any(|word| word.contains(&b'.'));
            vertices.push(vertex(record)?);
        }

        let (mut polygons, mut corners) = (Polygons::default(), Vec::new());
        for read in 0..polygon_count {
            let record = self.record().ok_or_else(|| ended(read, polygon_count, "polygons"))?;
            self.habits.named_descriptor |= record[0].is_ascii_alphabetic();
            let descriptor = polygon(record, vertex_count, &mut corners)?;
            polygons.push(&corners, descriptor.into());
        }
        Ok(Shape { name: text::name(name), vertices, polygons, is_detail_level })
    }
}

/// Every dialect's comment marks are accepted in all.
fn split_comment(line: &[u8]) -> (&[u8], &[u8]) {
    line.split_at(memchr::memchr3(b'#', b'*', b';', line).unwrap_or(line.len()))
}

fn header(record: &[u8]) -> Option<(&[u8], u32, u32)> {
    let mut words = text::words(record);
    Some((words.next()?, text::integer(words.next()?)?, text::integer(words.next()?)?))
}

fn vertex(record: &[u8]) -> Result<DVec3, String> {
    let mut numbers = text::words(record).map(|word| text::number(word).filter(|&value| (value as f32).is_finite()));
    let mut next = || {
        let expected = || format!("expected a vertex of three finite numbers, found {}", quoted(record));
        numbers.next().flatten().ok_or_else(expected)
    };
    Ok(DVec3::new(next()?, next()?, next()?))
}

/// Replaces `corners` and returns the descriptor.
fn polygon(record: &[u8], vertex_count: u32, corners: &mut Vec<u32>) -> Result<u16, String> {
    let mut words = text::words(record);
    let first = words.next().unwrap_or_default();
    let descriptor = descriptor::parse(first)
        .ok_or_else(|| format!("{} is not a surface descriptor, a 16-bit number such as 0x11FF", quoted(first)))?;
    let mut next = || {
        let expected = || format!("expected a descriptor, a count and that many indices, found {}", quoted(record));
        words.next().and_then(text::integer::<u32>).ok_or_else(expected)
    };
    corners.clear();
    for _ in 0..next()? {
        let index = next()?;
        if index >= vertex_count {
            return Err(format!("there is no vertex {index}: the mesh has {vertex_count}, counted from 0"));
        }
        corners.push(index);
    }
    Ok(descriptor)
}
