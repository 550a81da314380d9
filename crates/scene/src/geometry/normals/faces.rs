//! The polygons of a mesh that have a surface, and so a normal.

use std::ops::Range;

use crate::geometry::mesh::Mesh;

/// A polygon of three or more corners.
pub(super) struct Face<'a> {
    /// Its index among the mesh's polygons.
    pub polygon: usize,
    /// Where its corners begin in [`Polygons::corners`](crate::Polygons::corners).
    pub first_corner: usize,
    /// The vertex at each corner.
    pub vertices: &'a [u32],
}

impl Face<'_> {
    /// Its indices in [`Polygons::corners`](crate::Polygons::corners).
    pub fn corners(&self) -> Range<usize> {
        self.first_corner..self.first_corner + self.vertices.len()
    }
}

/// The faces of `mesh` in order, without its lines and points.
#[inline]
pub(super) fn faces(mesh: &Mesh) -> impl Iterator<Item = Face<'_>> {
    let mut next_corner = 0;
    mesh.polygons.iter().enumerate().filter_map(move |(index, polygon)| {
        let face = Face { polygon: index, first_corner: next_corner, vertices: polygon.corners };
        next_corner += face.vertices.len();
        (face.vertices.len() > 2).then_some(face)
    })
}
