//! From a corner's three indices to a mesh's one.

use glam::{DVec3, Vec2, Vec3};
use rastrum_scene::{Bounds, Mesh, Polygons};

use super::chunk::{Attributes, Fault, Reference};
use super::outline::Part;
use crate::base::error::quoted;
use crate::base::text;

/// No texture coordinate, or no normal.
const ABSENT: u32 = u32::MAX;
/// How many of the latest vertices at a position are searched for a match. Missing one only costs a duplicate.
const SEARCH_DEPTH: usize = 16;

/// A mesh whose vertices are still indices into the file's attributes.
#[derive(Default)]
pub(super) struct IndexedMesh {
    pub vertices: Vec<Vertex>,
    pub polygons: Polygons,
    pub bounds: Option<Bounds>,
    /// The offset of the first element that names a texture coordinate or normal which the file lacks.
    pub dangling: Option<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub position: u32,
    uv: u32,
    normal: u32,
    /// The vertex before this at the same position, counted from 1; zero if there is none.
    earlier: u32,
}

/// Finds the distinct corners of parts, by a list for each position: no hashing, and nearly always one probe.
#[derive(Default)]
pub(super) struct Indexer {
    /// The latest vertex at each position, counted from 1. All zero between parts.
    latest: Vec<u32>,
    corners: Vec<u32>,
}

impl Indexer {
    pub fn index(&mut self, part: &Part, attributes: &Attributes, text: &[u8]) -> Result<IndexedMesh, Fault> {
        if self.latest.is_empty() {
            self.latest = vec![0; attributes.positions.len()];
        }
        let elements = part.runs.iter().map(|run| run.elements.len()).sum();
        let vertices = Vec::with_capacity(attributes.positions.len().min(elements));
        let mut mesh =
            IndexedMesh { vertices, polygons: Polygons::with_room_for_triangles(elements), ..IndexedMesh::default() };
        let outcome = self.add_elements(&mut mesh, part, attributes);
        mesh.vertices.iter().for_each(|vertex| self.latest[vertex.position as usize] = 0);
        outcome?;

        let positions = mesh.vertices.iter().map(|vertex| vertex.position as usize);
        let unreadable = |position| attributes.unreadable.binary_search_by_key(&position, |&(index, _)| index).ok();
        if let Some(found) = positions.clone().find_map(unreadable) {
            let offset = attributes.unreadable[found].1;
            let line = quoted(&text[offset..][..text::line_end(&text[offset..])]);
            return Err(Fault { offset, cause: format!("expected a vertex of three numbers, found {line}") });
        }
        mesh.bounds = Bounds::around(positions.map(|position| attributes.positions[position]));
        Ok(mesh)
    }

    fn add_elements(&mut self, mesh: &mut IndexedMesh, part: &Part, attributes: &Attributes) -> Result<(), Fault> {
        let counts = [attributes.positions.len(), attributes.uvs.len(), attributes.normals.len()];
        for run in &part.runs {
            let chunk = run.chunk;
            for element in run.elements.clone() {
                let offset = || chunk.start + chunk.elements[element].offset as usize;
                self.corners.clear();
                for corner in chunk.corners_of(element) {
                    let resolve = |i: usize| Some(corner[i].resolve(chunk.bases[i])).filter(|&index| index < counts[i]);
                    let Some(position) = resolve(0) else {
                        let cause = format!("a vertex index is out of range: the file has {} vertices", counts[0]);
                        return Err(Fault { offset: offset(), cause });
                    };
                    let mut optional = |i: usize| match resolve(i) {
                        Some(index) => index as u32,
                        None if corner[i] == Reference::NONE => ABSENT,
                        None => {
                            mesh.dangling.get_or_insert_with(offset);
                            ABSENT
                        }
                    };
                    let (uv, normal) = (optional(1), optional(2));
                    // In a scan, a position has one vertex, which need not be looked at.
                    let known = self.latest[position].checked_sub(1).filter(|_| counts[1] + counts[2] == 0);
                    let vertex = known.unwrap_or_else(|| self.find_or_add(&mut mesh.vertices, position, uv, normal));
                    self.corners.push(vertex);
                }
                mesh.polygons.push(&self.corners, run.material);
            }
        }
        Ok(())
    }

    #[inline]
    fn find_or_add(&mut self, vertices: &mut Vec<Vertex>, position: usize, uv: u32, normal: u32) -> u32 {
        let mut candidate = self.latest[position];
        for _ in 0..SEARCH_DEPTH {
            let Some(index) = candidate.checked_sub(1) else { break };
            let vertex = &vertices[index as usize];
            if (vertex.uv, vertex.normal) == (uv, normal) {
                return index;
            }
            candidate = vertex.earlier;
        }
        vertices.push(Vertex { position: position as u32, uv, normal, earlier: self.latest[position] });
        self.latest[position] = vertices.len() as u32;
        vertices.len() as u32 - 1
    }
}

impl IndexedMesh {
    /// Fetches the attributes, with positions taken from `origin`.
    pub fn gather(self, attributes: &Attributes, origin: DVec3) -> Mesh {
        let position = |vertex: &Vertex| (attributes.positions[vertex.position as usize] - origin).as_vec3();
        let color = |vertex: &Vertex| {
            let color = attributes.colors.get(vertex.position as usize).filter(|color| color.is_finite())?;
            Some(color.clamp(Vec3::ZERO, Vec3::ONE).extend(1.0))
        };
        Mesh {
            positions: self.vertices.iter().map(position).collect(),
            normals: self.attribute(Vec3::ZERO, |vertex| attributes.normals.get(vertex.normal as usize).copied()),
            uvs: self.attribute(Vec2::Y, |vertex| attributes.uvs.get(vertex.uv as usize).copied()),
            colors: self.attribute(glam::Vec4::ONE, color),
            polygons: self.polygons,
            ..Mesh::default()
        }
    }

    /// A value for every vertex, or nothing if no vertex has one.
    fn attribute<T: Copy>(&self, absent: T, value: impl Fn(&Vertex) -> Option<T>) -> Vec<T> {
        if self.vertices.iter().all(|vertex| value(vertex).is_none()) {
            return Vec::new();
        }
        self.vertices.iter().map(|vertex| value(vertex).unwrap_or(absent)).collect()
    }
}
