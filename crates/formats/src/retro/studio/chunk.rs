//! 3D Studio's chunks, and the fields that many of them have. A chunk is an id, a length, fields, and more chunks.

use glam::{DVec3, Vec3};
use rastrum_scene::from_rgb;

use super::id;
use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::model::z_up;

/// The id and the length, which counts these bytes too.
pub(super) const HEADER_BYTES: usize = 6;

/// The id and body of each chunk from `cursor` on. One that overruns is cut short; an impossible length ends the list.
pub fn chunks(mut cursor: Cursor<'_>) -> impl Iterator<Item = (u16, Cursor<'_>)> + Clone {
    let next_chunk = move || {
        let id = cursor.u16().ok()?;
        let length = cursor.u32().ok()? as usize;
        let body_length = length.checked_sub(HEADER_BYTES)?.min(cursor.rest().len());
        Some((id, cursor.part(body_length).ok()?))
    };
    std::iter::from_fn(next_chunk).fuse()
}

/// The body of each chunk from `cursor` on that has this id.
pub fn children(cursor: Cursor<'_>, id: u16) -> impl Iterator<Item = Cursor<'_>> {
    chunks(cursor).filter_map(move |(found, body)| (found == id).then_some(body))
}

/// The body of the first chunk from `cursor` on that has this id.
pub fn child(cursor: Cursor<'_>, id: u16) -> Option<Cursor<'_>> {
    children(cursor, id).next()
}

/// The float in the first chunk with this id, if it is finite.
pub(super) fn float(cursor: Cursor, id: u16) -> Option<f32> {
    child(cursor, id)?.f32().ok().filter(|float| float.is_finite())
}

/// The name in the first chunk with this id.
pub(super) fn name(cursor: Cursor, id: u16) -> Option<String> {
    child(cursor, id)?.name().ok()
}

/// The first colour among the chunks from `cursor` on.
pub(super) fn color(cursor: Cursor) -> Option<Vec3> {
    chunks(cursor).find_map(|(found, mut body)| match found {
        id::COLOR_FLOATS | id::LINEAR_COLOR_FLOATS => body.vec3().ok().filter(|color| color.is_finite()),
        id::COLOR_BYTES | id::LINEAR_COLOR_BYTES => body.array().ok().map(from_rgb),
        _ => None,
    })
}

/// The percentage among the chunks from `cursor` on, as a fraction from 0 to 1.
pub(super) fn fraction(cursor: Cursor) -> Option<f32> {
    let integer = child(cursor, id::PERCENTAGE_INTEGER).and_then(|mut body| body.i16().ok());
    let percentage = integer.map(f32::from).or_else(|| float(cursor, id::PERCENTAGE_FLOAT))?;
    Some((percentage / 100.0).clamp(0.0, 1.0))
}

/// Reads a position or a direction, into the scene's axes.
pub(super) fn point(cursor: &mut Cursor) -> Result<DVec3, Error> {
    Ok(z_up::point_in(cursor.vec3()?.as_dvec3()))
}

/// Reads an angle in degrees, into radians.
pub(super) fn angle(cursor: &mut Cursor) -> Result<f64, Error> {
    Ok(f64::from(cursor.f32()?).to_radians())
}

/// Reads a count of 16 bits, and that many items.
pub fn counted<'a, T>(
    cursor: &mut Cursor<'a>,
    item: impl FnMut(&mut Cursor<'a>) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    let count = cursor.u16()?;
    cursor.list(count.into(), item)
}
