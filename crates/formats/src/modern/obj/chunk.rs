//! Parsing a stretch of an OBJ file without knowing what came before it.

use std::ops::Range;

use glam::{DVec3, Vec2, Vec3};

use super::scanner::{Scanner, statement_end};
use crate::base::error::quoted;
use crate::base::text;

/// Small enough to share a file of a megabyte among threads, and the same for any number of them.
const CHUNK_BYTES: usize = 1 << 18;
/// Further kinds of complaint about one chunk would only repeat that it is not OBJ.
const MOST_NOTES: usize = 16;

/// Cuts `text` between statements.
pub(super) fn split(text: &[u8]) -> Vec<Range<usize>> {
    let after =
        |start: usize| (start < text.len()).then(|| start..statement_end(text, text.len().min(start + CHUNK_BYTES)));
    std::iter::successors(after(0), |previous| after(previous.end)).collect()
}

/// The statements of a stretch of text. Offsets count from the start of the file, unless they say otherwise.
#[derive(Default)]
pub(super) struct Chunk {
    pub start: usize,
    pub attributes: Attributes,
    /// How many positions, texture coordinates and normals earlier chunks hold. Set once they are all parsed.
    pub bases: [usize; 3],
    /// The position, texture coordinate and normal of every corner.
    pub corners: Vec<[Reference; 3]>,
    pub elements: Vec<Element>,
    /// Each with the number of elements that precede it.
    pub changes: Vec<(usize, Change)>,
    pub notes: Vec<Note>,
}

/// What corners refer to.
#[derive(Default)]
pub(super) struct Attributes {
    pub positions: Vec<DVec3>,
    /// For the positions up to the last that has one; NaN for those that have none.
    pub colors: Vec<Vec3>,
    /// With v already running down the image.
    pub uvs: Vec<Vec2>,
    pub normals: Vec<Vec3>,
    /// The index and offset of each position that could not be read, and is NaN instead.
    pub unreadable: Vec<(usize, usize)>,
}

/// A face, a segment of a line, or a point.
#[derive(Clone, Copy)]
pub(super) struct Element {
    /// Where its corners end.
    pub end: u32,
    /// Where its statement starts, from the start of the chunk.
    pub offset: u32,
}

/// A statement that bears on the elements after it.
pub(super) enum Change {
    Object(String),
    Group(String),
    Material(String),
    Library(String),
    /// Zero is off.
    Smoothing(u32),
}

/// A warning, at the first place it applies.
pub(super) struct Note {
    pub offset: usize,
    pub cause: String,
    pub times: usize,
}

/// An error, at an offset.
pub(super) struct Fault {
    pub offset: usize,
    pub cause: String,
}

/// An index as far as a chunk can know it: none (zero), one counted from 1 in the file, or, with the top bit set, one
/// counted from the chunk's own first entry, plus a bias since it may lie before that.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Reference(u32);

impl Reference {
    pub const NONE: Self = Self(0);
    const RELATIVE: u32 = 1 << 31;
    const BIAS: usize = 1 << 30;
    const OUT_OF_RANGE: Self = Self(Self::RELATIVE - 1);

    pub fn absolute(from_one: u32) -> Self {
        Self(from_one.min(Self::OUT_OF_RANGE.0))
    }

    /// Reads an index, given how many entries the chunk has so far for a negative one to count back from.
    #[inline(always)]
    fn scan(scanner: &mut Scanner, count: usize) -> Self {
        if !scanner.take(b'-') {
            return Self::absolute(scanner.digits());
        }
        match scanner.digits() as usize {
            back @ 1..=Self::BIAS => Self(Self::RELATIVE | (count + Self::BIAS - back) as u32),
            _ => Self::OUT_OF_RANGE,
        }
    }

    /// The index from 0 in the whole file. None, and one before the start, wrap round and so are out of any range.
    #[inline]
    pub fn resolve(self, base: usize) -> usize {
        let value = (self.0 & !Self::RELATIVE) as usize;
        if self.0 & Self::RELATIVE == 0 { value.wrapping_sub(1) } else { (base + value).wrapping_sub(Self::BIAS) }
    }
}

fn emptied<T>(list: &mut Vec<T>) -> Vec<T> {
    let mut exact = Vec::with_capacity(list.len());
    exact.append(list);
    exact
}

