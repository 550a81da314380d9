//! The vertices that one variant of a deforming mesh needs.
//!
//! A still mesh splits a vertex only where its faces' normals differ. Faces that lie in one plane at rest may fold, so
//! here every flat-shaded triangle gets three vertices of its own, whose normals are then found frame by frame.

use std::borrow::Cow;

use rastrum_scene::{Mesh, Polygon, Polygons, Smoothing};

use crate::prepare::cluster::variant::{MeshVariant, add_edges};

/// One variant of a mesh at rest.
pub(super) struct Unwelded<'a> {
    /// The source's vertices, and then copies of some. A vertex that takes its face's normal has none here.
    pub mesh: Cow<'a, Mesh>,
    /// The source vertex of each copy.
    originals: Vec<u32>,
}

impl<'a> Unwelded<'a> {
    /// `None` if a normal would depend on more than one triangle: where faces that lack normals are smoothed, or have
    /// over three corners.
    pub fn new(source: &'a Mesh, variant: MeshVariant) -> Option<Self> {
        let is_faceted = variant.is_faceted();
        let lacks_normals = |polygon: &Polygon| {
            polygon.corners.len() > 2
                && (is_faceted || !polygon.corners.iter().all(|&vertex| source.has_normal(vertex)))
        };
        if variant == MeshVariant::Wireframe || !source.polygons.iter().any(|polygon| lacks_normals(&polygon)) {
            return Some(Self { mesh: variant.apply(source), originals: Vec::new() });
        }
        if !is_faceted && source.smoothing != Smoothing::Flat {
            return None;
        }

        let mut originals = Vec::new();
        let mut polygons = Polygons::default();
        for polygon in source.polygons.iter() {
            if !lacks_normals(&polygon) {
                polygons.push(polygon.corners, polygon.material);
                continue;
            }
            if polygon.corners.len() > 3 {
                return None;
            }
            let first = (source.positions.len() + originals.len()) as u32;
            polygons.push(&[first, first + 1, first + 2], polygon.material);
            originals.extend_from_slice(polygon.corners);
        }
        if variant.has_edges() {
            add_edges(&mut polygons, &source.polygons);
        }
        let mesh = Mesh {
            positions: with_copies(&source.positions, &originals),
            normals: if is_faceted { Vec::new() } else { with_copies(&source.normals, &originals) },
            uvs: with_copies(&source.uvs, &originals),
            extra_uvs: source.extra_uvs.iter().map(|uvs| with_copies(uvs, &originals)).collect(),
            tangents: with_copies(&source.tangents, &originals),
            colors: with_copies(&source.colors, &originals),
            polygons,
            ..Mesh::default()
        };
        Some(Self { mesh: Cow::Owned(mesh), originals })
    }

    /// The source's vertex that `vertex` is, or is a copy of.
    pub fn source_vertex(&self, vertex: u32) -> usize {
        let first_copy = self.mesh.positions.len() - self.originals.len();
        match (vertex as usize).checked_sub(first_copy) {
            Some(copy) => self.originals[copy] as usize,
            None => vertex as usize,
        }
    }

    pub fn has_flat_faces(&self) -> bool {
        !self.originals.is_empty()
    }
}

/// A vertex attribute, followed by its value at each of `originals`. An absent attribute stays absent.
fn with_copies<T: Copy>(attribute: &[T], originals: &[u32]) -> Vec<T> {
    let copies = originals.iter().filter_map(|&vertex| attribute.get(vertex as usize));
    attribute.iter().chain(copies).copied().collect()
}
