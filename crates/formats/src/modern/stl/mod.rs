//! STL, text and binary. Its normals are so often wrong that they are not read, and both sides of a face are lit.

use glam::{DAffine3, DVec3, Vec3};
use rastrum_scene::{Content, Material, Mesh, Node, Polygons, Scene, from_rgb};

use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::base::error::quoted;
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::base::weld::Welder;
use crate::model::export::Export;
use crate::model::feature::Feature;
use crate::model::flatten::flatten;
use crate::model::loaded::Model;
use crate::model::origin::localized;
use crate::model::source::Source;
use crate::model::z_up;

const HEADER: usize = 84;
const FACET: usize = 50;

pub(crate) fn sniff(head: &[u8]) -> bool {
    let text = text::decode(head);
    let mut keywords = text::lines(&text).filter_map(|(_, line)| text::words(line).next());
    let is =
        |word: &[u8], wanted: &[u8]| word.get(..wanted.len()).is_some_and(|start| start.eq_ignore_ascii_case(wanted));
    keywords.next().is_some_and(|first| is(first, b"solid"))
        && keywords.take(4).any(|word| is(word, b"facet") || is(word, b"endsolid"))
}

/// Whether a whole file is exactly as long as its count of facets says. A binary header may well begin `solid`.
pub(crate) fn is_binary(bytes: &[u8]) -> bool {
    let count = bytes.get(HEADER - 4..).and_then(<[u8]>::first_chunk).map(|count| u32::from_le_bytes(*count));
    count.is_some_and(|count| count > 0 && HEADER as u64 + FACET as u64 * u64::from(count) == bytes.len() as u64)
}

#[derive(Default)]
struct Solid {
    name: String,
    points: Vec<DVec3>,
    welder: Welder<[u64; 3]>,
    polygons: Polygons,
}

impl Solid {
    fn vertex(&mut self, point: DVec3) -> u32 {
        self.welder.index(point.to_array().map(f64::to_bits), || self.points.push(z_up::point_in(point)))
    }
}

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let mut scene = Scene { materials: vec![Material::default()], ..Scene::default() };
    let is_text = !is_binary(source.bytes) && sniff(&source.bytes[..source.bytes.len().min(4096)]);
    let solids =
        if is_text { read_text(source, warnings)? } else { vec![read_binary(source, &mut scene.materials, warnings)?] };
    for Solid { name, points, polygons, .. } in solids.into_iter().filter(|solid| !solid.polygons.is_empty()) {
        let (positions, origin) = localized(&points);
        scene.nodes.push(Node {
            transform: DAffine3::from_translation(origin),
            ..Node::new(name, Content::Mesh(scene.meshes.len()))
        });
        scene.meshes.push(Mesh { positions, polygons, ..Mesh::default() }.into());
    }
    Model::of_nodes(scene, source)
}

fn read_text(source: &Source, warnings: &mut Warnings) -> Result<Vec<Solid>, Error> {
    let (text, mut solids, mut solid, mut corners) =
        (text::decode(source.bytes), Vec::new(), Solid::default(), Vec::new());
    let mut is_ended = false;
    for (offset, line) in text::lines(&text) {
        let mut words = text::words(line);
        // Some programs put a whole facet on a line.
        while let Some(word) = words.next() {
            is_ended = word.eq_ignore_ascii_case(b"endsolid");
            if word.eq_ignore_ascii_case(b"vertex") {
                let mut number = || text::number(words.next()?);
                let (Some(x), Some(y), Some(z)) = (number(), number(), number()) else {
                    let cause = format_args!("a vertex needs three numbers: {}", quoted(line));
                    return Err(Error::new(source.name, cause).at_line(text::line_number(&text, offset)));
                };
                corners.push(solid.vertex(DVec3::new(x, y, z)));
            } else if word.eq_ignore_ascii_case(b"endloop") || word.eq_ignore_ascii_case(b"endfacet") {
                solid.polygons.push(&corners, 0);
                corners.clear();
            } else if word.eq_ignore_ascii_case(b"solid") {
                let name = text::name(line.get(word.len()..).unwrap_or_default().trim_ascii());
                solids.push(std::mem::replace(&mut solid, Solid { name, ..Solid::default() }));
                corners.clear();
                break;
            } else if is_ended {
                break;
            }
        }
    }
    if !is_ended {
        warnings.add(source.name, "the file does not end with `endsolid`, and may be cut short");
    }
    solids.push(solid);
    Ok(solids)
}

fn read_binary(source: &Source, materials: &mut Vec<Material>, warnings: &mut Warnings) -> Result<Solid, Error> {
    let mut cursor = Cursor::new(source.name, source.bytes);
    let (header, mut count) = (cursor.bytes(HEADER - 4)?, cursor.u32()? as usize);
    let room = cursor.rest().len() / FACET;
    if count > room {
        return Err(cursor.fault(format_args!("the header claims {count} triangles, but the file holds only {room}")));
    } else if count == 0 && room > 0 {
        warnings.add(source.name, "the header counts no triangles, so all that follow it are read");
        count = room;
    }
    source.options.limits.check_triangles(source.name, count as u64)?;

    // Magics names a colour in the header, and clears the top bit of a facet that has its own. Others set that bit,
    // and put blue first.
    let magics = memchr::memmem::find(header, b"COLOR=").and_then(|at| header[at + 6..].first_chunk::<3>());
    materials[0].base_color = magics.map_or(materials[0].base_color, |&color| from_rgb(color).extend(1.0));
    let (mut solid, mut colors) = (Solid::default(), Welder::default());
    for _ in 0..count {
        let ([_, a, b, c], bits) = (cursor.several(Cursor::vec3)?, cursor.u16()?);
        let mut material = 0;
        if (bits >> 15 == 0) == magics.is_some() {
            let shifts = if magics.is_some() { [0, 5, 10] } else { [10, 5, 0] };
            let color = Vec3::from(shifts.map(|shift| f32::from(bits >> shift & 31) / 31.0)).extend(1.0);
            material = 1 + colors.index(bits, || materials.push(Material { base_color: color, ..Material::default() }));
        }
        let corners = [a, b, c].map(|corner| solid.vertex(corner.as_dvec3()));
        solid.polygons.push(&corners, material);
    }
    Ok(solid)
}

pub(crate) fn write(scene: &Scene, export: &mut Export) -> Result<(), Error> {
    use Feature::{Animation, Cameras, Colors, Lights, LinesAndPoints, Textures, VertexColors};
    export.warn_of(scene, &[Colors, Textures, VertexColors, LinesAndPoints, Animation, Cameras, Lights]);
    let mut bytes = format!("{:HEADER$}", "Binary STL from Rastrum").into_bytes();
    for placed in flatten(scene) {
        placed.for_each_polygon(3, |polygon| {
            let &[a, b, c] = polygon.corners else { return };
            let [a, b, c] = [a, b, c].map(|corner| z_up::point_out(placed.position(corner)));
            let vectors = [(b - a).cross(c - a).normalize_or_zero(), a, b, c];
            bytes.extend(
                vectors.iter().flat_map(|vector| vector.as_vec3().to_array()).flat_map(f32::to_le_bytes).chain([0; 2]),
            );
        });
    }
    let count = u32::try_from((bytes.len() - HEADER) / FACET).ok().filter(|&count| count > 0);
    let count = count.ok_or_else(|| Error::new(export.name, "STL holds only triangles, and the model has none"))?;
    bytes[HEADER - 4..HEADER].copy_from_slice(&count.to_le_bytes());
    export.bytes = bytes;
    Ok(())
}
