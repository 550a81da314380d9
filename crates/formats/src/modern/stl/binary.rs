//! Reading and writing binary STL: a comment, a count, and for each facet a normal, three corners and 16 spare bits.

use glam::{Vec3, Vec4};
use rastrum_scene::{Material, Polygons, PositionBits, Scene, from_rgb};

use super::solid::{Stretch, StretchWelder, Vertices};
use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::base::files::LargeFile;
use crate::base::limits::check_memory;
use crate::base::warnings::Warnings;
use crate::base::weld::Welder;
use crate::model::export::Export;
use crate::model::feature::Feature;
use crate::model::flatten::flatten;
use crate::model::source::Source;
use crate::model::z_up;
use crate::parallel;

const COMMENT_BYTES: usize = 80;
pub(crate) const HEADER_BYTES: usize = COMMENT_BYTES + size_of::<u32>();
const FACET_BYTES: usize = 50;
const NORMAL_BYTES: usize = 12;
/// How many facets a thread reads and welds at a time. The more there are, the fewer points stretches share.
const STRETCH_FACETS: usize = 1 << 15;
/// How many facets are read from the disk at a time, into a buffer that stays in the cache.
const BUFFER_FACETS: usize = 1 << 11;
/// About the most memory that reading takes for each facet of a closed surface.
const PEAK_BYTES_PER_FACET: u64 = 40;

type Facet = [u8; FACET_BYTES];

/// Whether a whole file is exactly as long as its count of facets says. Its first bytes would not tell, since the
/// comment may well begin with `solid`.
pub(crate) fn is_binary(bytes: &[u8]) -> bool {
    is_binary_of_size(bytes, bytes.len() as u64)
}

