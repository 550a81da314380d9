//! Culling, coverage and the iterators.

use rastrum_voodoo::{Cull, Vertex};

const DITHER_4X4: [[i32; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

pub fn is_culled(cull: Cull, corners: &[Vertex; 3]) -> bool {
    let area = doubled_area(corners);
    area == 0.0 || cull == if area > 0.0 { Cull::Positive } else { Cull::Negative }
}

/// One pixel of a triangle.
pub struct Pixel {
    /// The top corner comes first.
    pub corners: [Vertex; 3],
    pub x: usize,
    pub y: usize,
}

impl Pixel {
    /// Whether the pixel's centre is inside the triangle, by the top-left rule.
    pub fn is_covered(&self) -> bool {
        let [a, b, c] = self.corners.map(|corner| [sixteenths(corner.x), sixteenths(corner.y)]);
        let center = [16 * self.x as i64 + 8, 16 * self.y as i64 + 8];
        let winding = edge_function(a, b, c).signum();
        let is_inside = |from: [i64; 2], to: [i64; 2]| {
            let dx = (to[0] - from[0]) * winding;
            let dy = (to[1] - from[1]) * winding;
            let is_top_or_left = dy < 0 || (dy == 0 && dx > 0);
            edge_function(from, to, center) * winding + i64::from(is_top_or_left) > 0
        };
        winding != 0 && is_inside(a, b) && is_inside(b, c) && is_inside(c, a)
    }

    /// A parameter's change per pixel, along x and along y.
    pub fn gradient(&self, parameter: impl Fn(&Vertex) -> f32) -> [f32; 2] {
        let [a, b, c] = &self.corners;
        let per_area = doubled_area(&self.corners).recip();
        let to_b = parameter(b) - parameter(a);
        let to_c = parameter(c) - parameter(a);
        let ddx = to_b * ((c.y - a.y) * per_area) + to_c * ((a.y - b.y) * per_area);
        let ddy = to_b * ((a.x - c.x) * per_area) + to_c * ((b.x - a.x) * per_area);
        [ddx, ddy]
    }

    /// A parameter's value at the pixel's centre.
    pub fn iterate(&self, parameter: impl Fn(&Vertex) -> f32) -> f32 {
        let top = &self.corners[0];
        let [ddx, ddy] = self.gradient(&parameter);
        let dx = self.x as f32 + 0.5 - sixteenths(top.x) as f32 / 16.0;
        let dy = self.y as f32 + 0.5 - sixteenths(top.y) as f32 / 16.0;
        dx * ddx + (dy * ddy + parameter(top))
    }

    /// The pixel's entry in the 4x4 dither matrix.
    pub fn dither_threshold(&self) -> i32 {
        DITHER_4X4[self.y % 4][self.x % 4]
    }
}

/// A coordinate in the board's 12.4 fixed point.
fn sixteenths(coordinate: f32) -> i64 {
    i64::from((coordinate * 16.0) as i64 as i16)
}

fn edge_function(from: [i64; 2], to: [i64; 2], point: [i64; 2]) -> i64 {
    (to[0] - from[0]) * (point[1] - from[1]) - (to[1] - from[1]) * (point[0] - from[0])
}

fn doubled_area([a, b, c]: &[Vertex; 3]) -> f32 {
    (b.x - a.x) * (c.y - b.y) - (c.x - b.x) * (b.y - a.y)
}
