//! N3D's records, as they lie in the Jaguar's memory. Numbers are big-endian.

use rastrum_scene::retro::jaguar::{Face, Matrix, Shape};

use crate::base::cursor::Cursor;
use crate::base::error::Error;

/// A file's bytes at their addresses.
#[derive(Clone, Copy)]
pub(super) struct Memory<'a> {
    pub file: Cursor<'a>,
    pub load_address: u32,
}

/// An object's counts and the addresses of its lists.
pub(super) struct Header {
    counts: [u16; 3],
    pub lists: [u32; 3],
}

/// An object in a hierarchy. Each address may be 0.
pub(super) struct Node {
    pub header: u32,
    pub matrix: Matrix,
    pub sibling: u32,
    pub child: u32,
    pub animation: u32,
}

pub(super) fn word(at: &mut Cursor) -> Result<u16, Error> {
    at.array().map(u16::from_be_bytes)
}

pub(super) fn long(at: &mut Cursor) -> Result<u32, Error> {
    at.array().map(u32::from_be_bytes)
}

fn triple(at: &mut Cursor) -> Result<[i16; 3], Error> {
    Ok(at.several(word)?.map(u16::cast_signed))
}

fn matrix(at: &mut Cursor) -> Result<Matrix, Error> {
    Ok(Matrix { axes: at.several(triple)?, position: triple(at)? })
}

impl<'a> Memory<'a> {
    pub fn at(&self, address: u32) -> Result<Cursor<'a>, Error> {
        let (first, length) = (self.load_address, self.file.rest().len());
        let place = address.checked_sub(first).and_then(|offset| self.file.after(offset as usize).ok());
        let cause =
            format_args!("a pointer to ${address:X} leads outside the model, whose {length} bytes start at ${first:X}");
        place.ok_or_else(|| self.file.fault(cause))
    }

    pub fn header(&self, address: u32) -> Result<Header, Error> {
        let mut at = self.at(address)?;
        let (start, counts, zero, lists) = (at, at.several(word)?, word(&mut at)?, at.several(long)?);
        if zero != 0 {
            return Err(start.fault("this is not a model's header, whose fourth word is 0"));
        }
        lists.iter().try_for_each(|&list| self.at(list).map(drop))?;
        Ok(Header { counts, lists })
    }

    pub fn shape(&self, Header { counts, lists }: &Header) -> Result<Shape, Error> {
        let [faces, vertices, materials] = counts.map(usize::from);
        let faces = self.at(lists[0])?.list(faces, |at| {
            let (start, normal, [offset, corners, material]) = (*at, triple(at)?, at.several(word)?);
            let corners = at.list(usize::from(corners & 0xFF), |at| {
                let vertex = word(at)?;
                Ok((at.check_index(vertex, vertices, "vertex")?, at.array()?.map(i32::from)))
            })?;
            Ok(Face {
                normal,
                offset: offset.cast_signed(),
                material: start.check_index(material, materials, "material")?,
                corners,
            })
        })?;
        Ok(Shape { faces, vertices: self.at(lists[1])?.list(vertices, |at| at.several(triple))? })
    }

    /// Each material's colour, and the address of its bitmap or 0.
    pub fn materials(&self, header: &Header) -> Result<Vec<(u16, u32)>, Error> {
        self.at(header.lists[2])?.list(header.counts[2].into(), |at| Ok((at.several::<_, 2>(word)?[0], long(at)?)))
    }

    /// A bitmap's width and height, and the address of its pixels.
    pub fn bitmap(&self, address: u32) -> Result<([u32; 2], u32), Error> {
        let mut at = self.at(address)?;
        Ok((at.several(word)?.map(u32::from), at.several::<_, 2>(long)?[1]))
    }

    pub fn node(&self, address: u32) -> Result<Node, Error> {
        let mut at = self.at(address)?;
        let (header, matrix, [sibling, child, animation]) = (long(&mut at)?, matrix(&mut at)?, at.several(long)?);
        Ok(Node { header, matrix, sibling, child, animation })
    }

    /// An animation's frames a second, and its matrices. Other kinds were declared, but nothing wrote them.
    pub fn frames(&self, address: u32) -> Result<(f64, Vec<Matrix>), Error> {
        let mut at = self.at(address)?;
        let [kind, _, count, rate, _, _] = at.several(word)?;
        // The rate counts 256ths of a frame in a 300th of a second.
        Ok((f64::from(rate.max(1)) * 300.0 / 256.0, at.list(if kind == 1 { count.into() } else { 0 }, matrix)?))
    }
}
