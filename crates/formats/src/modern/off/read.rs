//! From an OFF file's numbers to a mesh.

use glam::DVec3;
use rastrum_scene::Material;

use super::body::Body;
use super::color::{ColorReader, as_bytes};
use super::keyword::{Keyword, begins_with_counts};
use crate::base::error::{Error, quoted};
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::model::indexed::{IndexedMesh, check_index, flipped_uv};
use crate::model::loaded::Model;
use crate::model::source::Source;

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let text = text::decode(source.bytes);
    let Some(keyword) = Keyword::find(&text).or_else(|| begins_with_counts(&text).then(Keyword::default)) else {
        return Err(Error::new(source.name, "the file begins with neither a keyword such as `OFF` nor its counts"));
    };
    let mut body = Body::new(source.name, &keyword, source.bytes, &text);
    let header = Header::read(keyword, &mut body)?;
    if header.dimension > 3 {
        warnings.add(source.name, &format!("only the first 3 of its {} dimensions are drawn", header.dimension));
    }

    let mut reader = Reader { header, body, warnings, mesh: IndexedMesh::default(), extras: Extras::default() };
    reader.read_vertices()?;
    reader.read_faces()?;
    if !reader.body.is_exhausted() {
        reader.warn("more follows than the header counts, and is left out");
    }
    Model::of_nodes(reader.mesh.into_scene(&[None]), source)
}

struct Header {
    keyword: Keyword,
    /// The number of a vertex's coordinates, besides a homogeneous one.
    dimension: usize,
    vertex_count: usize,
    face_count: usize,
}

impl Header {
    fn read(keyword: Keyword, body: &mut Body) -> Result<Self, Error> {
        let dimension = if keyword.has_dimension { body.count("dimensions")? } else { 3 };
        if dimension == 0 {
            return Err(body.fault("the vertices have no dimensions"));
        }
        let vertex_count = body.count("vertices")?;
        let face_count = body.count("faces")?;
        // Nothing uses the count of edges, and some programs leave it out.
        let mut ahead = *body;
        if body.is_binary || !ahead.rest_of_line().is_empty() || is_alone_on_its_line(ahead, dimension) {
            body.integer()?;
        }
        // Stella's polytopes have a count of cells as well.
        let mut ahead = *body;
        if keyword.is_homogeneous && !body.is_binary && text::words(ahead.rest_of_line()).count() == 1 {
            *body = ahead;
        }
        Ok(Self { keyword, dimension, vertex_count, face_count })
    }
}

/// Whether the next number has a line to itself, though a vertex would have several.
fn is_alone_on_its_line(mut ahead: Body, dimension: usize) -> bool {
    dimension > 1 && ahead.integer().is_ok() && ahead.rest_of_line().is_empty()
}

/// The numbers that end a vertex or a face, whose count varies.
#[derive(Default)]
struct Extras {
    values: Vec<f64>,
    /// Whether each of the first three is spelt as an integer.
    begins_with_integers: bool,
}

impl Extras {
    fn read_line(&mut self, body: &mut Body) -> Result<(), Error> {
        self.values.clear();
        self.begins_with_integers = true;
        for word in text::words(body.rest_of_line()) {
            let value =
                text::number(word).ok_or_else(|| body.fault(format_args!("{} is not a number", quoted(word))))?;
            self.begins_with_integers &= self.values.len() >= 3 || word.iter().all(u8::is_ascii_digit);
            self.values.push(value);
        }
        Ok(())
    }

    fn read_exactly(&mut self, count: usize, body: &mut Body) -> Result<(), Error> {
        self.values.clear();
        self.begins_with_integers = false;
        for _ in 0..count {
            self.values.push(body.real()?);
        }
        Ok(())
    }
}

struct Reader<'a> {
    header: Header,
    body: Body<'a>,
    warnings: &'a mut Warnings,
    mesh: IndexedMesh,
    extras: Extras,
}