impl Chunk {
    /// The long lists grow in `chunk`, which is kept for the next stretch, and are copied out at their exact lengths.
    pub fn parse(chunk: &mut Self, text: &[u8], range: Range<usize>) -> Result<Self, Fault> {
        chunk.start = range.start;
        let outcome = chunk.statements(text, range);
        let Self { attributes: Attributes { positions, colors, uvs, normals, unreadable }, .. } = chunk;
        let parsed = Self {
            attributes: Attributes {
                positions: emptied(positions),
                colors: emptied(colors),
                uvs: emptied(uvs),
                normals: emptied(normals),
                unreadable: emptied(unreadable),
            },
            corners: emptied(&mut chunk.corners),
            elements: emptied(&mut chunk.elements),
            changes: emptied(&mut chunk.changes),
            notes: emptied(&mut chunk.notes),
            ..*chunk
        };
        outcome.map(|()| parsed)
    }

    fn statements(&mut self, text: &[u8], range: Range<usize>) -> Result<(), Fault> {
        let mut scanner = Scanner { rest: &text[range.clone()] };
        while scanner.next_statement() {
            let offset = range.end - scanner.rest.len();
            match scanner.word() {
                b"v" | b"V" => self.position(&mut scanner, offset),
                b"vt" | b"VT" => self.uv(&mut scanner, offset),
                b"vn" | b"VN" => self.normal(&mut scanner, offset),
                b"f" | b"F" | b"fo" => self.face(&mut scanner, offset)?,
                b"l" | b"L" => self.strip(&mut scanner, offset, 2)?,
                b"p" | b"P" => self.strip(&mut scanner, offset, 1)?,
                keyword => self.other(keyword, scanner.remainder(), offset),
            }
        }
        Ok(())
    }

    /// `x y z`, then a weight that only curves use, or `r g b`.
    fn position(&mut self, scanner: &mut Scanner, offset: usize) {
        let mut values = [0.0; 6];
        let count = scanner.numbers(&mut values);
        let index = self.attributes.positions.len();
        let mut position = DVec3::from_slice(&values);
        if count < 3 {
            position = DVec3::NAN;
            self.attributes.unreadable.push((index, offset));
            self.note(offset, "ignored a vertex that is not three numbers");
        } else if !position.as_vec3().is_finite() {
            position = DVec3::NAN;
            self.note(offset, "a vertex is infinite, too large or not a number; what touches it is not drawn");
        }
        self.attributes.positions.push(position);
        if count == 6 {
            self.attributes.colors.resize(index, Vec3::NAN);
            self.attributes.colors.push(DVec3::from_slice(&values[3..]).as_vec3());
        }
    }

    fn uv(&mut self, scanner: &mut Scanner, offset: usize) {
        let mut values = [0.0; 2];
        let count = scanner.numbers(&mut values);
        let mut uv = Vec2::new(values[0] as f32, (1.0 - values[1]) as f32);
        if count == 0 || !uv.is_finite() {
            uv = Vec2::ZERO;
            self.note(offset, "ignored a texture coordinate that is not finite numbers");
        }
        self.attributes.uvs.push(uv);
    }

    fn normal(&mut self, scanner: &mut Scanner, offset: usize) {
        let mut values = [0.0; 3];
        let count = scanner.numbers(&mut values);
        let mut normal = DVec3::from(values).as_vec3();
        if count < 3 || !normal.is_finite() {
            normal = Vec3::ZERO;
            self.note(offset, "ignored a normal that is not three finite numbers");
        }
        self.attributes.normals.push(normal);
    }

    fn face(&mut self, scanner: &mut Scanner, offset: usize) -> Result<(), Fault> {
        let first = self.corners.len();
        self.scan_corners(scanner, offset)?;
        if self.corners.len() < first + 3 {
            self.note(offset, "a face has fewer than three corners");
        }
        if self.corners.len() > first {
            self.end_element(offset);
        }
        Ok(())
    }

    /// An element for every `size` corners in a row: the segments of a line, or points.
    fn strip(&mut self, scanner: &mut Scanner, offset: usize, size: usize) -> Result<(), Fault> {
        let first = self.corners.len();
        self.scan_corners(scanner, offset)?;
        for corners in self.corners.split_off(first).windows(size) {
            self.corners.extend_from_slice(corners);
            self.end_element(offset);
        }
        Ok(())
    }

