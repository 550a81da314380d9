//! Glide's edge antialiasing.
//!
//! The board has no coverage mask. An edge is smoothed by a *fringe*: a strip one pixel wide, across which the iterated
//! alpha falls to zero. The state must blend by that alpha.

use crate::device::board::Device;
use crate::device::primitives::{fan, minor_axis, moved, snapped};
use crate::setup::vertex::{Vertex, doubled_area};

impl Device {
    /// Draws a point whose iterated alpha fades over a pixel in each direction. The state must blend by that alpha.
    pub fn smooth_point(&mut self, point: &Vertex) {
        let Some(center) = snapped(point) else { return };
        let diagonals = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
        let [a, b, c, d] = diagonals.map(|diagonal| transparent(moved(center, diagonal, 1.0)));
        self.fill_snapped(&[center, a, b, c, d, a]);
    }

    /// Draws a line whose iterated alpha fades over a pixel to each side. The state must blend by that alpha.
    pub fn smooth_line(&mut self, from: &Vertex, to: &Vertex) {
        self.fringe(from, to, |_| -1.0);
        self.fringe(from, to, |_| 1.0);
    }

    /// Draws a triangle, with a fading strip outside each of the edges ab, bc and ca that is set in `edges`. The strips
    /// write no depth.
    pub fn smooth_triangle(&mut self, a: &Vertex, b: &Vertex, c: &Vertex, edges: [bool; 3]) {
        let drawn_before = self.statistics.triangles_drawn;
        self.triangle(a, b, c);
        if self.statistics.triangles_drawn == drawn_before {
            return;
        }
        let area = doubled_area([a, b, c]);
        let writes_aux = std::mem::replace(&mut self.state_mut().writes_aux, false);
        for ([from, to], is_smooth) in [[a, b], [b, c], [c, a]].into_iter().zip(edges) {
            if is_smooth {
                self.outer_fringe(from, to, area);
            }
        }
        self.state_mut().writes_aux = writes_aux;
    }

    /// Draws a convex polygon as a fan, with a fading strip outside each outer edge.
    pub fn smooth_polygon(&mut self, corners: &[Vertex]) {
        let drawn_before = self.statistics.triangles_drawn;
        self.polygon(corners);
        if self.statistics.triangles_drawn == drawn_before {
            return;
        }
        let area = fan(corners).map(doubled_area).sum();
        for (index, from) in corners.iter().enumerate() {
            let to = &corners[(index + 1) % corners.len()];
            self.outer_fringe(from, to, area);
        }
    }

    /// Draws the fringe on the outer side of an edge of a polygon whose signed area is `area`.
    fn outer_fringe(&mut self, from: &Vertex, to: &Vertex, area: f32) {
        self.fringe(from, to, |[x, y]| {
            let cross = (to.x - from.x) * y - (to.y - from.y) * x;
            -(cross * area).signum()
        });
    }

    /// Draws the fringe on one side of a line. Given the line's minor axis, `side` returns 1 or -1 along it.
    fn fringe(&mut self, from: &Vertex, to: &Vertex, side: impl Fn([f32; 2]) -> f32) {
        let (Some(from), Some(to)) = (snapped(from), snapped(to)) else { return };
        let axis = minor_axis(&from, &to);
        let outer = |end: Vertex| transparent(moved(end, axis, side(axis)));
        self.fill_snapped(&[from, to, outer(to), outer(from)]);
    }
}

fn transparent(vertex: Vertex) -> Vertex {
    Vertex { a: 0.0, ..vertex }
}
