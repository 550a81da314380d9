//! A mesh laid out for the looks that handle whole polygons, each of one colour.

use std::ops::Range;

use glam::{Vec2, Vec3, Vec4};
use rastrum_scene::{Mesh, Polygon, Scene, Triangulator, polygon_normal};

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

    /// The mesh's vertices at the corners of a face's triangles; none for a line or a point.
    pub fn triangles(&self, facet: &Facet) -> &[[u32; 3]] {
        &self.triangles[facet.triangles.start as usize..facet.triangles.end as usize]
    }
}

/// The one colour that stands for a polygon: its material's, times the mean of its vertices' and of some texels.
pub(crate) fn polygon_color(scene: &Scene, mesh: &Mesh, polygon: Polygon, textured: bool) -> Vec4 {
    let material = &scene.materials[polygon.material as usize];
    let corners = polygon.corners.iter().map(|&corner| corner as usize);
    let count = corners.len() as f32;
    let mut color = material.color;
    if !mesh.colors.is_empty() {
        color *= corners.clone().map(|corner| mesh.colors[corner]).sum::<Vec4>() / count;
    }
    if let Some(map) = material.texture.filter(|_| textured && !mesh.uvs.is_empty()) {
        let image = &scene.images[map.image];
        let texel = |uv: Vec2| {
            let size = glam::uvec2(image.width(), image.height());
            let at = (map.transform.transform_point2(uv).fract_gl() * size.as_vec2()).as_uvec2().min(size - 1);
            Vec4::from_array(image.pixels()[at.y as usize * size.x as usize + at.x as usize].map(f32::from)) / 255.0
        };
        let middle = corners.clone().map(|corner| mesh.uvs[corner]).sum::<Vec2>() / count;
        // Shares that no common tiling divides evenly.
        let along = |corner: usize| [0.17, 0.43, 0.71].map(|share| texel(middle.lerp(mesh.uvs[corner], share)));
        color *= corners.flat_map(along).sum::<Vec4>() / (3.0 * count);
    }
    color
}
