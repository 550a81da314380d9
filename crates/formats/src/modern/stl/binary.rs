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

/// The colour of the whole solid, which Magics puts in the comment.
fn magics_color(comment: &[u8]) -> Option<Vec3> {
    const MARK: &[u8] = b"COLOR=";
    let start = memchr::memmem::find(comment, MARK)? + MARK.len();
    comment[start..].first_chunk().copied().map(from_rgb)
}

/// `materials` holds the default one, and gains one for each colour of facet.
pub(super) fn read(source: &Source, materials: &mut Vec<Material>, warnings: &mut Warnings) -> Result<Solid, Error> {
    let mut cursor = Cursor::new(source.name, source.bytes);
    let comment = cursor.bytes(COMMENT_BYTES)?;
    let mut count = cursor.u32()? as usize;
    let room = cursor.rest().len() / FACET_BYTES;
    if count > room {
        return Err(cursor.fault(format_args!("the header claims {count} triangles, but the file holds only {room}")));
    }
    if count == 0 && room > 0 {
        warnings.add(source.name, "the header counts no triangles, so all that follow it are read");
        count = room;
    }
    source.options.limits.check_triangles(source.name, count as u64)?;

    let mut convention = ColorConvention::Common;
    if let Some(color) = magics_color(comment) {
        convention = ColorConvention::Magics;
        materials[0].base_color = color.extend(1.0);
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
