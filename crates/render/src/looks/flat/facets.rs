//! A mesh laid out for the looks that handle whole polygons.

use std::ops::Range;
use std::sync::Arc;

use glam::{Affine3A, Vec3, Vec4};
use rastrum_scene::{Asset, Material, Mesh, Polygon, Triangulator, polygon_normal};

use crate::frame::snapshot::Frame;
use crate::prepare::bound_mesh::BoundMesh;
use crate::prepare::materials::MaterialLibrary;
use crate::prepare::posed::Instance;

/// A polygon whose corners are finite.
pub(crate) struct Facet {
    /// Of unit length; zero for a line, a point, or a face without area.
    pub normal: Vec3,
    /// The mean of its corners.
    pub centroid: Vec3,
    /// An index into the mesh's polygons.
    polygon: u32,
    /// Indices into [`FacetMesh::triangles`].
    triangles: Range<u32>,
}

impl Facet {
    /// How far `point`, in homogeneous coordinates, is in front of the facet's plane.
    #[inline(always)]
    pub fn signed_distance(&self, point: Vec4) -> f32 {
        self.normal.dot(point.truncate() - self.centroid * point.w)
    }
}

/// A mesh's polygons with their planes and triangulations, and its materials.
pub(crate) struct FacetMesh {
    pub facets: Vec<Facet>,
    triangles: Vec<[u32; 3]>,
    mesh: Asset<Mesh>,
    library: Arc<MaterialLibrary>,
}

impl FacetMesh {
    pub fn new(mesh: Asset<Mesh>, library: Arc<MaterialLibrary>) -> Self {
        let mut facets = Vec::with_capacity(mesh.polygons.len());
        let mut triangles = Vec::new();
        let mut triangulator = Triangulator::default();
        for (Polygon { corners, .. }, polygon) in mesh.polygons.iter().zip(0..) {
            // Dividing before summing keeps large coordinates finite.
            let centroid: Vec3 =
                corners.iter().map(|&corner| mesh.positions[corner as usize] / corners.len() as f32).sum();
            if !centroid.is_finite() {
                continue;
            }
            let first = triangles.len() as u32;
            if corners.len() > 2 {
                let local = triangulator.triangulate(&mesh.positions, corners);
                triangles.extend(local.iter().map(|triangle| triangle.map(|corner| corners[corner as usize])));
            }
            let normal = polygon_normal(&mesh.positions, corners);
            facets.push(Facet { normal, centroid, polygon, triangles: first..triangles.len() as u32 });
        }
        Self { facets, triangles, mesh, library }
    }

    /// The facets of `mesh`, which keeps them.
    pub fn of(mesh: &BoundMesh) -> &Arc<Self> {
        mesh.cache.get_or_init(|| Arc::new(Self::new(mesh.mesh().clone(), Arc::clone(mesh.library()))))
    }

    /// Makes the facets of all of `instances` on all threads, if any is missing.
    pub fn prepare(frame: &Frame, instances: &[Instance]) {
        let mesh = |instance: &Instance| frame.scene.mesh(instance.mesh);
        if instances.iter().any(|instance| mesh(instance).cache.get::<Arc<Self>>().is_none()) {
            frame.pool.for_each_index(instances.len(), |_, index| {
                Self::of(mesh(&instances[index]));
            });
        }
    }

    pub fn library(&self) -> &MaterialLibrary {
        &self.library
    }

    #[inline(always)]
    pub fn material(&self, facet: &Facet) -> &Material {
        self.library.material(self.polygon(facet).material)
    }

    /// The positions of a facet's corners; there is at least one.
    #[inline(always)]
    pub fn corners(&self, facet: &Facet) -> impl ExactSizeIterator<Item = Vec3> {
        self.polygon(facet).corners.iter().map(|&corner| self.mesh.positions[corner as usize])
    }

    /// The one colour that stands for a facet's material, vertex colours and, if `textured`, texture.
    pub fn mean_color(&self, facet: &Facet, textured: bool) -> Vec4 {
        self.library.without_emission().polygon_color(&self.mesh, self.polygon(facet), textured)
    }

    /// Hands `take` a facet's point, its line, its triangles or, in a wireframe, its edges, all in clip space.
    #[inline(always)]
    pub fn for_each_primitive(
        &self,
        facet: &Facet,
        mesh_to_clip: &Affine3A,
        is_wireframe: bool,
        mut take: impl FnMut(&[Vec3]),
    ) {
        let corners = self.polygon(facet).corners;
        let triangles = &self.triangles[facet.triangles.start as usize..facet.triangles.end as usize];
        let is_filled = corners.len() > 2 && !is_wireframe;
        let primitive_count = match corners.len() {
            ..=2 => 1,
            _ if is_filled => triangles.len(),
            edges => edges,
        };
        let vertex_count = if is_filled { 3 } else { corners.len().min(2) };
        // One loop serves every kind of primitive, because `take` is large and is inlined.
        for index in 0..primitive_count {
            let vertices =
                if is_filled { triangles[index] } else { [corners[index], corners[(index + 1) % corners.len()], 0] };
            let mut clip = [Vec3::ZERO; 3];
            for (clip, vertex) in clip.iter_mut().zip(vertices) {
                *clip = mesh_to_clip.transform_point3(self.mesh.positions[vertex as usize]);
            }
            take(&clip[..vertex_count]);
        }
    }

    #[inline(always)]
    fn polygon(&self, facet: &Facet) -> Polygon<'_> {
        self.mesh.polygons.get(facet.polygon as usize)
    }
}
