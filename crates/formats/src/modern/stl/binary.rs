//! Reading and writing binary STL: a comment, a count, and for each facet a normal, three corners and 16 spare bits.

use glam::{Vec3, Vec4};
use rastrum_scene::{Material, Scene, from_rgb};

use super::solid::Solid;
use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::base::warnings::Warnings;
use crate::base::weld::Welder;
use crate::model::export::Export;
use crate::model::feature::Feature;
use crate::model::flatten::flatten;
use crate::model::source::Source;
use crate::model::z_up;

const COMMENT_BYTES: usize = 80;
const HEADER_BYTES: usize = COMMENT_BYTES + size_of::<u32>();
const FACET_BYTES: usize = 50;
const NORMAL_BYTES: usize = 12;

/// Whether a whole file is exactly as long as its count of facets says. Its first bytes would not tell, since the
/// comment may well begin with `solid`.
pub(crate) fn is_binary(bytes: &[u8]) -> bool {
    let Some(&count) = bytes.get(COMMENT_BYTES..).and_then(<[u8]>::first_chunk) else { return false };
    let count = u64::from(u32::from_le_bytes(count));
    count > 0 && HEADER_BYTES as u64 + FACET_BYTES as u64 * count == bytes.len() as u64
}

/// The two conventions for putting a 15-bit colour in a facet's spare bits.
#[derive(Clone, Copy)]
enum ColorConvention {
    /// Materialise Magics: red is lowest, and a facet with a colour of its own has the top bit clear.
    Magics,
    /// Other programs: blue is lowest, and a facet with a colour has the top bit set.
    Common,
}

impl ColorConvention {
    fn color(self, bits: u16) -> Option<Vec4> {
        let has_top_bit = bits >> 15 == 1;
        let channel = |shift: u32| f32::from((bits >> shift) & 31) / 31.0;
        match self {
            Self::Magics if !has_top_bit => Some(Vec4::new(channel(0), channel(5), channel(10), 1.0)),
            Self::Common if has_top_bit => Some(Vec4::new(channel(10), channel(5), channel(0), 1.0)),
            _ => None,
        }
    }
}

/// The colour of the whole solid, which Magics puts in the comment: by itself, or as its material's diffuse colour.
fn magics_color(comment: &[u8]) -> Option<Vec3> {
    [&b"COLOR="[..], b"MATERIAL="].into_iter().find_map(|mark| {
        let start = memchr::memmem::find(comment, mark)? + mark.len();
        comment[start..].first_chunk().copied().map(from_rgb)
    })
}

/// Whether every facet's spare bits are mere filler, zeros or blanks, which Magics' convention would take for black.
fn has_only_filler(facets: &[[u8; FACET_BYTES]]) -> bool {
    facets.iter().all(|facet| matches!(facet, [.., 0, 0] | [.., b' ', b' ']))
}

/// Whether bytes that the header does not count could be a facet, rather than padding or a note.
fn is_plausible(facet: &[u8; FACET_BYTES]) -> bool {
    let is_text_or_padding =
        facet.iter().all(|&byte| byte == 0) || facet.iter().all(|&byte| byte != 0 && byte.is_ascii());
    let mut coordinates = facet[NORMAL_BYTES..].as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes));
    !is_text_or_padding && coordinates.all(f32::is_finite)
}

/// Takes the count of facets, and returns how many to read. Programs that stream their facets often leave it too low.
fn facet_count(file: &str, cursor: &mut Cursor, warnings: &mut Warnings) -> Result<usize, Error> {
    let count = cursor.u32()? as usize;
    let (facets, remainder) = cursor.rest().as_chunks();
    let room = facets.len();
    let Some(uncounted) = facets.get(count..) else {
        return Err(cursor.fault(format_args!("the header claims {count} triangles, but the file holds only {room}")));
    };
    if count == 0 && room > 0 {
        warnings.add(file, "the header counts no triangles, so all that follow it are read");
        return Ok(room);
    }
    if !uncounted.iter().any(is_plausible) {
        return Ok(count);
    }
    if remainder.is_empty() && uncounted.iter().all(is_plausible) {
        warnings.add(file, &format!("the header counts only {count} of the file's {room} triangles; all are read"));
        return Ok(room);
    }
    let more = uncounted.len();
    warnings.add(file, &format!("data for up to {more} more triangles follows the header's {count}, and is left out"));
    Ok(count)
}

/// `materials` holds the default one, and gains one for each colour of facet.
pub(super) fn read(source: &Source, materials: &mut Vec<Material>, warnings: &mut Warnings) -> Result<Solid, Error> {
    let mut cursor = Cursor::new(source.name, source.bytes);
    let comment = cursor.bytes(COMMENT_BYTES)?;
    let count = facet_count(source.name, &mut cursor, warnings)?;
    source.options.limits.check_triangles(source.name, count as u64)?;

    let mut convention = ColorConvention::Common;
    if let Some(color) = magics_color(comment) {
        materials[0].base_color = color.extend(1.0);
        if !has_only_filler(&cursor.rest().as_chunks().0[..count]) {
            convention = ColorConvention::Magics;
        }
    }
    let mut solid = Solid::default();
    let mut colors = Welder::default();
    for _ in 0..count {
        let [_normal, a, b, c] = cursor.several(Cursor::vec3)?;
        let spare_bits = cursor.u16()?;
        let material = match convention.color(spare_bits) {
            Some(base_color) => {
                1 + colors.index(spare_bits, || materials.push(Material { base_color, ..Material::default() }))
            }
            None => 0,
        };
        let corners = [a, b, c].map(|corner| solid.vertex(corner.as_dvec3()));
        solid.polygons.push(&corners, material);
    }
    Ok(solid)
}

pub(crate) fn write(scene: &Scene, export: &mut Export) -> Result<(), Error> {
    use Feature::{Animation, Cameras, Colors, Lights, LinesAndPoints, Textures, VertexColors};
    export.warn_of(scene, &[Colors, Textures, VertexColors, LinesAndPoints, Animation, Cameras, Lights]);

    let mut bytes = b"Binary STL from Rastrum".to_vec();
    bytes.resize(HEADER_BYTES, b' ');
    for placed in flatten(scene) {
        placed.for_each_polygon(3, |polygon| {
            let &[a, b, c] = polygon.corners else { return };
            let [a, b, c] = [a, b, c].map(|corner| z_up::point_out(placed.position(corner)));
            let normal = (b - a).cross(c - a).normalize_or_zero();
            for vector in [normal, a, b, c] {
                bytes.extend_from_slice(vector.as_vec3().to_array().map(f32::to_le_bytes).as_flattened());
            }
            // The spare bits.
            bytes.extend([0; 2]);
        });
    }
    let Ok(count @ 1..) = u32::try_from((bytes.len() - HEADER_BYTES) / FACET_BYTES) else {
        return Err(Error::new(export.name, "STL holds only triangles, and the model has none"));
    };
    bytes[COMMENT_BYTES..HEADER_BYTES].copy_from_slice(&count.to_le_bytes());
    export.bytes = bytes;
    Ok(())
}