impl Reader<'_> {
    fn warn(&mut self, cause: &str) {
        self.warnings.add_times(cause, 1, || self.body.fault(cause));
    }

    fn read_vertices(&mut self) -> Result<(), Error> {
        let Header { vertex_count, face_count, .. } = self.header;
        let Keyword { has_uvs, has_colors, has_normals, is_homogeneous, .. } = self.header.keyword;
        let uv_length = if has_uvs { 2 } else { 0 };
        let color_length = if has_colors { 4 } else { 0 };
        // The format lets vertices share a line. Where they do not, a line's end shows how much its vertex holds.
        let has_line_each = !self.body.is_binary && self.body.line_count() >= vertex_count.saturating_add(face_count);

        let mut colors = ColorReader::default();
        let mut points = Vec::new();
        let mut weights = Vec::new();
        for vertex in 0..vertex_count {
            points.push(self.read_point()?);
            if is_homogeneous {
                weights.push(self.body.real()?);
            }
            if has_normals {
                let normal = DVec3::new(self.body.real()?, self.body.real()?, self.body.real()?);
                self.mesh.normals.push(normal.as_vec3());
            }
            if has_line_each {
                self.extras.read_line(&mut self.body)?;
            } else {
                self.extras.read_exactly(color_length + uv_length, &mut self.body)?;
            }

            let mut channels = &self.extras.values[..];
            if has_uvs {
                let (before, &[u, v]) = channels
                    .split_last_chunk()
                    .ok_or_else(|| self.body.fault("a vertex has no texture coordinates"))?;
                self.mesh.uvs.push(flipped_uv(u, v));
                channels = before;
            }
            if has_colors {
                let color = colors.read(vertex, channels, self.extras.begins_with_integers);
                self.mesh.colors.push(color.unwrap_or_else(|| Material::default().base_color));
                if color.is_none() {
                    self.warn("a vertex's colour is not 3 or 4 numbers, and is ignored");
                }
            } else if !channels.is_empty() {
                self.warn("a vertex has more values than the keyword says, which are ignored");
            }
        }
        for &vertex in colors.misread() {
            self.mesh.colors[vertex] = as_bytes(self.mesh.colors[vertex]);
        }
        self.divide(&mut points, &weights);
        self.mesh.set_points(&points);
        Ok(())
    }

    /// Divides each point by its homogeneous coordinate. Polytopes of four dimensions use that for a fourth axis, and
    /// reach zero or below on it.
    fn divide(&mut self, points: &mut [DVec3], weights: &[f64]) {
        if weights.iter().any(|&weight| weight <= 0.0) {
            self.warn("the vertices' last coordinate is not always positive, so it is taken for an axis and left out");
            return;
        }
        for (point, weight) in points.iter_mut().zip(weights) {
            *point /= *weight;
        }
    }

    fn read_point(&mut self) -> Result<DVec3, Error> {
        let mut point = DVec3::ZERO;
        for axis in 0..self.header.dimension {
            let coordinate = self.body.real()?;
            if axis < 3 {
                point[axis] = coordinate;
            }
        }
        Ok(point)
    }

    fn read_faces(&mut self) -> Result<(), Error> {
        let Header { vertex_count, face_count, .. } = self.header;
        let mut colors = ColorReader::default();
        let mut corners = Vec::new();
        for _ in 0..face_count {
            corners.clear();
            for _ in 0..self.body.count("corners")? {
                let index = self.body.integer()?;
                corners.push(check_index(index, vertex_count).map_err(|cause| self.body.fault(cause))?);
            }
            if self.body.is_binary {
                let channel_count = self.body.count("colour channels")?;
                self.extras.read_exactly(channel_count, &mut self.body)?;
            } else {
                self.extras.read_line(&mut self.body)?;
            }

            if !self.extras.values.is_empty() && !corners.is_empty() {
                match colors.read(self.mesh.polygons.len(), &self.extras.values, self.extras.begins_with_integers) {
                    Some(color) => self.mesh.color_next_face(color),
                    None if self.extras.values.len() == 1 => {
                        self.warn("a face's colour is an index into a colour map that the file lacks, and is ignored");
                    }
                    None => self.warn("a face's colour is not 3 or 4 numbers, and is ignored"),
                }
            }
            self.mesh.polygons.push(&corners, 0);
        }
        for &face in colors.misread() {
            self.mesh.face_colors[face] = self.mesh.face_colors[face].map(as_bytes);
        }
        Ok(())
    }
}
