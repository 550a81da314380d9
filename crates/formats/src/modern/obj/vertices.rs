//! From OBJ's three indices for each corner to a mesh's one: a vertex for each distinct position, UV and normal.

use glam::{DVec3, Vec2, Vec3, Vec4};
use rastrum_scene::{Bounds, Mesh, Polygons};

use super::attributes::{Attributes, Index};
use super::chunk::Fault;
use super::outline::{Part, Run};
use crate::base::error::quoted;
use crate::base::text;

/// Stands for no texture coordinate, or no normal.
const ABSENT: u32 = u32::MAX;
/// How many of the latest vertices at a position are searched for a match. Missing one only costs a duplicate.
const SEARCH_DEPTH: usize = 16;

/// A mesh whose vertices are still indices into the file's attributes.
#[derive(Default)]
pub(super) struct IndexedMesh {
    pub vertices: Vec<Vertex>,
    pub polygons: Polygons,
    pub bounds: Option<Bounds>,
    /// The offset of the first element that names a texture coordinate or a normal which the file lacks.
    pub first_dangling: Option<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub position: u32,
    uv: u32,
    normal: u32,
    /// The previous vertex at the same position, counted from 1; zero if there is none.
    previous: u32,
}

/// Finds a part's distinct corners by a linked list of the vertices at each position. That needs no hashing, and
/// nearly always one probe. A thread keeps its indexer from one part to the next.
#[derive(Default)]
pub(super) struct Indexer {
    /// The head of each position's list, counted from 1. All zero between parts.
    latest: Vec<u32>,
    /// The vertices of the current element.
    corners: Vec<u32>,
}

impl Indexer {
    /// `text` is the whole file, from which an error quotes.
    pub fn index(&mut self, part: &Part, attributes: &Attributes, text: &[u8]) -> Result<IndexedMesh, Fault> {
        if self.latest.is_empty() {
            self.latest = vec![0; attributes.positions.len()];
        }
        let element_count = part.runs.iter().map(|run| run.elements.len()).sum();
        let mut mesh = IndexedMesh {
            vertices: Vec::with_capacity(attributes.positions.len().min(element_count)),
            polygons: Polygons::with_room_for_triangles(element_count),
            ..IndexedMesh::default()
        };
        let outcome = part.runs.iter().try_for_each(|run| self.add_run(&mut mesh, run, attributes));
        // Even after a fault, since the next part relies on it.
        for vertex in &mesh.vertices {
            self.latest[vertex.position as usize] = 0;
        }
        outcome?;

        check_readable(&mesh.vertices, attributes, text)?;
        mesh.bounds = Bounds::around(mesh.vertices.iter().map(|vertex| attributes.positions[vertex.position as usize]));
        Ok(mesh)
    }

    fn add_run(&mut self, mesh: &mut IndexedMesh, run: &Run, attributes: &Attributes) -> Result<(), Fault> {
        let chunk = run.chunk;
        let base = chunk.base;
        let total = attributes.counts();
        let has_only_positions = total.uvs == 0 && total.normals == 0;
        for element in run.elements.clone() {
            self.corners.clear();
            for corner in chunk.corners_of(element) {
                let Some(position) = corner.position.resolve(base.positions, total.positions) else {
                    let cause = format!("a vertex index is out of range: the file has {} vertices", total.positions);
                    return Err(Fault { offset: chunk.offset_of(element), cause });
                };
                let mut resolve_optional = |index: Index, base, total| match index.resolve(base, total) {
                    Some(resolved) => resolved as u32,
                    None if index == Index::NONE => ABSENT,
                    None => {
                        mesh.first_dangling.get_or_insert_with(|| chunk.offset_of(element));
                        ABSENT
                    }
                };
                let uv = resolve_optional(corner.uv, base.uvs, total.uvs);
                let normal = resolve_optional(corner.normal, base.normals, total.normals);
                let vertex = match self.latest[position].checked_sub(1) {
                    // In a scan, a position has one vertex, which need not be looked at.
                    Some(only) if has_only_positions => only,
                    _ => self.find_or_add(&mut mesh.vertices, position, uv, normal),
                };
                self.corners.push(vertex);
            }
            mesh.polygons.push(&self.corners, run.material);
        }
        Ok(())
    }

    #[inline]
    fn find_or_add(&mut self, vertices: &mut Vec<Vertex>, position: usize, uv: u32, normal: u32) -> u32 {
        let mut candidate = self.latest[position];
        for _ in 0..SEARCH_DEPTH {
            let Some(index) = candidate.checked_sub(1) else { break };
            let vertex = &vertices[index as usize];
            if vertex.uv == uv && vertex.normal == normal {
                return index;
            }
            candidate = vertex.previous;
        }
        vertices.push(Vertex { position: position as u32, uv, normal, previous: self.latest[position] });
        self.latest[position] = vertices.len() as u32;
        vertices.len() as u32 - 1
    }
}

/// Refuses a mesh that uses a position whose statement could not be read.
fn check_readable(vertices: &[Vertex], attributes: &Attributes, text: &[u8]) -> Result<(), Fault> {
    let unreadable = &attributes.unreadable;
    for vertex in vertices {
        if let Ok(found) = unreadable.binary_search_by_key(&(vertex.position as usize), |position| position.index) {
            let offset = unreadable[found].offset;
            let line = quoted(&text[offset..][..text::line_end(&text[offset..])]);
            return Err(Fault { offset, cause: format!("expected a vertex of three numbers, found {line}") });
        }
    }
    Ok(())
}

impl IndexedMesh {
    /// Replaces the indices by the attributes themselves, with `origin` subtracted from positions.
    pub fn gather(self, attributes: &Attributes, origin: DVec3) -> Mesh {
        let position = |vertex: &Vertex| (attributes.positions[vertex.position as usize] - origin).as_vec3();
        let color = |vertex: &Vertex| {
            let color = attributes.colors.get(vertex.position as usize).filter(|color| color.is_finite())?;
            Some(color.clamp(Vec3::ZERO, Vec3::ONE).extend(1.0))
        };
        Mesh {
            positions: self.vertices.iter().map(position).collect(),
            normals: self.gather_optional(Vec3::ZERO, |vertex| attributes.normals.get(vertex.normal as usize).copied()),
            // The default is the file's (0, 0), with v flipped.
            uvs: self.gather_optional(Vec2::Y, |vertex| attributes.uvs.get(vertex.uv as usize).copied()),
            colors: self.gather_optional(Vec4::ONE, color),
            polygons: self.polygons,
            ..Mesh::default()
        }
    }

    /// The `value` or the `default` for every vertex, or an empty list if no vertex has a value.
    fn gather_optional<T: Copy>(&self, default: T, value: impl Fn(&Vertex) -> Option<T>) -> Vec<T> {
        if self.vertices.iter().all(|vertex| value(vertex).is_none()) {
            return Vec::new();
        }
        self.vertices.iter().map(|vertex| value(vertex).unwrap_or(default)).collect()
    }
}
