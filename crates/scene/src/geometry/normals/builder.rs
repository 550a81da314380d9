//! Giving a mesh normals corner by corner, and splitting the vertices whose corners disagree.

use std::borrow::Cow;

use glam::Vec3;

use super::sites::{QuickMap, VectorKey};
use crate::geometry::mesh::Mesh;

/// Whether the file gave `vertex` a usable normal.
pub(super) fn has_normal(mesh: &Mesh, vertex: u32) -> bool {
    mesh.normals.get(vertex as usize).is_some_and(|normal| normal.length_squared().is_normal())
}

/// A copy of a mesh that is being given normals.
pub(super) struct NormalsBuilder<'a> {
    source: &'a Mesh,
    /// For the source's vertices and then the copies; zero where none is set yet.
    normals: Vec<Vec3>,
    /// The vertex at each corner, borrowed until a vertex is split.
    corners: Cow<'a, [u32]>,
    /// The source vertex of each copy.
    originals: Vec<u32>,
    /// The copy of a source vertex that has a given normal.
    copies: QuickMap<(u32, VectorKey), u32>,
}

impl<'a> NormalsBuilder<'a> {
    /// Starts from the usable normals of `source`.
    pub fn new(source: &'a Mesh) -> Self {
        let kept = |vertex| if has_normal(source, vertex) { source.normals[vertex as usize] } else { Vec3::ZERO };
        Self {
            source,
            normals: (0..source.positions.len() as u32).map(kept).collect(),
            corners: Cow::Borrowed(source.polygons.corners()),
            originals: Vec::new(),
            copies: QuickMap::default(),
        }
    }

    /// Gives a vertex `normal` at all of its corners, unless it has one already.
    #[inline]
    pub fn set_vertex_normal(&mut self, vertex: usize, normal: Vec3) {
        if self.normals[vertex] == Vec3::ZERO {
            self.normals[vertex] = normal;
        }
    }

    /// Gives a corner `normal`, unless the file gave it one. Zero, from a face with no area, accepts any normal.
    #[inline]
    pub fn set_corner_normal(&mut self, corner: usize, normal: Vec3) {
        let vertex = self.corners[corner];
        let present = &mut self.normals[vertex as usize];
        if *present == Vec3::ZERO {
            *present = if normal == Vec3::ZERO { Vec3::Y } else { normal };
        } else if *present != normal && normal != Vec3::ZERO && !has_normal(self.source, vertex) {
            self.corners.to_mut()[corner] = self.copy_with_normal(vertex, normal);
        }
    }

    fn copy_with_normal(&mut self, vertex: u32, normal: Vec3) -> u32 {
        *self.copies.entry((vertex, VectorKey::new(normal))).or_insert_with(|| {
            self.originals.push(vertex);
            self.normals.push(normal);
            self.normals.len() as u32 - 1
        })
    }

    pub fn finish(self) -> Mesh {
        let Self { source, normals, corners, originals, .. } = self;
        Mesh {
            name: source.name.clone(),
            positions: with_copies(&source.positions, &originals),
            normals,
            uvs: with_copies(&source.uvs, &originals),
            extra_uvs: source.extra_uvs.iter().map(|uvs| with_copies(uvs, &originals)).collect(),
            tangents: with_copies(&source.tangents, &originals),
            colors: with_copies(&source.colors, &originals),
            polygons: source.polygons.with_corners(corners.into_owned()),
            smoothing: source.smoothing.clone(),
            extensions: source.extensions.clone(),
        }
    }
}

/// A vertex attribute, followed by its value at each of `originals`. An absent attribute stays absent.
fn with_copies<T: Copy>(attribute: &[T], originals: &[u32]) -> Vec<T> {
    if attribute.is_empty() {
        return Vec::new();
    }
    let copies = originals.iter().map(|&vertex| attribute[vertex as usize]);
    attribute.iter().copied().chain(copies).collect()
}
