//! Coverage by the top-left rule, and barycentric interpolation.

use crate::picture::Primitive;

/// x and y in subpixels.
pub type Point = [i64; 2];

pub const SUBPIXELS: i64 = 256;

pub fn covers(primitive: &Primitive, point: Point) -> bool {
    let [a, b, c] = snapped_corners(primitive);
    let area = doubled_area(a, b, c);
    let is_clockwise = area > 0;
    let is_back_facing = is_clockwise != primitive.state.mirrored;
    if area == 0 || (primitive.state.cull_back && is_back_facing) {
        return false;
    }
    let edges = if is_clockwise { [(a, b), (b, c), (c, a)] } else { [(b, a), (c, b), (a, c)] };
    edges.into_iter().all(|(start, end)| is_inside_edge(start, end, point))
}

pub fn depth_at(primitive: &Primitive, point: Point) -> f64 {
    let weights = barycentrics(primitive, point);
    primitive.vertices.iter().zip(weights).map(|(vertex, weight)| f64::from(vertex.depth) * weight).sum()
}

pub fn varyings_at(primitive: &Primitive, point: Point) -> [f64; 4] {
    let mut weights = barycentrics(primitive, point);
    if primitive.state.perspective {
        let depth = depth_at(primitive, point);
        for (weight, vertex) in weights.iter_mut().zip(&primitive.vertices) {
            *weight *= f64::from(vertex.depth) / depth;
        }
    }
    let mut varyings = [0.0; 4];
    for (vertex, weight) in primitive.vertices.iter().zip(weights) {
        for (sum, value) in varyings.iter_mut().zip(vertex.varyings) {
            *sum += f64::from(value) * weight;
        }
    }
    varyings
}

/// Whether `point` is on the inner side of a clockwise triangle's edge, or on the edge if that is a top or a left one.
fn is_inside_edge(start: Point, end: Point, point: Point) -> bool {
    let [start_x, start_y] = start;
    let [end_x, end_y] = end;
    let is_left = end_y < start_y;
    let is_top = end_y == start_y && end_x > start_x;
    let area = doubled_area(start, end, point);
    area > 0 || (area == 0 && (is_left || is_top))
}

/// The screen-space weights of the three corners.
fn barycentrics(primitive: &Primitive, point: Point) -> [f64; 3] {
    let [a, b, c] = snapped_corners(primitive);
    let parts = [doubled_area(b, c, point), doubled_area(c, a, point), doubled_area(a, b, point)];
    parts.map(|part| part as f64 / doubled_area(a, b, c) as f64)
}

fn snapped_corners(primitive: &Primitive) -> [Point; 3] {
    let snap = |pixels: f32| (pixels * SUBPIXELS as f32).round_ties_even() as i64;
    std::array::from_fn(|corner| [snap(primitive.vertices[corner].x), snap(primitive.vertices[corner].y)])
}

/// Positive when `a`, `b` and `c` run clockwise on screen.
fn doubled_area(a: Point, b: Point, c: Point) -> i64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}
