//! LightWave's first object format, LWOB, as 3DSCONV read it.
//!
//! It is an IFF file: numbers are big-endian, and chunks and names are padded to an even length. The axes and the
//! winding are kept as they are.

use glam::{DVec2, DVec3};
use rastrum_formats::jaguar::{Corner, Draft, DraftMaterial, Part};
use rastrum_formats::{Cursor, Error};

use super::fields::read_name;

/// `FORM`, a length, and `LWOB`.
const FILE_HEADER_BYTES: usize = 12;
const POINT_BYTES: usize = 12;
/// A polygon with more corners than this is cut into a fan of triangles.
const MAX_CORNERS: usize = 7;

pub(super) fn has_signature(bytes: &[u8]) -> bool {
    bytes.starts_with(b"FORM") && bytes.get(8..FILE_HEADER_BYTES) == Some(b"LWOB")
}

/// Reads the file called `file` as one part, with its coordinates multiplied by `scale`.
pub(super) fn read(file: &str, bytes: &[u8], scale: f64) -> Result<Draft, Error> {
    let mut form = Cursor::new(file, bytes).after(FILE_HEADER_BYTES)?;
    let mut materials = Vec::new();
    let mut part = Part::named("Default".to_owned());
    let mut polygon_lists = Vec::new();
    while !form.rest().is_empty() {
        let Chunk { tag, mut body } = read_chunk(&mut form)?;
        match &tag {
            b"SRFS" => {
                while !body.rest().is_empty() {
                    materials.push(DraftMaterial::grey(read_padded_name(&mut body)?));
                }
            }
            b"SURF" => apply_surface(body, &mut materials)?,
            b"PNTS" => part.points = body.list(body.rest().len() / POINT_BYTES, |body| read_point(body, scale))?,
            b"POLS" => polygon_lists.push(body),
            _ => {}
        }
    }
    // Polygons come last, as they may precede the points and surfaces that they name.
    for mut list in polygon_lists {
        while !list.rest().is_empty() {
            add_polygon(&mut part, &mut list, materials.len())?;
        }
    }
    Ok(Draft { materials, parts: vec![part], root: 0 })
}

fn read_point(cursor: &mut Cursor, scale: f64) -> Result<DVec3, Error> {
    let coordinates = cursor.several(|cursor| cursor.array().map(f32::from_be_bytes))?;
    // The original divides by the reciprocal, which rounds differently from multiplying.
    Ok(DVec3::from(coordinates.map(f64::from)) / (1.0 / scale))
}

/// Gives a surface's colour to the material of the same name.
fn apply_surface(mut surface: Cursor, materials: &mut [DraftMaterial]) -> Result<(), Error> {
    let name = read_padded_name(&mut surface)?;
    let Some(material) = materials.iter_mut().find(|material| material.name == name) else { return Ok(()) };
    while let Ok(mut attribute) = read_subchunk(&mut surface) {
        if &attribute.tag == b"COLR" {
            material.color = attribute.body.array()?;
        }
    }
    Ok(())
}

/// Reads a count, that many point indices, and the number of a surface, counted from 1.
fn add_polygon(part: &mut Part, list: &mut Cursor, material_count: usize) -> Result<(), Error> {
    let start = *list;
    let corner_count = read_u16(list)?;
    let corners = list.list(corner_count.into(), |list| {
        let point = start.check_index(read_u16(list)?, part.points.len(), "point")?;
        Ok(Corner { point: point as usize, uv: DVec2::ZERO })
    })?;
    let surface = i32::from(read_u16(list)?.cast_signed());
    if surface < 0 {
        // The polygon has detail polygons, which follow their count and are read like any others.
        let _detail_count = read_u16(list)?;
    }
    let material = start.check_index(surface.abs() - 1, material_count, "surface")? as usize;

    if corners.len() <= MAX_CORNERS {
        part.add_face(corners, material);
    } else {
        for edge in corners[1..].windows(2) {
            part.add_face(vec![corners[0], edge[0], edge[1]], material);
        }
    }
    Ok(())
}

struct Chunk<'a> {
    tag: [u8; 4],
    body: Cursor<'a>,
}

fn read_chunk<'a>(cursor: &mut Cursor<'a>) -> Result<Chunk<'a>, Error> {
    let tag = cursor.array()?;
    let length = u32::from_be_bytes(cursor.array()?);
    Ok(Chunk { tag, body: read_body(cursor, length as usize)? })
}

/// A chunk inside a surface, whose length has only 16 bits.
fn read_subchunk<'a>(cursor: &mut Cursor<'a>) -> Result<Chunk<'a>, Error> {
    let tag = cursor.array()?;
    let length = read_u16(cursor)?;
    Ok(Chunk { tag, body: read_body(cursor, length.into())? })
}

fn read_body<'a>(cursor: &mut Cursor<'a>, length: usize) -> Result<Cursor<'a>, Error> {
    let body = cursor.part(length)?;
    skip_padding(cursor, length)?;
    Ok(body)
}

fn read_padded_name(cursor: &mut Cursor) -> Result<String, Error> {
    let name = read_name(cursor)?;
    skip_padding(cursor, name.chars().count() + 1)?;
    Ok(name)
}

/// Skips the byte that follows a field of odd `length`. It may be missing at the end of the data.
fn skip_padding(cursor: &mut Cursor, length: usize) -> Result<(), Error> {
    if !length.is_multiple_of(2) && !cursor.rest().is_empty() {
        cursor.bytes(1)?;
    }
    Ok(())
}

fn read_u16(cursor: &mut Cursor) -> Result<u16, Error> {
    cursor.array().map(u16::from_be_bytes)
}
