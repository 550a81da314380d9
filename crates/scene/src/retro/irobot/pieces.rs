//! Cutting a mesh into pieces for the tree.

use glam::{DAffine3, DVec3};

use super::bsp::Piece;
use crate::{Mesh, Polygon, Triangulator, polygon_normal};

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
