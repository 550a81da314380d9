//! Splitting the vertices whose corners have different normals.

use glam::Vec3;

/// How many of a vertex's latest copies are searched for a normal. Missing one only costs a duplicate.
const SEARCH_DEPTH: usize = 256;

/// The normal that one corner of a face needs.
pub(super) struct CornerNormal {
    /// An index into the mesh's corners.
    pub corner: u32,
    pub vertex: u32,
    /// Zero, from a face with no area, accepts any normal.
    pub normal: Vec3,
}

/// One of a mesh's vertices, with a normal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct VertexNormal {
    /// An index into the mesh's attributes.
    pub vertex: u32,
    /// Of unit length.
    pub normal: Vec3,
}

/// A corner that needs a copy of its vertex.
pub(super) struct MovedCorner {
    pub corner: u32,
    /// An index into [`Splits::copies`].
    pub copy: u32,
}

/// The normals of some vertices on creases.
#[derive(Default)]
pub(super) struct Splits {
    /// What the vertices themselves get: the normal of each one's first corner.
    pub firsts: Vec<VertexNormal>,
    /// A copy of a vertex for each further normal that it needs.
    pub copies: Vec<VertexNormal>,
    pub moved: Vec<MovedCorner>,
}

impl Splits {
    /// Adds all the corners of some vertices. They come in the mesh's order, and are left in the order of the vertices.
    pub fn add(&mut self, corners: &mut [CornerNormal]) {
        corners.sort_by_key(|corner| corner.vertex);
        for at_vertex in corners.chunk_by(|a, b| a.vertex == b.vertex) {
            let CornerNormal { vertex, normal, .. } = at_vertex[0];
            let first_normal = if normal == Vec3::ZERO { Vec3::Y } else { normal };
            self.firsts.push(VertexNormal { vertex, normal: first_normal });

            let first_copy = self.copies.len();
            for &CornerNormal { corner, normal, .. } in &at_vertex[1..] {
                if normal == first_normal || normal == Vec3::ZERO {
                    continue;
                }
                let next = self.copies.len();
                let mut latest = (first_copy..next).rev().take(SEARCH_DEPTH);
                let copy = latest.find(|&copy| self.copies[copy].normal == normal).unwrap_or(next);
                if copy == next {
                    self.copies.push(VertexNormal { vertex, normal });
                }
                self.moved.push(MovedCorner { corner, copy: copy as u32 });
            }
        }
    }
}
