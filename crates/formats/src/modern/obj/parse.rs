//! Cutting an OBJ file's text into stretches, and parsing each into a [`Chunk`].
//!
//! Every statement's parser takes `offset`, where the statement starts in the file, for its messages.

use std::ops::Range;

use glam::{DVec3, Vec2, Vec3};

use super::attributes::{Corner, Index, UnreadablePosition};
use super::chunk::{Chunk, Fault, Setting, StateChange};
use super::scanner::{Scanner, statement_end};
use crate::base::error::quoted;
use crate::base::text;

/// Small enough to share a file of a megabyte among threads. It is fixed, so that the result is the same for any
/// number of them.
const CHUNK_BYTES: usize = 1 << 18;
/// Further kinds of warning about one chunk would only repeat that it is not OBJ.
const MAX_NOTES: usize = 16;

/// Cuts `text` between statements, into stretches of about [`CHUNK_BYTES`].
pub(super) fn split(text: &[u8]) -> Vec<Range<usize>> {
    let mut ranges = Vec::new();
    let mut start = 0;
    while start < text.len() {
        let end = statement_end(text, text.len().min(start + CHUNK_BYTES));
        ranges.push(start..end);
        start = end;
    }
    ranges
}

/// Parses `text[range]`. The lists grow in `scratch`, which a thread keeps from one stretch to the next, and are copied
/// out at their exact lengths.
pub(super) fn chunk(scratch: &mut Chunk, text: &[u8], range: Range<usize>) -> Result<Chunk, Fault> {
    scratch.start = range.start;
    let outcome = statements(scratch, &text[range]);
    // Even after a fault, so that the scratch is left empty.
    let chunk = scratch.take_exact();
    outcome.map(|()| chunk)
}

fn statements(chunk: &mut Chunk, stretch: &[u8]) -> Result<(), Fault> {
    let end = chunk.start + stretch.len();
    let mut scanner = Scanner { rest: stretch };
    while scanner.next_statement() {
        let offset = end - scanner.rest.len();
        match scanner.word() {
            b"v" | b"V" => position(chunk, &mut scanner, offset),
            b"vt" | b"VT" => uv(chunk, &mut scanner, offset),
            b"vn" | b"VN" => normal(chunk, &mut scanner, offset),
            b"f" | b"F" | b"fo" => face(chunk, &mut scanner, offset)?,
            b"l" | b"L" => strip(chunk, &mut scanner, offset, 2)?,
            b"p" | b"P" => strip(chunk, &mut scanner, offset, 1)?,
            b"#MRGB" => polypaint(chunk, &mut scanner, offset),
            keyword => other(chunk, keyword, scanner.remainder(), offset),
        }
    }
    Ok(())
}

/// `v x y z`, then perhaps a weight that only curves use, or `r g b`.
fn position(chunk: &mut Chunk, scanner: &mut Scanner, offset: usize) {
    let mut values = [0.0; 6];
    let count = scanner.numbers(&mut values);
    let [x, y, z, red, green, blue] = values;
    let index = chunk.attributes.positions.len();
    let mut position = DVec3::new(x, y, z);
    if count < 3 {
        position = DVec3::NAN;
        chunk.attributes.unreadable.push(UnreadablePosition { index, offset });
        chunk.note(offset, "ignored a vertex that is not three numbers");
    } else if !position.as_vec3().is_finite() {
        position = DVec3::NAN;
        chunk.note(offset, "a vertex is infinite, too large or not a number; what touches it is not drawn");
    }
    chunk.attributes.positions.push(position);
    if count == values.len() {
        chunk.attributes.colors.resize(index, Vec3::NAN);
        chunk.attributes.colors.push(DVec3::new(red, green, blue).as_vec3());
    }
}

/// `vt u`, then perhaps `v`, which runs up the image where the scene's runs down.
fn uv(chunk: &mut Chunk, scanner: &mut Scanner, offset: usize) {
    let mut values = [0.0; 2];
    let count = scanner.numbers(&mut values);
    let [u, v] = values;
    let mut uv = Vec2::new(u as f32, (1.0 - v) as f32);
    if count == 0 || !uv.is_finite() {
        uv = Vec2::ZERO;
        chunk.note(offset, "ignored a texture coordinate that is not finite numbers");
    }
    chunk.attributes.uvs.push(uv);
}

