//! Cutting a mesh into the flat, convex pieces that a BSP tree is built from.

use glam::{DAffine3, DVec3};

use super::bsp::Piece;
use crate::geometry::mesh::Mesh;
use crate::geometry::polygons::Polygon;
use crate::geometry::triangulate::{Triangulator, polygon_normal};

/// A face is flat if no edge leaves its plane at a slope above this.
const FLATNESS: f64 = 1e-4;

impl Mesh {
    /// Calls `take` with each polygon and each of its pieces after `transform`, whose `source` is 0.
    ///
    /// A face that is concave or not flat comes as triangles. Polygons with a corner that is not finite are left out.
    pub fn for_each_piece(&self, transform: DAffine3, mut take: impl FnMut(Polygon, Piece)) {
        let is_mirrored = transform.matrix3.determinant() < 0.0;
        let normal_matrix = transform.matrix3.inverse().transpose();
        let piece_of = |vertices: &[u32]| {
            let point = |&vertex: &u32| transform.transform_point3(self.positions[vertex as usize].as_dvec3());
            let mut points: Vec<DVec3> = vertices.iter().map(point).collect();
            if is_mirrored {
                points.reverse();
            }
            let normal = normal_matrix * polygon_normal(&self.positions, vertices).as_dvec3();
            let plane = normal.try_normalize().map(|normal| normal.extend(-normal.dot(points[0])));
            Piece { points, plane, source: 0 }
        };

        let mut triangulator = Triangulator::default();
        for polygon in self.polygons.iter() {
            if !polygon.corners.iter().all(|&vertex| self.positions[vertex as usize].is_finite()) {
                continue;
            }
            let whole = piece_of(polygon.corners);
            if whole.points.len() < 3 || is_flat_and_convex(&whole) {
                take(polygon, whole);
                continue;
            }
            for triangle in triangulator.triangulate(&self.positions, polygon.corners) {
                let part = piece_of(&triangle.map(|corner| polygon.corners[corner as usize]));
                if part.plane.is_some() {
                    take(polygon, part);
                }
            }
        }
    }
}

fn is_flat_and_convex(piece: &Piece) -> bool {
    let Some(plane) = piece.plane else { return false };
    let normal = plane.truncate();
    let point = |index: usize| piece.points[index % piece.points.len()];
    (0..piece.points.len()).all(|index| {
        let edge = point(index + 1) - point(index);
        let next_edge = point(index + 2) - point(index + 1);
        let turns_left = edge.cross(next_edge).dot(normal) >= 0.0;
        turns_left && edge.dot(normal).abs() <= FLATNESS * edge.length()
    })
}
