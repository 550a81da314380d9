//! A draft's floats as the 16-bit words that a listing holds, rounded as 3DSCONV rounded them.
//!
//! A value that is out of range wraps, and NaN becomes 0.

use glam::DVec3;

use crate::retro::jaguar::draft::{Draft, DraftFace, Part};

/// 1.0 in Q1.14, the format of normals and of the rotation in a matrix.
const Q14_ONE: f64 = 16_384.0;
/// Maps texture coordinates from 0 to 1 onto bytes, by truncation.
const UV_SCALE: f64 = 255.9;
/// The packed texture coordinates that an untextured face has, by the number of the corner.
const UNTEXTURED_UVS: [u16; 4] = [0x0000, 0x00FF, 0xFF00, 0xFFFF];

/// The nearest integer, with halves going up.
pub(super) fn round(value: f64) -> i64 {
    (value + 0.5).floor() as i64
}

/// The words of a unit vector, in Q1.14.
pub(super) fn q14(vector: DVec3) -> [u16; 3] {
    vector.to_array().map(|value| round(value * Q14_ONE) as u16)
}

/// The word for `d` in the face's plane equation, `normal . p + d = 0`, in whole units.
pub(super) fn plane_offset(part: &Part, face: &DraftFace) -> u16 {
    let on_plane = face.corners.first().map_or(DVec3::ZERO, |corner| part.points[corner.point]);
    round(-face.normal.dot(on_plane)) as u16
}

/// The texture coordinates of one of a face's corners, with u in the high byte and v in the low.
pub(super) fn packed_uv(draft: &Draft, face: &DraftFace, corner: usize) -> u16 {
    if draft.materials[face.material].texture.is_none() {
        return UNTEXTURED_UVS[corner % UNTEXTURED_UVS.len()];
    }
    let scaled = face.corners[corner].uv * UV_SCALE;
    u16::from_be_bytes([scaled.x as u8, scaled.y as u8])
}
