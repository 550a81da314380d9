//! Finished meshes, which scenes place.

use std::fmt;
use std::sync::Arc;

use glam::Vec3;
use rastrum_render::BoundMesh;
use rastrum_scene::{self as inner, Asset, Extension, Extensions};

use crate::assets::material::Material;
use crate::assets::mesh::Mesh;
use crate::error::{Error, Result};

/// An immutable mesh with its materials, which any number of nodes and scenes can share.
///
/// It is prepared for drawing once, however often it is placed, cloned or recoloured.
///
/// ```
/// use rastrum::{Material, Mesh, Shape};
///
/// let red = Shape::new(Mesh::cuboid([1.0; 3]).color([220, 40, 40, 255]))?;
/// let blue = red.with_material(&Material::new().color([40, 80, 220, 255]))?;
/// assert_eq!(blue.triangle_count(), 12);
/// # Ok::<(), rastrum::Error>(())
/// ```
#[derive(Clone)]
pub struct Shape(pub(crate) Arc<BoundMesh>);

impl Shape {
    /// Finishes `mesh`, unless an index or a list does not fit its vertices, or a material is out of range.
    pub fn new(mesh: Mesh) -> Result<Self> {
        Self::described_as("a mesh", mesh)
    }

    /// The same polygons, all in `material`.
    pub fn with_material(&self, material: &Material) -> Result<Self> {
        let materials = vec![material.clone(); self.0.library().source().materials.len()];
        let library = Material::library(&materials, &self.0.mesh().colors)?;
        Ok(Self(Arc::new(BoundMesh::new(self.repaintable_mesh(), library))))
    }

    /// The same polygons and materials over vertices that have moved. Without `normals`, they are worked out anew.
    pub fn with_vertices(&self, positions: &[[f32; 3]], normals: Option<&[[f32; 3]]>) -> Result<Self> {
        let old = self.0.mesh();
        let count = old.positions.len();
        if positions.len() != count || normals.is_some_and(|normals| normals.len() != count) {
            return Err(Error::usage(format_args!(
                "the shape has {count} vertices, and needs as many positions and normals"
            )));
        }
        let vectors = |values: &[[f32; 3]]| values.iter().copied().map(Vec3::from).collect();
        let mesh = inner::Mesh {
            name: old.name.clone(),
            positions: vectors(positions),
            normals: vectors(normals.unwrap_or_default()),
            uvs: old.uvs.clone(),
            extra_uvs: old.extra_uvs.clone(),
            tangents: Vec::new(),
            colors: old.colors.clone(),
            polygons: old.polygons.clone(),
            smoothing: old.smoothing.clone(),
            // A period engine's own copy of the geometry would still have the old vertices.
            extensions: Extensions::default(),
        };
        Ok(Self(Arc::new(BoundMesh::new(Asset::new(mesh), Arc::clone(self.0.library())))))
    }

    /// Its name in the file that it came from; may be empty.
    pub fn name(&self) -> &str {
        &self.0.mesh().name
    }

    /// Where each vertex is.
    pub fn positions(&self) -> impl ExactSizeIterator<Item = [f32; 3]> {
        self.0.mesh().positions.iter().map(Vec3::to_array)
    }

    /// The vertices of each polygon, line or point.
    pub fn polygons(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        self.0.mesh().polygons.iter().map(|polygon| polygon.corners)
    }

    /// How many triangles its faces make.
    pub fn triangle_count(&self) -> u64 {
        self.0.mesh().polygons.triangle_count() as u64
    }

    /// The materials that its polygons have, each once, in order of first use.
    pub fn materials(&self) -> Vec<Material> {
        let library = self.0.library();
        let mut is_listed = vec![false; library.source().materials.len()];
        let mut materials = Vec::new();
        for polygon in self.0.mesh().polygons.iter() {
            let index = polygon.material as usize;
            if !std::mem::replace(&mut is_listed[index], true) {
                materials.push(Material::of_library(library, index));
            }
        }
        materials
    }

    /// `what` names the mesh in an error.
    pub(crate) fn described_as(what: impl fmt::Display, mesh: Mesh) -> Result<Self> {
        let Mesh { geometry, materials } = mesh;
        let count = geometry.positions.len();
        let lengths = [geometry.normals.len(), geometry.uvs.len(), geometry.colors.len()];
        let lists_fit = lengths.into_iter().all(|length| length == 0 || length == count);
        let indices_fit = geometry.polygons.corners().iter().all(|&corner| (corner as usize) < count);
        if !lists_fit || !indices_fit {
            return Err(Error::usage(format_args!(
                "{what} has an index or a list that does not fit its {count} vertices"
            )));
        }
        let library = Material::library(&materials, &geometry.colors)?;
        Ok(Self(Arc::new(BoundMesh::new(Asset::new(geometry), library))))
    }

    /// The mesh without any period engine's copy of it that holds colours of its own.
    pub(crate) fn repaintable_mesh(&self) -> Asset<inner::Mesh> {
        let mut mesh = self.0.mesh().clone();
        if !mesh.extensions.iter().all(Extension::survives_repaint) {
            mesh.make_mut().extensions.retain(Extension::survives_repaint);
        }
        mesh
    }
}

impl fmt::Debug for Shape {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Shape")
            .field("name", &self.name())
            .field("polygons", &self.polygons().len())
            .finish_non_exhaustive()
    }
}
