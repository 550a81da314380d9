//! A mesh laid out for drawing: parts of one material, made of clusters that are culled and transformed whole.

mod build;
mod partition;

use std::ops::Range;

use fearless_simd::{f32x16, prelude::*};
use glam::{Affine2, Vec3};
use rastrum_raster::bin::{IndexPacket, Topology};
use rastrum_raster::simd::{Lanes, prefetch};

use crate::Shading;
use crate::sphere::Sphere;
use crate::vector::Vec3x16;
pub(crate) use build::SLAB;

/// Which primitives and normals a mesh is drawn with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// Its polygons, with the file's normals or smooth ones.
    Smooth,
    /// Its polygons, each with its own plane's normal.
    Faceted,
    /// The edges of its polygons.
    Wire,
    /// The first two, with their edges over them.
    SmoothWithEdges,
    FacetedWithEdges,
}

impl Form {
    pub fn new(shading: Option<Shading>, has_edges: bool) -> Self {
        match (shading, has_edges) {
            (Some(Shading::Wire), _) => Self::Wire,
            (Some(Shading::Flat), false) => Self::Faceted,
            (Some(Shading::Flat), true) => Self::FacetedWithEdges,
            (_, false) => Self::Smooth,
            (_, true) => Self::SmoothWithEdges,
        }
    }
}

/// The primitives of one shape and material.
pub(crate) struct Part {
    pub material: usize,
    pub shape: Topology,
    pub clusters: Range<usize>,
    pub sphere: Sphere,
}

/// Up to 64 vertices and the primitives between them.
pub(crate) struct Cluster {
    pub sphere: Sphere,
    /// The middle of its faces' normals.
    axis: Vec3,
    /// The sine of the widest angle between a normal and the axis; above 1 if that is a right angle or more.
    spread: f32,
    first_vector: u32,
    /// Vertices, in sixteens.
    pub quarters: u8,
    groups: Range<u32>,
}

impl Cluster {
    /// Whether `eye`, in the mesh's space, is certainly behind all of its faces.
    pub fn faces_away_from(&self, eye: Vec3) -> bool {
        let sight = self.sphere.centre - eye;
        sight.dot(self.axis) > self.spread * sight.length() + self.sphere.radius && self.spread < 1.0
    }
}

pub(crate) struct ClusteredMesh {
    pub parts: Vec<Part>,
    pub clusters: Vec<Cluster>,
    pub has_uvs: bool,
    pub has_second_uvs: bool,
    pub has_colors: bool,
    /// For each sixteen vertices: position, normal, then whichever texture coordinates and colour the mesh has.
    vectors: Vec<Lanes<f32>>,
    groups: Vec<IndexPacket>,
}

/// Sixteen vertices of a cluster. The last of a cluster is repeated to fill them.
#[derive(Clone, Copy)]
pub(crate) struct Vertices<'a, S> {
    simd: S,
    vectors: &'a [Lanes<f32>],
}

impl<S: Simd> Vertices<'_, S> {
    #[inline(always)]
    pub fn position(self) -> Vec3x16<S> {
        Vec3x16(self.load(0))
    }

    #[inline(always)]
    pub fn normal(self) -> Vec3x16<S> {
        Vec3x16(self.load(3))
    }

    /// Texture coordinates after `map`, only for a mesh that has them.
    #[inline(always)]
    pub fn mapped_uv(self, map: &Affine2, is_second: bool) -> [f32x16<S>; 2] {
        let ([u, v], [a, b, c, d, e, f]) = (self.load(if is_second { 8 } else { 6 }), map.to_cols_array());
        [u * a + v * c + e, u * b + v * d + f]
    }

    /// Only for a mesh that has them.
    #[inline(always)]
    pub fn color(self) -> [f32x16<S>; 4] {
        self.load(self.vectors.len() - 4)
    }

    #[inline(always)]
    fn load<const N: usize>(self, first: usize) -> [f32x16<S>; N] {
        let mut values = [f32x16::splat(self.simd, 0.0); N];
        for (value, vector) in values.iter_mut().zip(&self.vectors[first..first + N]) {
            *value = vector.load(self.simd);
        }
        values
    }
}

impl ClusteredMesh {
    #[inline(always)]
    pub fn vertices<S: Simd>(&self, simd: S, cluster: &Cluster, quarter: usize) -> Vertices<'_, S> {
        let stride = self.stride();
        Vertices { simd, vectors: &self.vectors[cluster.first_vector as usize + quarter * stride..][..stride] }
    }

    #[inline(always)]
    pub fn prefetch<S: Simd>(&self, simd: S, cluster: &Cluster) {
        prefetch(simd, &self.vectors[cluster.first_vector as usize..][..usize::from(cluster.quarters) * self.stride()]);
        prefetch(simd, self.groups(cluster));
    }

    /// The vectors of sixteen vertices.
    fn stride(&self) -> usize {
        6 + 2 * (usize::from(self.has_uvs) + usize::from(self.has_second_uvs)) + 4 * usize::from(self.has_colors)
    }

    pub fn groups(&self, cluster: &Cluster) -> &[IndexPacket] {
        &self.groups[cluster.groups.start as usize..cluster.groups.end as usize]
    }
}
