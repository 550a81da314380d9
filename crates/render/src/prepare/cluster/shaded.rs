//! A mesh together with the normals that were generated for it, which spares a copy of all its vertices and polygons.

use glam::Vec3;
use rastrum_scene::{Mesh, Normals, Polygons, VertexNormal};

/// What clusters are made from. Its vertices are those of a mesh, and then copies of some that have other normals.
#[derive(Clone, Copy)]
pub(super) struct ShadedMesh<'a> {
    /// It has every attribute but the normals.
    pub source: &'a Mesh,
    /// The polygons of `source`, one for one, though a corner may be a copy of its vertex.
    pub polygons: &'a Polygons,
    normals: &'a [Vec3],
    copies: &'a [VertexNormal],
}

impl<'a> ShadedMesh<'a> {
    /// `source` with the normals that were `generated` for it, or else with its own.
    pub fn new(source: &'a Mesh, generated: Option<&'a Normals>) -> Self {
        let Some(Normals { of_vertices, copies, polygons }) = generated else {
            return Self::with_normals(source, &source.normals);
        };
        Self { source, polygons: polygons.as_ref().unwrap_or(&source.polygons), normals: of_vertices, copies }
    }

    /// `source` with `normals`, which may be empty, in place of its own.
    pub fn with_normals(source: &'a Mesh, normals: &'a [Vec3]) -> Self {
        Self { source, polygons: &source.polygons, normals, copies: &[] }
    }

    pub fn vertex_count(&self) -> usize {
        self.source.positions.len() + self.copies.len()
    }

    #[inline]
    fn copy(&self, vertex: u32) -> Option<&VertexNormal> {
        self.copies.get((vertex as usize).wrapping_sub(self.source.positions.len()))
    }

    /// The vertex of `source` that `vertex` is, or is a copy of.
    #[inline]
    pub fn original(&self, vertex: u32) -> usize {
        self.copy(vertex).map_or(vertex, |copy| copy.vertex) as usize
    }

    #[inline]
    pub fn position(&self, vertex: u32) -> Vec3 {
        self.source.positions[self.original(vertex)]
    }

    /// Of any length; zero if the vertex has none.
    #[inline]
    pub fn normal(&self, vertex: u32) -> Vec3 {
        match self.copy(vertex) {
            Some(copy) => copy.normal,
            None => self.normals.get(vertex as usize).copied().unwrap_or_default(),
        }
    }
}
