//! A scene's polygons for the engines that give each one colour and paint them in order.

use glam::{DAffine3, DVec3, Vec2, Vec4};

use crate::bsp::Piece;
use crate::{Mesh, Polygon, Scene, Triangulator, from_rgba, polygon_normal};

impl Scene {
    /// The one colour that stands for a polygon: its material's, times the mean of its vertices' and of some texels.
    pub fn polygon_color(&self, mesh: &Mesh, polygon: Polygon, textured: bool) -> Vec4 {
        let material = &self.materials[polygon.material as usize];
        let corners = polygon.corners.iter().map(|&corner| corner as usize);
        let count = corners.len() as f32;
        let mut color = material.color;
        if !mesh.colors.is_empty() {
            color *= corners.clone().map(|corner| mesh.colors[corner]).sum::<Vec4>() / count;
        }
        if let Some(map) = material.texture.filter(|_| textured && !mesh.uvs.is_empty()) {
            let image = &self.images[map.image];
            let texel = |uv: Vec2| {
                let size = glam::uvec2(image.width(), image.height());
                let at = (map.transform.transform_point2(uv).fract_gl() * size.as_vec2()).as_uvec2().min(size - 1);
                from_rgba(image.pixel(at.x, at.y))
            };
            let middle = corners.clone().map(|corner| mesh.uvs[corner]).sum::<Vec2>() / count;
            // Shares that no common tiling divides evenly.
            let along = |corner: usize| [0.17, 0.43, 0.71].map(|share| texel(middle.lerp(mesh.uvs[corner], share)));
            color *= corners.flat_map(along).sum::<Vec4>() / (3.0 * count);
        }
        color
    }
}

impl Mesh {
    /// Calls `take` with each polygon and its convex, flat parts after `transform`.
    pub fn for_each_piece(&self, transform: DAffine3, mut take: impl FnMut(Polygon, Piece)) {
        let (mut triangulator, is_mirrored) = (Triangulator::default(), transform.matrix3.determinant() < 0.0);
        for polygon in
            self.polygons.iter().filter(|it| it.corners.iter().all(|&at| self.positions[at as usize].is_finite()))
        {
            let piece = |corners: &[u32]| {
                let mut points: Vec<DVec3> = corners
                    .iter()
                    .map(|&at| transform.transform_point3(self.positions[at as usize].as_dvec3()))
                    .collect();
                if is_mirrored {
                    points.reverse();
                }
                let normal = (transform.matrix3.inverse().transpose()
                    * polygon_normal(&self.positions, corners).as_dvec3())
                .try_normalize();
                Piece { plane: normal.map(|normal| normal.extend(-normal.dot(points[0]))), points, source: 0 }
            };
            let whole = piece(polygon.corners);
            if whole.points.len() < 3 || whole.is_flat_and_convex() {
                take(polygon, whole);
                continue;
            }
            let triangles = triangulator.triangulate(&self.positions, polygon.corners).iter();
            let parts = triangles.map(|triangle| piece(&triangle.map(|corner| polygon.corners[corner as usize])));
            parts.filter(|part| part.plane.is_some()).for_each(|part| take(polygon, part));
        }
    }
}

impl Piece {
    fn is_flat_and_convex(&self) -> bool {
        let point = |at: usize| self.points[at % self.points.len()];
        self.plane.is_some_and(|plane| {
            (0..self.points.len()).all(|at| {
                let (edge, next) = (point(at + 1) - point(at), point(at + 2) - point(at + 1));
                edge.cross(next).dot(plane.truncate()) >= 0.0
                    && edge.dot(plane.truncate()).abs() <= 1e-4 * edge.length()
            })
        })
    }
}