/// [`is_binary`], for a file of `size` bytes that begins with `head`.
pub(crate) fn is_binary_of_size(head: &[u8], size: u64) -> bool {
    let Some(&count) = head.get(COMMENT_BYTES..).and_then(<[u8]>::first_chunk) else { return false };
    let count = u64::from(u32::from_le_bytes(count));
    count > 0 && HEADER_BYTES as u64 + FACET_BYTES as u64 * count == size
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
fn has_only_filler(spare_bits: &[u16]) -> bool {
    spare_bits.iter().all(|&bits| bits == 0 || bits == u16::from_le_bytes(*b"  "))
}

/// Whether bytes that the header does not count could be a facet, rather than padding or a note.
fn is_plausible(facet: &Facet) -> bool {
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

pub(super) fn read(source: &Source, warnings: &mut Warnings) -> Result<Scene, Error> {
    let mut cursor = Cursor::new(source.name, source.bytes);
    cursor.bytes(COMMENT_BYTES)?;
    let count = facet_count(source.name, &mut cursor, warnings)?;
    read_facets(source, count, Facets::InMemory(cursor.rest().as_chunks().0))
}

/// Reads a file that holds exactly the facets that it counts. `source` has only its header.
pub(super) fn read_from_disk(source: &Source, file: &LargeFile) -> Result<Scene, Error> {
    let count = (file.size - HEADER_BYTES as u64) / FACET_BYTES as u64;
    read_facets(source, count as usize, Facets::OnDisk(file))
}

/// Where a file's facets are.
#[derive(Clone, Copy)]
enum Facets<'a> {
    InMemory(&'a [Facet]),
    OnDisk(&'a LargeFile<'a>),
}

impl<'a> Facets<'a> {
    /// The `count` facets from `first` on, which are read into `buffer` if need be.
    fn get(self, first: usize, count: usize, buffer: &'a mut Vec<Facet>) -> Result<&'a [Facet], Error> {
        match self {
            Self::InMemory(facets) => Ok(&facets[first..first + count]),
            Self::OnDisk(file) => {
                buffer.resize(count, [0; FACET_BYTES]);
                file.read_at(HEADER_BYTES as u64 + FACET_BYTES as u64 * first as u64, buffer.as_flattened_mut())?;
                Ok(buffer)
            }
        }
    }
}

fn read_facets(source: &Source, count: usize, facets: Facets) -> Result<Scene, Error> {
    source.options.limits.check_triangles(source.name, count as u64)?;
    check_memory(source.name, count as u64 * PEAK_BYTES_PER_FACET)?;
    let pool = parallel::pool_for(source.options.threads, count.div_ceil(STRETCH_FACETS));

    let mut corners = vec![0; 3 * count];
    let mut spare_bits = vec![0; count];
    let outputs = corners.chunks_mut(3 * STRETCH_FACETS).zip(spare_bits.chunks_mut(STRETCH_FACETS));
    let read =
        |reader: &mut StretchReader, (first, (corners, spare_bits))| reader.read(facets, first, corners, spare_bits);
    let stretches = parallel::map_with(pool.threads(), (0..).step_by(STRETCH_FACETS).zip(outputs).collect(), read);
    let vertices = Vertices::weld(stretches.into_iter().collect::<Result<_, _>>()?, &pool);

    let mut polygons = Polygons::uniform(corners, 3, 0);
    let materials = paint(&mut polygons, &source.bytes[..COMMENT_BYTES], &spare_bits);
    let mut scene = Scene { materials, ..Scene::default() };
    vertices.add_to(&mut scene, String::new(), polygons);
    Ok(scene)
}

/// What a thread keeps from one stretch of facets to the next.
#[derive(Default)]
struct StretchReader {
    buffer: Vec<Facet>,
    welder: StretchWelder<PositionBits>,
}

impl StretchReader {
    /// Fills `corners` and `spare_bits` from the facets that begin at `first`.
    fn read<'a>(
        &mut self,
        facets: Facets,
        first: usize,
        corners: &'a mut [u32],
        spare_bits: &mut [u16],
    ) -> Result<Stretch<'a, PositionBits>, Error> {
        let outputs =
            corners.as_chunks_mut::<3>().0.chunks_mut(BUFFER_FACETS).zip(spare_bits.chunks_mut(BUFFER_FACETS));
        for (first, (triangles, spare_bits)) in (first..).step_by(BUFFER_FACETS).zip(outputs) {
            let facets = facets.get(first, triangles.len(), &mut self.buffer)?;
            for ((facet, triangle), spare_bits) in facets.iter().zip(triangles).zip(spare_bits) {
                let [ref vectors @ .., low, high] = *facet;
                let points = vectors[NORMAL_BYTES..].as_chunks::<4>().0.as_chunks::<3>().0;
                for (corner, point) in triangle.iter_mut().zip(points) {
                    let [x, y, z] = *point;
                    let point = Vec3::new(f32::from_le_bytes(x), f32::from_le_bytes(y), f32::from_le_bytes(z));
                    *corner = self.welder.vertex(point.into());
                }
                *spare_bits = u16::from_le_bytes([low, high]);
            }
        }
        Ok(Stretch { points: self.welder.take_points(), corners })
    }
}

/// Gives each facet that has a colour a material for it. Returns the default material, and then those.
fn paint(polygons: &mut Polygons, comment: &[u8], spare_bits: &[u16]) -> Vec<Material> {
    let mut materials = vec![Material::default()];
    let mut convention = ColorConvention::Common;
    if let Some(color) = magics_color(comment) {
        materials[0].base_color = color.extend(1.0);
        if !has_only_filler(spare_bits) {
            convention = ColorConvention::Magics;
        }
    }
    let mut colors = Welder::default();
    let mut start = 0;
    for run in spare_bits.chunk_by(u16::eq) {
        if let Some(base_color) = convention.color(run[0]) {
            let material = 1 + colors.index(run[0], || materials.push(Material { base_color, ..Material::default() }));
            polygons.set_material(start..start + run.len(), material);
        }
        start += run.len();
    }
    materials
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
