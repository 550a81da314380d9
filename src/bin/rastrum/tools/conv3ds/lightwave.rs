//! LightWave's first object format, as 3DSCONV read it. Numbers are big-endian.

use glam::{DVec2, DVec3};
use rastrum_formats::jaguar::{Draft, DraftMaterial, Part};
use rastrum_formats::{Cursor, Error};

use super::studio;

/// Polygons of this many corners or more are cut into a fan.
const FANNED: usize = 8;

fn word(cursor: &mut Cursor) -> Result<u16, Error> {
    cursor.array().map(u16::from_be_bytes)
}

/// A name, padded to an even length.
fn name(cursor: &mut Cursor) -> Result<String, Error> {
    let name = studio::name(cursor)?;
    cursor.bytes(((name.chars().count() + 1) % 2).min(cursor.rest().len()))?;
    Ok(name)
}

/// The next chunk's tag and body. Those inside a surface have short lengths.
fn chunk<'a>(cursor: &mut Cursor<'a>, is_short: bool) -> Result<([u8; 4], Cursor<'a>), Error> {
    let tag = cursor.array()?;
    let length = if is_short { word(cursor)?.into() } else { u32::from_be_bytes(cursor.array()?) as usize };
    let body = cursor.part(length)?;
    cursor.bytes((length % 2).min(cursor.rest().len()))?;
    Ok((tag, body))
}

pub(super) fn read(file: &str, bytes: &[u8], scale: f64) -> Result<Draft, Error> {
    let mut form = Cursor::new(file, bytes).after(12)?;
    let (mut materials, mut part, mut polygons) =
        (Vec::new(), Part { name: "Default".into(), ..Part::default() }, Vec::new());
    while !form.rest().is_empty() {
        let (tag, mut body) = chunk(&mut form, false)?;
        match &tag {
            b"SRFS" => {
                while !body.rest().is_empty() {
                    materials.push(DraftMaterial { name: name(&mut body)?, color: [128; 3], map: None });
                }
            }
            b"PNTS" => {
                let point = |body: &mut Cursor| {
                    body.several(|body| Ok(f64::from(f32::from_be_bytes(body.array()?)) / (1.0 / scale)))
                };
                part.points = body.list(body.rest().len() / 12, |body| point(body).map(DVec3::from))?;
            }
            b"POLS" => polygons.push(body),
            b"SURF" => color_surface(body, &mut materials)?,
            _ => {}
        }
    }
    polygons.into_iter().try_for_each(|list| add_polygons(list, materials.len(), &mut part))?;
    Ok(Draft { materials, parts: vec![part], root: 0 })
}

fn color_surface(mut body: Cursor, materials: &mut [DraftMaterial]) -> Result<(), Error> {
    let name = name(&mut body)?;
    while let Ok((tag, mut value)) = chunk(&mut body, true) {
        if let Some(material) = materials.iter_mut().find(|material| material.name == name).filter(|_| tag == *b"COLR")
        {
            material.color = value.array()?;
        }
    }
    Ok(())
}

fn add_polygons(mut list: Cursor, materials: usize, part: &mut Part) -> Result<(), Error> {
    while !list.rest().is_empty() {
        let (at, count) = (list, word(&mut list)?);
        let corner =
            |list: &mut Cursor| Ok((at.check_index(word(list)?, part.points.len(), "point")? as usize, DVec2::ZERO));
        let corners = list.list(count.into(), corner)?;
        // A negative surface has details, which follow their count like any other polygons.
        let surface = i32::from(word(&mut list)?.cast_signed());
        list.bytes(if surface < 0 { 2 } else { 0 })?;
        let material = at.check_index(surface.abs() - 1, materials, "surface")? as usize;
        if corners.len() < FANNED {
            part.add_face(corners, material);
        } else {
            corners[1..].windows(2).for_each(|pair| part.add_face(vec![corners[0], pair[0], pair[1]], material));
        }
    }
    Ok(())
}