    /// Any mixture of `v`, `v/vt`, `v//vn` and `v/vt/vn`.
    #[inline]
    fn scan_corners(&mut self, shared: &mut Scanner, offset: usize) -> Result<(), Fault> {
        // A copy stays in registers.
        let scanner = &mut { *shared };
        let Attributes { positions, uvs, normals, .. } = &self.attributes;
        while scanner.next_word() {
            let word = scanner.rest;
            scanner.take(b'+');
            let position = Reference::scan(scanner, positions.len());
            let uv = if scanner.take(b'/') { Reference::scan(scanner, uvs.len()) } else { Reference::NONE };
            let normal = if scanner.take(b'/') { Reference::scan(scanner, normals.len()) } else { Reference::NONE };
            if position == Reference::NONE || !matches!(scanner.rest, [] | [..=b' ' | b'#' | b'\\', ..]) {
                let found = quoted(text::words(word).next().unwrap_or_default());
                let cause = format!("{found} is not a corner: expected v, v/vt, v//vn or v/vt/vn, counted from 1");
                return Err(Fault { offset, cause });
            }
            self.corners.push([position, uv, normal]);
        }
        *shared = *scanner;
        Ok(())
    }

    pub fn end_element(&mut self, offset: usize) {
        self.elements.push(Element { end: self.corners.len() as u32, offset: (offset - self.start) as u32 });
    }

    /// The corners of the element at `index`.
    pub fn corners_of(&self, index: usize) -> &[[Reference; 3]] {
        let start = index.checked_sub(1).map_or(0, |previous| self.elements[previous].end);
        &self.corners[start as usize..self.elements[index].end as usize]
    }

    fn other(&mut self, keyword: &[u8], value: String, offset: usize) {
        let change = match &keyword.to_ascii_lowercase()[..] {
            b"o" => Change::Object(value),
            b"g" => Change::Group(value),
            b"usemtl" => Change::Material(value),
            b"mtllib" => Change::Library(value),
            b"s" => Change::Smoothing(value.parse().unwrap_or(value.eq_ignore_ascii_case("on").into())),
            b"curv" | b"curv2" | b"surf" => {
                return self.note(offset, "free-form curves and surfaces are not drawn; export them as polygons");
            }
            // The trimmings of those, and hints to other renderers.
            b"vp" | b"cstype" | b"deg" | b"bmat" | b"step" | b"parm" | b"trim" | b"hole" | b"scrv" | b"sp" | b"end"
            | b"con" | b"mg" | b"ctech" | b"stech" | b"bevel" | b"c_interp" | b"d_interp" | b"lod" | b"maplib"
            | b"usemap" | b"shadow_obj" | b"trace_obj" => return,
            _ if self.notes.len() >= MOST_NOTES => return,
            _ => return self.note(offset, &format!("ignored the unknown statement {}", quoted(keyword))),
        };
        self.changes.push((self.elements.len(), change));
    }

    fn note(&mut self, offset: usize, cause: &str) {
        match self.notes.iter_mut().find(|note| note.cause == cause) {
            Some(note) => note.times += 1,
            None => self.notes.push(Note { offset, cause: cause.to_owned(), times: 1 }),
        }
    }
}

impl Attributes {
    /// Moves every chunk's attributes into one list, and tells each chunk where its own begin.
    pub fn collect(chunks: &mut [Chunk]) -> Self {
        let total = |count: fn(&Self) -> usize| chunks.iter().map(|chunk| count(&chunk.attributes)).sum();
        let mut all = Self {
            positions: Vec::with_capacity(total(|own| own.positions.len())),
            uvs: Vec::with_capacity(total(|own| own.uvs.len())),
            normals: Vec::with_capacity(total(|own| own.normals.len())),
            ..Self::default()
        };
        for chunk in chunks {
            let (own, base) = (std::mem::take(&mut chunk.attributes), all.positions.len());
            chunk.bases = [base, all.uvs.len(), all.normals.len()];
            if !own.colors.is_empty() {
                all.colors.resize(base, Vec3::NAN);
                all.colors.extend(own.colors);
            }
            all.unreadable.extend(own.unreadable.iter().map(|&(index, offset)| (base + index, offset)));
            all.positions.extend(own.positions);
            all.uvs.extend(own.uvs);
            all.normals.extend(own.normals);
        }
        // Most programs write colours from 0 to 1, and overshoot a little; some write them from 0 to 255.
        if all.colors.iter().any(|color| color.is_finite() && color.max_element() > 2.0) {
            all.colors.iter_mut().for_each(|color| *color /= 255.0);
        }
        all
    }
}
