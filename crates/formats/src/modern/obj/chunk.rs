//! The parsed statements of one stretch of an OBJ file.
//!
//! A chunk is parsed without knowing what came before it. So its negative indices are resolved later, and statements
//! that set state, such as `usemtl`, are only recorded. Offsets count bytes from the start of the file unless they say
//! otherwise.

use std::mem;

use super::attributes::{Attributes, Corner, Counts, Index};

#[derive(Default)]
pub(super) struct Chunk {
    /// The offset of its text.
    pub start: usize,
    /// Emptied by [`Chunk::merge_attributes`].
    pub attributes: Attributes,
    /// How many attributes the chunks before it hold. Set by [`Chunk::merge_attributes`].
    pub base: Counts,
    /// The corners of all its elements, in order.
    pub corners: Vec<Corner>,
    pub elements: Vec<Element>,
    pub changes: Vec<StateChange>,
    pub notes: Vec<Note>,
}

/// A face, a segment of a line, or a point.
#[derive(Clone, Copy)]
pub(super) struct Element {
    /// Where its corners end in [`Chunk::corners`].
    corners_end: u32,
    /// Where its statement starts, from the start of the chunk.
    offset: u32,
}

/// A statement that bears on the elements after it.
pub(super) struct StateChange {
    /// How many of the chunk's elements come before it.
    pub elements_before: usize,
    pub setting: Setting,
}

pub(super) enum Setting {
    /// `o`
    Object(String),
    /// `g`
    Group(String),
    /// `usemtl`
    Material(String),
    /// `mtllib`
    Library(String),
    /// `s`, where zero is off.
    SmoothingGroup(u32),
}

/// A warning, at the first offset where it applies.
pub(super) struct Note {
    pub offset: usize,
    pub cause: String,
    pub times: usize,
}

/// An error whose line has not been worked out yet.
pub(super) struct Fault {
    pub offset: usize,
    pub cause: String,
}

impl Chunk {
    /// A point at every position of the file, with the normal of the same number if they pair up.
    pub fn point_cloud(attributes: &Attributes) -> Self {
        let has_normals = attributes.normals.len() == attributes.positions.len();
        let mut chunk = Self::default();
        for position in (1..=attributes.positions.len() as u32).map(Index::absolute) {
            let normal = if has_normals { position } else { Index::NONE };
            chunk.corners.push(Corner { position, uv: Index::NONE, normal });
            chunk.end_element(0);
        }
        chunk
    }

    /// Moves every chunk's attributes into one set of lists, and records in each chunk where its own begin.
    pub fn merge_attributes(chunks: &mut [Self]) -> Attributes {
        let mut merged = Attributes::with_room_for(chunks.iter().map(|chunk| &chunk.attributes));
        for chunk in chunks {
            chunk.base = merged.counts();
            merged.append(mem::take(&mut chunk.attributes));
        }
        merged.normalize_colors();
        merged
    }

    /// Makes an element of the corners that have been added since the last. Its statement is at `offset`.
    #[inline]
    pub fn end_element(&mut self, offset: usize) {
        self.elements.push(Element { corners_end: self.corners.len() as u32, offset: (offset - self.start) as u32 });
    }

    #[inline]
    pub fn corners_of(&self, element: usize) -> &[Corner] {
        let start = element.checked_sub(1).map_or(0, |previous| self.elements[previous].corners_end);
        &self.corners[start as usize..self.elements[element].corners_end as usize]
    }

    /// The offset of the statement that made `element`.
    pub fn offset_of(&self, element: usize) -> usize {
        self.start + self.elements[element].offset as usize
    }

    /// Records a warning, or counts a repeat of one.
    pub fn note(&mut self, offset: usize, cause: &str) {
        match self.notes.iter_mut().find(|note| note.cause == cause) {
            Some(note) => note.times += 1,
            None => self.notes.push(Note { offset, cause: cause.to_owned(), times: 1 }),
        }
    }

    /// Moves the contents into a chunk whose lists have no spare capacity. This one keeps its capacity, for reuse.
    pub fn take_exact(&mut self) -> Self {
        fn take<T>(list: &mut Vec<T>) -> Vec<T> {
            let mut exact = Vec::with_capacity(list.len());
            exact.append(list);
            exact
        }
        Self {
            start: self.start,
            attributes: Attributes {
                positions: take(&mut self.attributes.positions),
                colors: take(&mut self.attributes.colors),
                polypaint: mem::take(&mut self.attributes.polypaint),
                uvs: take(&mut self.attributes.uvs),
                normals: take(&mut self.attributes.normals),
                unreadable: take(&mut self.attributes.unreadable),
            },
            base: self.base,
            corners: take(&mut self.corners),
            elements: take(&mut self.elements),
            changes: take(&mut self.changes),
            notes: take(&mut self.notes),
        }
    }
}