/// `vn x y z`
fn normal(chunk: &mut Chunk, scanner: &mut Scanner, offset: usize) {
    let mut values = [0.0; 3];
    let count = scanner.numbers(&mut values);
    let mut normal = DVec3::from(values).as_vec3();
    if count < 3 || !normal.is_finite() {
        normal = Vec3::ZERO;
        chunk.note(offset, "ignored a normal that is not three finite numbers");
    }
    chunk.attributes.normals.push(normal);
}

/// `#MRGB`, then the colours of some vertices.
#[cold]
fn polypaint(chunk: &mut Chunk, scanner: &mut Scanner, offset: usize) {
    let (digits, rest) = scanner.rest.split_at(text::line_end(scanner.rest));
    scanner.rest = rest;
    let positions = chunk.attributes.positions.len();
    if chunk.attributes.polypaint.add_line(digits.trim_ascii(), positions).is_none() {
        chunk.note(offset, "ignored #MRGB colours that are not eight hexadecimal digits each");
    }
}

fn face(chunk: &mut Chunk, scanner: &mut Scanner, offset: usize) -> Result<(), Fault> {
    let first = chunk.corners.len();
    corners(chunk, scanner, offset)?;
    let count = chunk.corners.len() - first;
    if count < 3 {
        chunk.note(offset, "a face has fewer than three corners");
    }
    if count > 0 {
        chunk.end_element(offset);
    }
    Ok(())
}

/// Makes an element of every `size` consecutive corners: the segments of a line, or points.
fn strip(chunk: &mut Chunk, scanner: &mut Scanner, offset: usize, size: usize) -> Result<(), Fault> {
    let first = chunk.corners.len();
    corners(chunk, scanner, offset)?;
    for element in chunk.corners.split_off(first).windows(size) {
        chunk.corners.extend_from_slice(element);
        chunk.end_element(offset);
    }
    Ok(())
}

/// The rest of the statement, in any mixture of `v`, `v/vt`, `v//vn` and `v/vt/vn`.
#[inline]
fn corners(chunk: &mut Chunk, statement: &mut Scanner, offset: usize) -> Result<(), Fault> {
    // A copy stays in registers.
    let mut scanner = *statement;
    let counts = chunk.attributes.counts();
    while scanner.next_word() {
        let word = scanner.rest;
        scanner.take(b'+');
        let position = index(&mut scanner, counts.positions);
        let uv = if scanner.take(b'/') { index(&mut scanner, counts.uvs) } else { Index::NONE };
        let normal = if scanner.take(b'/') { index(&mut scanner, counts.normals) } else { Index::NONE };
        if position == Index::NONE || !scanner.is_at_word_end() {
            let found = quoted(text::words(word).next().unwrap_or_default());
            let cause = format!("{found} is not a corner: expected v, v/vt, v//vn or v/vt/vn, counted from 1");
            return Err(Fault { offset, cause });
        }
        chunk.corners.push(Corner { position, uv, normal });
    }
    *statement = scanner;
    Ok(())
}

/// An index into a list of which the chunk has `count` entries so far.
#[inline(always)]
fn index(scanner: &mut Scanner, count: usize) -> Index {
    if scanner.take(b'-') { Index::relative(scanner.digits(), count) } else { Index::absolute(scanner.digits()) }
}

/// A statement that is neither an attribute nor an element.
fn other(chunk: &mut Chunk, keyword: &[u8], value: String, offset: usize) {
    let setting = match keyword.to_ascii_lowercase().as_slice() {
        b"o" => Setting::Object(value),
        b"g" => Setting::Group(value),
        b"usemtl" => Setting::Material(value),
        b"mtllib" => Setting::Library(value),
        b"s" if value.eq_ignore_ascii_case("on") => Setting::SmoothingGroup(1),
        b"s" => Setting::SmoothingGroup(value.parse().unwrap_or(0)),
        b"curv" | b"curv2" | b"surf" => {
            chunk.note(offset, "free-form curves and surfaces are not drawn; export them as polygons");
            return;
        }
        // The parameters of free-form geometry, and hints to other renderers.
        b"vp" | b"cstype" | b"deg" | b"bmat" | b"step" | b"parm" | b"trim" | b"hole" | b"scrv" | b"sp" | b"end"
        | b"con" | b"mg" | b"ctech" | b"stech" | b"bevel" | b"c_interp" | b"d_interp" | b"lod" | b"maplib"
        | b"usemap" | b"shadow_obj" | b"trace_obj" => return,
        _ => {
            if chunk.notes.len() < MAX_NOTES {
                chunk.note(offset, &format!("ignored the unknown statement {}", quoted(keyword)));
            }
            return;
        }
    };
    chunk.changes.push(StateChange { elements_before: chunk.elements.len(), setting });
}
