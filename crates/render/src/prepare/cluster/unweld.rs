//! The vertices that one variant of a deforming mesh needs.
//!
//! A still mesh splits a vertex only where its faces' normals differ. Faces that lie in one plane at rest may fold, so
//! here every flat-shaded triangle gets three vertices of its own, whose normals are then found frame by frame.

use std::borrow::Cow;

use rastrum_pool::ThreadPool;
use rastrum_scene::{Mesh, Polygon, Polygons, Smoothing};

use crate::prepare::cluster::copies::with_vertex_copies;
use crate::prepare::cluster::tangents::TangentSupply;
use crate::prepare::cluster::variant::{MeshVariant, add_edges};
use crate::prepare::materials::MaterialLibrary;

/// One variant of a mesh at rest.
pub(super) struct Unwelded<'a> {
    /// The source's vertices, and then copies of some. A vertex that takes its face's normal has none here.
    pub mesh: Cow<'a, Mesh>,
    pub has_flat_faces: bool,
    /// Whether the clusters are to have the tangents of `mesh`. Never so if it has flat faces.
    pub has_tangents: bool,
    /// The source vertex of each copy.
    originals: Vec<u32>,
}

impl<'a> Unwelded<'a> {
    /// `None` if a normal would depend on more than one triangle: where faces that lack normals are smoothed, or have
    /// over three corners.
    pub fn new(source: &'a Mesh, library: &MaterialLibrary, variant: MeshVariant) -> Option<Self> {
        let is_faceted = variant.is_faceted();
        let lacks_normals = |polygon: &Polygon| {
            polygon.corners.len() > 2
                && (is_faceted || !polygon.corners.iter().all(|&vertex| source.has_normal(vertex)))
        };
        if variant == MeshVariant::Wireframe || !source.polygons.iter().any(|polygon| lacks_normals(&polygon)) {
            return Some(Self::with_own_normals(source, library, variant));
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
        let mut mesh = Mesh { polygons, ..with_vertex_copies(source, &originals) };
        if is_faceted {
            mesh.normals.clear();
        }
        Some(Self { mesh: Cow::Owned(mesh), has_flat_faces: true, has_tangents: false, originals })
    }

    /// A variant in which every face that is drawn has normals from the file.
    fn with_own_normals(source: &'a Mesh, library: &MaterialLibrary, variant: MeshVariant) -> Self {
        let mesh = variant.apply(source, &ThreadPool::new(1));
        let unsplit = |mesh, has_tangents| Self { mesh, has_flat_faces: false, has_tangents, originals: Vec::new() };
        match TangentSupply::of(&mesh, library, variant) {
            TangentSupply::None => unsplit(mesh, false),
            TangentSupply::File => unsplit(mesh, true),
            TangentSupply::Generated(split) => {
                Self { originals: split.originals, ..unsplit(Cow::Owned(split.mesh), true) }
            }
        }
    }

    /// The source's vertex that `vertex` is, or is a copy of.
    pub fn source_vertex(&self, vertex: u32) -> usize {
        let first_copy = self.mesh.positions.len() - self.originals.len();
        match (vertex as usize).checked_sub(first_copy) {
            Some(copy) => self.originals[copy] as usize,
            None => vertex as usize,
        }
    }
}
