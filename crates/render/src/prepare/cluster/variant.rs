//! The forms in which one mesh may be drawn.

use std::borrow::Cow;
use std::collections::HashSet;

use rastrum_pool::ThreadPool;
use rastrum_scene::{Mesh, Normals, Polygons, Splats};

use crate::prepare::materials::EDGE_MATERIAL;
use crate::settings::options::Shading;

/// Which primitives and normals a mesh is drawn with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum MeshVariant {
    /// Its polygons, with the file's normals or smooth ones.
    #[default]
    Smooth,
    /// Its polygons, each with its own plane's normal.
    Faceted,
    /// [`Smooth`](Self::Smooth), with dark lines along the polygons' edges.
    SmoothWithEdges,
    /// [`Faceted`](Self::Faceted), with dark lines along the polygons' edges.
    FacetedWithEdges,
    /// Only the edges of its polygons, in their materials.
    Wireframe,
}

impl MeshVariant {
    pub const COUNT: usize = Self::Wireframe as usize + 1;

    pub fn new(shading: Option<Shading>, has_edges: bool) -> Self {
        match (shading, has_edges) {
            (Some(Shading::Wire), _) => Self::Wireframe,
            (Some(Shading::Flat), false) => Self::Faceted,
            (Some(Shading::Flat), true) => Self::FacetedWithEdges,
            (_, false) => Self::Smooth,
            (_, true) => Self::SmoothWithEdges,
        }
    }

    /// `mesh` with this variant's primitives and normals. Gaussian splats become discs, whatever the variant.
    pub fn apply<'a>(self, mesh: &'a Mesh, pool: &ThreadPool) -> Cow<'a, Mesh> {
        if let Some(splats) = mesh.extensions.get::<Splats>() {
            return Cow::Owned(splats.to_discs(mesh));
        }
        if self == Self::Wireframe {
            return Cow::Owned(Mesh { polygons: unique_edges(&mesh.polygons), ..mesh.clone() });
        }
        let mut variant =
            self.normals(mesh, pool).map_or(Cow::Borrowed(mesh), |normals| Cow::Owned(normals.applied_to(mesh)));
        if self.has_edges() {
            add_edges(&mut variant.to_mut().polygons, &mesh.polygons);
        }
        variant
    }

    /// The normals that this variant gives the faces of `mesh`; `None` if the mesh's own serve.
    pub(super) fn normals(self, mesh: &Mesh, pool: &ThreadPool) -> Option<Normals> {
        if self.is_faceted() { Some(mesh.faceted_normals(pool)) } else { mesh.completed_normals(pool) }
    }

    pub(super) fn is_faceted(self) -> bool {
        matches!(self, Self::Faceted | Self::FacetedWithEdges)
    }

    pub(super) fn has_edges(self) -> bool {
        matches!(self, Self::SmoothWithEdges | Self::FacetedWithEdges)
    }
}

/// Adds a dark line to `polygons` for each edge of `source`.
pub(super) fn add_edges(polygons: &mut Polygons, source: &Polygons) {
    for edge in unique_edges(source).iter().filter(|edge| edge.corners.len() == 2) {
        polygons.push(edge.corners, EDGE_MATERIAL);
    }
}

/// Each edge once, as a line in the material of the first polygon that has it. Points stay points.
fn unique_edges(polygons: &Polygons) -> Polygons {
    let mut edges = Polygons::default();
    let mut seen = HashSet::new();
    for polygon in polygons.iter() {
        let corners = polygon.corners;
        for (index, &from) in corners.iter().enumerate() {
            let to = corners[(index + 1) % corners.len()];
            if seen.insert((from.min(to), from.max(to))) {
                edges.push(&[from, to][..corners.len().min(2)], polygon.material);
            }
        }
    }
    edges
}
