//! Triangles, polygons, lines and points. The board draws only triangles, so the others are made of them.

use crate::device::board::Device;
use crate::setup::planes::Planes;
use crate::setup::vertex::{Vertex, doubled_area};
use crate::state::modes::Cull;

/// The board's screen coordinates have four fraction bits.
const SUBPIXELS: f32 = 16.0;

impl Device {
    /// Draws a triangle, unless it is culled, has no area or has a position that is not finite.
    #[inline]
    pub fn triangle(&mut self, a: &Vertex, b: &Vertex, c: &Vertex) {
        let triangle = [a, b, c];
        if self.survives_culling(triangle) {
            self.begin_primitive(planes_from_top(triangle));
            self.queue.push_triangle(triangle.map(snapped_position));
        }
    }

    /// Draws a convex polygon as a fan.
    pub fn polygon(&mut self, corners: &[Vertex]) {
        for [a, b, c] in fan(corners) {
            self.triangle(a, b, c);
        }
    }

    /// Draws a fan that takes its gradients, and whether it is culled, from its first triangle with an area.
    pub fn planar_polygon(&mut self, corners: &[Vertex]) {
        let Some(first) = fan(corners).find(has_area) else { return };
        if self.survives_culling(first) {
            self.begin_primitive(planes_from_top(first));
            for triangle in fan(corners).filter(has_area) {
                self.queue.push_triangle(triangle.map(snapped_position));
            }
        }
    }

    /// Draws the pixel that holds a point.
    pub fn point(&mut self, point: &Vertex) {
        let round = |coordinate: f32| (coordinate * SUBPIXELS).round() / SUBPIXELS;
        let Some(point) = snapped(&Vertex { x: round(point.x), y: round(point.y), ..*point }) else { return };
        let corner = |dx: f32, dy: f32| Vertex { x: point.x.floor() + dx, y: point.y.floor() + dy, ..point };
        if self.config.magnification == 1 {
            // This triangle covers the centre of one pixel alone.
            self.fill_snapped(&[corner(0.0, 0.0), corner(1.5, 0.0), corner(0.0, 1.5)]);
        } else {
            self.fill_snapped(&[corner(0.0, 0.0), corner(1.0, 0.0), corner(1.0, 1.0), corner(0.0, 1.0)]);
        }
    }

    /// Draws a line one pixel thick.
    pub fn line(&mut self, from: &Vertex, to: &Vertex) {
        let (Some(from), Some(to)) = (snapped(from), snapped(to)) else { return };
        let axis = minor_axis(&from, &to);
        self.fill_snapped(&[
            moved(from, axis, -0.5),
            moved(to, axis, -0.5),
            moved(to, axis, 0.5),
            moved(from, axis, 0.5),
        ]);
    }

    /// Draws a fan whose corners are already on the subpixel grid. It is neither culled nor counted.
    pub(super) fn fill_snapped(&mut self, corners: &[Vertex]) {
        for triangle in fan(corners).filter(has_area) {
            let positions = triangle.map(|corner| [corner.x, corner.y]);
            self.begin_primitive(Planes::new(triangle, positions[0]));
            self.queue.push_triangle(positions);
        }
    }

    /// Counts a triangle, and returns whether it is to be drawn.
    #[inline]
    fn survives_culling(&mut self, triangle: [&Vertex; 3]) -> bool {
        let area = doubled_area(triangle);
        let sign = if area > 0.0 { Cull::Positive } else { Cull::Negative };
        let survives = area.is_normal() && self.state().cull != sign;
        self.statistics.triangles += 1;
        self.statistics.triangles_drawn += u64::from(survives);
        survives
    }
}

/// The triangles of a fan about the first corner.
pub(super) fn fan(corners: &[Vertex]) -> impl Iterator<Item = [&Vertex; 3]> {
    corners.windows(2).skip(1).map(|edge| [&corners[0], &edge[0], &edge[1]])
}

fn has_area(triangle: &[&Vertex; 3]) -> bool {
    doubled_area(*triangle).is_normal()
}

/// A triangle's planes, anchored at its top corner as on the board. A second pass then gets exactly the same depths,
/// in whatever order it gives the corners.
#[inline]
fn planes_from_top(mut corners: [&Vertex; 3]) -> Planes {
    // A sorting network, by y and then by x.
    for (upper, lower) in [(0, 1), (1, 2), (0, 1)] {
        if (corners[lower].y, corners[lower].x) < (corners[upper].y, corners[upper].x) {
            corners.swap(upper, lower);
        }
    }
    Planes::new(corners, snapped_position(corners[0]))
}

/// A coordinate as the board keeps it, in 12.4 bits. The wrap also removes the 786,432 that programs add to round it.
#[inline]
fn snap(coordinate: f32) -> f32 {
    f32::from((coordinate * SUBPIXELS) as i64 as i16) / SUBPIXELS
}

#[inline]
fn snapped_position(vertex: &Vertex) -> [f32; 2] {
    [snap(vertex.x), snap(vertex.y)]
}

/// The vertex on the subpixel grid, unless its position is not finite.
pub(super) fn snapped(vertex: &Vertex) -> Option<Vertex> {
    let is_finite = vertex.x.is_finite() && vertex.y.is_finite();
    is_finite.then(|| Vertex { x: snap(vertex.x), y: snap(vertex.y), ..*vertex })
}

/// The vertex moved on the screen by `distance` times a direction.
pub(super) fn moved(vertex: Vertex, [dx, dy]: [f32; 2], distance: f32) -> Vertex {
    Vertex { x: vertex.x + dx * distance, y: vertex.y + dy * distance, ..vertex }
}

/// The unit vector of the axis along which a line is shorter.
pub(super) fn minor_axis(from: &Vertex, to: &Vertex) -> [f32; 2] {
    let is_x_major = (to.x - from.x).abs() >= (to.y - from.y).abs();
    if is_x_major { [0.0, 1.0] } else { [1.0, 0.0] }
}
