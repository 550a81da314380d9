//! Triangles over welded vertices, which is what tangents are averaged across.

use std::collections::HashMap;

use glam::{Vec2, Vec3};
use rastrum_scene::Mesh;

use crate::prepare::tangent_source::TangentSource;

/// The index in a [`Surface`] of a vertex that is not in it.
const ABSENT: u32 = u32::MAX;

/// Triangles in which no two vertices are equal.
#[derive(Default)]
pub(super) struct Surface {
    pub vertices: Vec<Vertex>,
    /// Three indices into `vertices` for each triangle.
    pub corners: Vec<u32>,
}

/// All that a tangent depends on. Every number is finite.
#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub position: Vec3,
    /// Of unit length.
    pub normal: Vec3,
    /// With v running up the image, as MikkTSpace has it.
    pub uv: Vec2,
}

/// Working memory for making surfaces from the triangles of one mesh.
pub(super) struct Welder<'a> {
    mesh: &'a Mesh,
    /// For each vertex of the mesh, its index in the surface that is being made, or [`ABSENT`].
    welded: Vec<u32>,
}

impl<'a> Welder<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        Self { mesh, welded: vec![ABSENT; mesh.positions.len()] }
    }

    /// The surface of the triangles that have these vertices of the mesh, whose positions must be finite, as corners.
    pub fn weld(&mut self, source: TangentSource, corners: impl Iterator<Item = u32> + Clone) -> Surface {
        let mesh = self.mesh;
        let uvs = source.uvs(mesh);
        let mut surface = Surface::default();
        let mut indices = HashMap::with_capacity(corners.clone().take(mesh.positions.len()).count());
        for corner in corners.clone().map(|corner| corner as usize) {
            if self.welded[corner] == ABSENT {
                let uv = source.matrix() * uvs[corner];
                let vertex = Vertex {
                    position: mesh.positions[corner],
                    normal: mesh.normals.get(corner).map_or(Vec3::Z, |normal| normal.normalize_or(Vec3::Z)),
                    uv: if uv.is_finite() { Vec2::new(uv.x, -uv.y) } else { Vec2::ZERO },
                };
                self.welded[corner] = *indices.entry(vertex.bits()).or_insert_with(|| {
                    surface.vertices.push(vertex);
                    surface.vertices.len() as u32 - 1
                });
            }
            surface.corners.push(self.welded[corner]);
        }
        for corner in corners {
            self.welded[corner as usize] = ABSENT;
        }
        surface
    }
}

impl Vertex {
    /// The same for equal vertices: adding zero clears the sign of a zero.
    fn bits(&self) -> [u32; 8] {
        let Self { position, normal, uv } = self;
        let numbers = [position.x, position.y, position.z, normal.x, normal.y, normal.z, uv.x, uv.y];
        numbers.map(|number| (number + 0.0).to_bits())
    }
}
