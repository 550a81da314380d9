//! Points, lines, triangles and polygons, plain and smoothed, as triangles in the queue.

use crate::planes::{Planes, doubled_area};
use crate::{Cull, Device, Vertex};

/// A coordinate as the board keeps it, in 12.4 bits. That also removes the 786,432 which programs add to round it.
#[inline]
fn snap(coordinate: f32) -> f32 {
    f32::from((coordinate * 16.0) as i64 as i16) / 16.0
}

impl Vertex {
    #[inline]
    fn snapped_place(&self) -> [f32; 2] {
        [snap(self.x), snap(self.y)]
    }

    fn snapped(&self) -> Option<Self> {
        (self.x.is_finite() && self.y.is_finite()).then(|| Self { x: snap(self.x), y: snap(self.y), ..*self })
    }

    fn moved(self, [x, y]: [f32; 2], by: f32) -> Self {
        Self { x: self.x + x * by, y: self.y + y * by, ..self }
    }

    fn faded(self) -> Self {
        Self { a: 0.0, ..self }
    }
}

/// One pixel along the axis on which a line is shorter.
fn sideways(from: &Vertex, to: &Vertex) -> [f32; 2] {
    if (to.x - from.x).abs() >= (to.y - from.y).abs() { [0.0, 1.0] } else { [1.0, 0.0] }
}

impl Device {
    /// Draws a triangle, unless it is culled, has no area or is at no finite place.
    #[inline]
    pub fn triangle(&mut self, a: &Vertex, b: &Vertex, c: &Vertex) {
        if self.admits([a, b, c]) {
            self.begin(planes([a, b, c]));
            self.queue.add([a, b, c].map(Vertex::snapped_place));
        }
    }

    /// Draws a convex polygon as a fan.
    pub fn polygon(&mut self, corners: &[Vertex]) {
        fan(corners).for_each(|[a, b, c]| self.triangle(a, b, c));
    }

    /// Draws a fan that takes its planes, and whether it is culled, from its first triangle with an area.
    pub fn planar_polygon(&mut self, corners: &[Vertex]) {
        let has_area = |triangle: &[&Vertex; 3]| doubled_area(*triangle).is_normal();
        if let Some(first) = fan(corners).find(has_area).filter(|&first| self.admits(first)) {
            self.begin(planes(first));
            fan(corners).filter(has_area).for_each(|triangle| self.queue.add(triangle.map(Vertex::snapped_place)));
        }
    }

    /// Draws the pixel that holds a point.
    pub fn point(&mut self, point: &Vertex) {
        let nearest = |coordinate: f32| (coordinate * 16.0).round() / 16.0;
        if let Some(point) = (Vertex { x: nearest(point.x), y: nearest(point.y), ..*point }).snapped() {
            let corner = |x: f32, y: f32| Vertex { x: point.x.floor() + x, y: point.y.floor() + y, ..point };
            self.fill(&[corner(0.0, 0.0), corner(1.5, 0.0), corner(0.0, 1.5)]);
        }
    }

    /// Draws a line one pixel thick.
    pub fn line(&mut self, from: &Vertex, to: &Vertex) {
        if let Some((from, to)) = from.snapped().zip(to.snapped()) {
            let side = sideways(&from, &to);
            self.fill(&[from.moved(side, -0.5), to.moved(side, -0.5), to.moved(side, 0.5), from.moved(side, 0.5)]);
        }
    }

    /// Draws a point whose iterated alpha fades over a pixel each way. The state must blend by that alpha.
    pub fn smooth_point(&mut self, point: &Vertex) {
        if let Some(point) = point.snapped() {
            let rim = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|way| point.moved(way, 1.0).faded());
            self.fill(&[point, rim[0], rim[1], rim[2], rim[3], rim[0]]);
        }
    }

    /// Draws a line that fades in the same way.
    pub fn smooth_line(&mut self, from: &Vertex, to: &Vertex) {
        self.fringe(from, to, |_| -1.0);
        self.fringe(from, to, |_| 1.0);
    }

    /// Draws a triangle, with a fading strip that writes no depth outside those of ab, bc and ca that are chosen.
    pub fn smooth_triangle(&mut self, a: &Vertex, b: &Vertex, c: &Vertex, edges: [bool; 3]) {
        let drawn = self.counts.triangles_drawn;
        self.triangle(a, b, c);
        if self.counts.triangles_drawn > drawn {
            let writes_aux = std::mem::take(&mut self.state_mut().writes_aux);
            for (edge, _) in [[a, b], [b, c], [c, a]].into_iter().zip(edges).filter(|(_, is_chosen)| *is_chosen) {
                self.outer_fringe(edge, doubled_area([a, b, c]));
            }
            self.state_mut().writes_aux = writes_aux;
        }
    }

    /// Draws a fan, with a fading strip outside each outer edge.
    pub fn smooth_polygon(&mut self, corners: &[Vertex]) {
        let drawn = self.counts.triangles_drawn;
        self.polygon(corners);
        if self.counts.triangles_drawn > drawn {
            let area = fan(corners).map(doubled_area).sum();
            corners
                .iter()
                .zip(corners.iter().cycle().skip(1))
                .for_each(|(from, to)| self.outer_fringe([from, to], area));
        }
    }

    fn outer_fringe(&mut self, [from, to]: [&Vertex; 2], area: f32) {
        self.fringe(from, to, |[x, y]| -(((to.x - from.x) * y - (to.y - from.y) * x) * area).signum());
    }

    /// A strip that fades from a line, on the side that `sign` picks given the way along the line's minor axis.
    fn fringe(&mut self, from: &Vertex, to: &Vertex, sign: impl Fn([f32; 2]) -> f32) {
        if let Some((from, to)) = from.snapped().zip(to.snapped()) {
            let side = sideways(&from, &to);
            self.fill(&[from, to, to.moved(side, sign(side)).faded(), from.moved(side, sign(side)).faded()]);
        }
    }

    /// Draws a fan whose corners are already on the board's grid, and never culls it.
    fn fill(&mut self, corners: &[Vertex]) {
        for triangle in fan(corners).filter(|triangle| doubled_area(*triangle).is_normal()) {
            self.begin(Planes::new(triangle, [triangle[0].x, triangle[0].y]));
            self.queue.add(triangle.map(|corner| [corner.x, corner.y]));
        }
    }

    #[inline]
    fn admits(&mut self, triangle: [&Vertex; 3]) -> bool {
        let area = doubled_area(triangle);
        let is_admitted =
            area.is_normal() && self.state.cull != if area > 0.0 { Cull::Positive } else { Cull::Negative };
        self.counts.triangles += 1;
        self.counts.triangles_drawn += u64::from(is_admitted);
        is_admitted
    }
}

fn fan(corners: &[Vertex]) -> impl Iterator<Item = [&Vertex; 3]> {
    corners.windows(2).skip(1).map(|edge| [&corners[0], &edge[0], &edge[1]])
}

/// The board steps from the top corner, so a second pass gets the same depths in whatever order it gives the corners.
#[inline]
fn planes(mut corners: [&Vertex; 3]) -> Planes {
    for (upper, lower) in [(0, 1), (1, 2), (0, 1)] {
        if (corners[lower].y, corners[lower].x) < (corners[upper].y, corners[upper].x) {
            corners.swap(upper, lower);
        }
    }
    Planes::new(corners, corners[0].snapped_place())
}
