//! The small fields that several of the file's records have.

use glam::{Vec2, Vec3};

use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::model::z_up;
use crate::retro::spotlight::layout::{Region, VERTEX_BYTES};

/// A count of 32 bits, and that many items.
pub(super) fn counted<'a, T>(
    file: &mut Cursor<'a>,
    item: impl FnMut(&mut Cursor<'a>) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    let count = file.u32()?;
    file.list(count as usize, item)
}

/// A signed index, which must be below `count`. `what` names the indexed thing in an error.
pub(super) fn index(file: &mut Cursor, count: u32, what: &str) -> Result<u32, Error> {
    let field = *file;
    field.check_index(file.i32()?, count as usize, what)
}

/// A vertex's byte offset, as an index below `count`.
pub(super) fn vertex_index(file: &mut Cursor, count: usize) -> Result<u32, Error> {
    let field = *file;
    let offset = file.u32()?;
    if offset % VERTEX_BYTES != 0 {
        let cause = format_args!("a vertex's offset must be a multiple of {VERTEX_BYTES}, and this is {offset}");
        return Err(field.fault(cause));
    }
    field.check_index(offset / VERTEX_BYTES, count, "vertex")
}

/// A position, in the scene's axes.
pub(super) fn point(file: &mut Cursor) -> Result<Vec3, Error> {
    Ok(z_up::point_in(file.vec3()?.as_dvec3()).as_vec3())
}

/// Texture coordinates, in the file's unit: see [`Region::uv_scale`].
pub(super) fn raw_uv(file: &mut Cursor) -> Result<Vec2, Error> {
    file.several(Cursor::f32).map(Vec2::from_array)
}

pub(super) fn region(file: &mut Cursor) -> Result<Region, Error> {
    Ok(Region { offset: file.u32()?, mask: file.u32()? })
}
