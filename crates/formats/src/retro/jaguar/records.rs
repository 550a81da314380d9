//! N3D's records, as they lie in the Jaguar's memory.
//!
//! Numbers are big-endian: a word has 16 bits and a long has 32. Pointers are absolute addresses, and 0 is null.

use rastrum_scene::retro::jaguar::{Face, Matrix, Shape};

use crate::base::cursor::Cursor;
use crate::base::error::Error;

/// The type of animation that has a matrix for each frame. Others were declared, but nothing wrote them.
const FRAME_ANIMATION: u16 = 1;

/// A file's bytes at the addresses that they were linked for.
#[derive(Clone, Copy)]
pub(super) struct LoadedFile<'a> {
    pub file: Cursor<'a>,
    /// The address of the file's first byte.
    pub load_address: u32,
}

/// An object's header: the lengths and addresses of its three lists.
pub(super) struct Header {
    faces: List,
    vertices: List,
    pub materials: List,
}

/// An array of records.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct List {
    address: u32,
    count: usize,
}

pub(super) struct MaterialRecord {
    /// In CRY.
    pub color: u16,
    /// The address of the texture's [`BitmapRecord`].
    pub bitmap: Option<u32>,
}

pub(super) struct BitmapRecord {
    pub width: u32,
    pub height: u32,
    /// The address of the pixels.
    pub pixels: u32,
}

/// An object in a hierarchy. All but its matrix are addresses.
pub(super) struct NodeRecord {
    pub header: Option<u32>,
    /// From the node's space to its parent's.
    pub matrix: Matrix,
    pub next_sibling: Option<u32>,
    pub first_child: Option<u32>,
    pub animation: Option<u32>,
}

pub(super) struct AnimationRecord {
    pub frames_per_second: f64,
    /// Each replaces the node's matrix in turn.
    pub frames: Vec<Matrix>,
}

impl<'a> LoadedFile<'a> {
    /// A cursor at `address`, which must lie in the file.
    pub fn at(&self, address: u32) -> Result<Cursor<'a>, Error> {
        let start = self.load_address;
        let cursor = address.checked_sub(start).and_then(|offset| self.file.after(offset as usize).ok());
        cursor.ok_or_else(|| {
            let length = self.file.rest().len();
            self.file.fault(format_args!(
                "a pointer to ${address:X} leads outside the model, whose {length} bytes start at ${start:X}"
            ))
        })
    }

    /// The long at `address`.
    pub fn pointer(&self, address: u32) -> Result<u32, Error> {
        read_long(&mut self.at(address)?)
    }

    /// The header at `address`, checked as far as its own fields allow.
    pub fn header(&self, address: u32) -> Result<Header, Error> {
        let start = self.at(address)?;
        let mut cursor = start;
        let [face_count, vertex_count, material_count, reserved] = cursor.several(read_word)?;
        let [faces, vertices, materials] = cursor.several(read_long)?;
        if reserved != 0 {
            return Err(start.fault("this is not a model's header, whose fourth word is 0"));
        }
        let list = |address: u32, count: u16| self.at(address).map(|_| List { address, count: count.into() });
        Ok(Header {
            faces: list(faces, face_count)?,
            vertices: list(vertices, vertex_count)?,
            materials: list(materials, material_count)?,
        })
    }

    /// An object's faces and vertices. The faces index the object's own list of materials.
    pub fn shape(&self, header: &Header) -> Result<Shape, Error> {
        let faces = self.read_list(header.faces, |cursor| read_face(cursor, header))?;
        let vertices = self.read_list(header.vertices, |cursor| cursor.several(read_vector))?;
        Ok(Shape { faces, vertices })
    }

    pub fn materials(&self, header: &Header) -> Result<Vec<MaterialRecord>, Error> {
        self.read_list(header.materials, |cursor| {
            let [color, _flags] = cursor.several(read_word)?;
            Ok(MaterialRecord { color, bitmap: read_nullable_pointer(cursor)? })
        })
    }

    pub fn bitmap(&self, address: u32) -> Result<BitmapRecord, Error> {
        let mut cursor = self.at(address)?;
        let [width, height] = cursor.several(read_word)?.map(u32::from);
        let [_blitter_flags, pixels] = cursor.several(read_long)?;
        Ok(BitmapRecord { width, height, pixels })
    }

    pub fn node(&self, address: u32) -> Result<NodeRecord, Error> {
        let cursor = &mut self.at(address)?;
        Ok(NodeRecord {
            header: read_nullable_pointer(cursor)?,
            matrix: read_matrix(cursor)?,
            next_sibling: read_nullable_pointer(cursor)?,
            first_child: read_nullable_pointer(cursor)?,
            animation: read_nullable_pointer(cursor)?,
        })
    }

    /// The animation at `address`. One of an unknown type has no frames.
    pub fn animation(&self, address: u32) -> Result<AnimationRecord, Error> {
        let mut cursor = self.at(address)?;
        let [kind, _reserved, frame_count, rate] = cursor.several(read_word)?;
        let _current_frame: [u16; 2] = cursor.several(read_word)?;
        let frames = if kind == FRAME_ANIMATION { cursor.list(frame_count.into(), read_matrix)? } else { Vec::new() };
        // The rate counts 256ths of a frame in a 300th of a second.
        Ok(AnimationRecord { frames_per_second: f64::from(rate.max(1)) * 300.0 / 256.0, frames })
    }

    fn read_list<T>(
        &self,
        list: List,
        read_item: impl FnMut(&mut Cursor<'a>) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        self.at(list.address)?.list(list.count, read_item)
    }
}

fn read_face(cursor: &mut Cursor, header: &Header) -> Result<Face, Error> {
    let start = *cursor;
    let normal = read_vector(cursor)?;
    let [offset, corner_count, material] = cursor.several(read_word)?;
    // The library reads only the low byte of the count.
    let corners = cursor.list(usize::from(corner_count & 0xFF), |cursor| {
        let vertex = read_word(cursor)?;
        let vertex = cursor.check_index(vertex, header.vertices.count, "vertex")?;
        let uv = cursor.array()?.map(i32::from);
        Ok((vertex, uv))
    })?;
    let material = start.check_index(material, header.materials.count, "material")?;
    Ok(Face { normal, offset: offset.cast_signed(), material, corners })
}

fn read_matrix(cursor: &mut Cursor) -> Result<Matrix, Error> {
    Ok(Matrix { axes: cursor.several(read_vector)?, position: read_vector(cursor)? })
}

fn read_vector(cursor: &mut Cursor) -> Result<[i16; 3], Error> {
    Ok(cursor.several(read_word)?.map(u16::cast_signed))
}

fn read_nullable_pointer(cursor: &mut Cursor) -> Result<Option<u32>, Error> {
    let address = read_long(cursor)?;
    Ok((address != 0).then_some(address))
}

pub(super) fn read_word(cursor: &mut Cursor) -> Result<u16, Error> {
    cursor.array().map(u16::from_be_bytes)
}

pub(super) fn read_long(cursor: &mut Cursor) -> Result<u32, Error> {
    cursor.array().map(u32::from_be_bytes)
}
