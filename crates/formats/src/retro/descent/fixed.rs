//! Descent's vectors: 16.16 fixed point, in left-handed axes with y up and z ahead.

use glam::Vec3;

use crate::base::cursor::Cursor;
use crate::base::error::Error;

/// Reads a vector, and leaves it in the file's axes.
pub(super) fn vector(cursor: &mut Cursor) -> Result<Vec3, Error> {
    let components = cursor.several(Cursor::i32)?;
    Ok(Vec3::from(components.map(|fixed| (f64::from(fixed) / 65536.0) as f32)))
}

/// From the file's axes to the scene's. Subtracting, unlike negating, makes no -0.
pub(super) fn right_handed(vector: Vec3) -> Vec3 {
    vector.with_z(0.0 - vector.z)
}
