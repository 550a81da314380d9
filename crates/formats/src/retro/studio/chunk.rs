//! 3D Studio's chunks: an id, a length, some fields, then more chunks.

use glam::Vec3;
use rastrum_scene::from_rgb;

use crate::base::cursor::Cursor;
use crate::base::error::Error;

const HEADER_BYTES: usize = 6;

/// The chunks from `cursor` on, by id. One that overruns is cut short, and an impossible length ends the list.
pub fn chunks(mut cursor: Cursor<'_>) -> impl Iterator<Item = (u16, Cursor<'_>)> + Clone {
    std::iter::from_fn(move || {
        let (id, length) = (cursor.u16().ok()?, (cursor.u32().ok()? as usize).checked_sub(HEADER_BYTES)?);
        Some((id, cursor.part(length.min(cursor.rest().len())).ok()?))
    })
    .fuse()
}

/// The first chunk with this id.
pub fn child(cursor: Cursor<'_>, id: u16) -> Option<Cursor<'_>> {
    chunks(cursor).find(|(found, _)| *found == id).map(|(_, body)| body)
}

/// The number in the first chunk with this id.
pub(super) fn number(cursor: Cursor, id: u16) -> Option<f32> {
    child(cursor, id)?.f32().ok().filter(|number| number.is_finite())
}

/// The first colour among some chunks.
pub(super) fn color(cursor: Cursor) -> Option<Vec3> {
    chunks(cursor).find_map(|(id, mut body)| match id {
        0x0010 | 0x0013 => body.vec3().ok().filter(|color| color.is_finite()),
        0x0011 | 0x0012 => body.array().ok().map(from_rgb),
        _ => None,
    })
}

/// The first percentage among some chunks, from 0 to 1.
pub(super) fn share(cursor: Cursor) -> Option<f32> {
    let whole = child(cursor, 0x0030).and_then(|mut body| body.i16().ok()).map(f32::from);
    Some((whole.or_else(|| number(cursor, 0x0031))? / 100.0).clamp(0.0, 1.0))
}

/// A count of 16 bits, and that many items.
pub fn counted<'a, T>(
    cursor: &mut Cursor<'a>,
    item: impl FnMut(&mut Cursor<'a>) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    let count = cursor.u16()?;
    cursor.list(count.into(), item)
}
