//! A mesh laid out for the looks that handle whole polygons, each of one colour.

use std::ops::Range;

use glam::{Affine3A, Vec3};
use rastrum_scene::{Mesh, Polygon, Triangulator, polygon_normal};

/// A polygon with finite corners.
pub(crate) struct Facet {
    /// Of length one; zero for a line, a point, or a face without area.
    pub normal: Vec3,
    /// The mean of its corners.
    pub centre: Vec3,
    /// Its number in the mesh.
    pub polygon: u32,
    triangles: Range<u32>,
}

impl Facet {
    /// How far `point` is in front of its plane.
    #[inline(always)]
    pub fn height(&self, point: Vec3) -> f32 {
        self.normal.dot(point - self.centre)
    }
}

pub(crate) struct FacetMesh {
    pub facets: Vec<Facet>,
    triangles: Vec<[u32; 3]>,
}

impl FacetMesh {
    pub fn new(mesh: &Mesh) -> Self {
        let (mut facets, mut triangles) = (Vec::with_capacity(mesh.polygons.len()), Vec::new());
        let mut triangulator = Triangulator::default();
        for (Polygon { corners, .. }, polygon) in mesh.polygons.iter().zip(0..) {
            let share = |&corner: &u32| mesh.positions[corner as usize] / corners.len() as f32;
            let centre: Vec3 = corners.iter().map(share).sum();
            if centre.is_finite() {
                let first = triangles.len() as u32;
                if corners.len() > 2 {
                    let cut = triangulator.triangulate(&mesh.positions, corners);
                    triangles.extend(cut.iter().map(|triangle| triangle.map(|corner| corners[corner as usize])));
                }
                let normal = polygon_normal(&mesh.positions, corners);
                facets.push(Facet { normal, centre, polygon, triangles: first..triangles.len() as u32 });
            }
        }
        Self { facets, triangles }
    }

    /// Hands `take` a facet's point, line, triangles or, with `is_wire`, edges.
    #[inline(always)]
    pub fn primitives(
        &self,
        mesh: &Mesh,
        facet: &Facet,
        to_screen: &Affine3A,
        is_wire: bool,
        mut take: impl FnMut(&[Vec3]),
    ) {
        let on_screen = |vertex: u32| to_screen.transform_point3(mesh.positions[vertex as usize]);
        let corners = mesh.polygons.get(facet.polygon as usize).corners;
        let (triangles, mut points) = (if is_wire { &[] } else { self.triangles(facet) }, [Vec3::ZERO; 3]);
        let edges = if corners.len() < 3 { 1 } else { corners.len() * usize::from(is_wire) };
        // One call, since it is inlined.
        for at in 0..triangles.len() + edges {
            let (vertices, count) = match triangles.get(at) {
                Some(&triangle) => (triangle, 3),
                None => ([corners[at], corners[(at + 1) % corners.len()], 0], corners.len().min(2)),
            };
            points.iter_mut().zip(vertices).for_each(|(point, vertex)| *point = on_screen(vertex));
            take(&points[..count]);
        }
    }

    fn triangles(&self, facet: &Facet) -> &[[u32; 3]] {
        &self.triangles[facet.triangles.start as usize..facet.triangles.end as usize]
    }
}
