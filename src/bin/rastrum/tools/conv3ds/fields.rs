//! The fields that 3DSCONV's readers have in common.

use glam::DVec3;
use rastrum_formats::{Cursor, Error};

/// A string that ends in a zero byte, read as Latin-1 so that it can be written back as the same bytes.
pub(super) fn read_name(cursor: &mut Cursor) -> Result<String, Error> {
    let rest = cursor.rest();
    let length = rest.iter().position(|&byte| byte == 0).unwrap_or(rest.len());
    let terminated = cursor.bytes(length + 1)?;
    Ok(terminated[..length].iter().copied().map(char::from).collect())
}

/// Three little-endian `f32`s, widened because the original computes in `f64`.
pub(super) fn read_vector(cursor: &mut Cursor) -> Result<DVec3, Error> {
    Ok(cursor.vec3()?.as_dvec3())
}
