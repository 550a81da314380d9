//! Stacks of layers: triangles in one plane, or in close parallel planes, that lie over each other, as a decal does on a
//! pane.
//!
//! A stack is sorted as a whole, by its centre. Within it, layers go by their heights from the side that the eye is on,
//! and the triangles of one layer keep the file's order.

use glam::{Vec2, Vec3, Vec4};

use super::{centroid, face_normal};
use crate::math::sphere::Sphere;

/// Normals are parallel if they round to the same multiples of one over this.
const NORMAL_STEPS: f32 = 64.0;

/// The widest gap between the planes of one stack, in the unit space.
const MAX_STACK_GAP: f32 = 1.0 / 32.0;

/// The widest gap between the planes of one layer, in the unit space. It covers the rounding of small triangles' planes.
const MAX_LAYER_GAP: f32 = 2e-4;

/// How many others a triangle is tested against for overlap, which keeps the search linear.
const MAX_NEIGHBOURS: usize = 256;

/// A triangle of a stack.
pub(super) struct Layered {
    pub triangle: usize,
    /// Of the stack.
    pub centre: Vec3,
    /// The layer's: its dot product with a point is that point's height above it.
    pub plane: Vec4,
    /// Of the layer, above the stack's centre.
    pub height: f32,
}

/// A triangle's plane.
struct Plane {
    triangle: usize,
    /// Of unit length. Either winding gives the same.
    normal: Vec3,
    /// The rounded normal.
    direction: [i32; 3],
    /// From the origin, along the normal.
    offset: f32,
}

/// The triangles, given in the unit space, that are in stacks.
pub(super) fn find_layers(triangles: &[[Vec3; 3]]) -> Vec<Layered> {
    let mut planes: Vec<Plane> = (0..triangles.len()).filter_map(|index| Plane::of(triangles, index)).collect();
    planes.sort_by(|a, b| a.direction.cmp(&b.direction).then(a.offset.total_cmp(&b.offset)));

    let mut layered = Vec::new();
    let stacks = planes.chunk_by(|a, b| a.direction == b.direction && b.offset - a.offset <= MAX_STACK_GAP);
    for stack in stacks.filter(|stack| stack.len() > 1 && any_overlap(triangles, stack)) {
        let centre = Sphere::around_points(stack.iter().flat_map(|plane| triangles[plane.triangle])).centre;
        let middle = stack[0].offset.midpoint(stack[stack.len() - 1].offset);
        for layer in stack.chunk_by(|a, b| b.offset - a.offset <= MAX_LAYER_GAP) {
            let plane = layer[0].normal.extend(-layer[0].offset);
            let height = layer[0].offset - middle;
            layered.extend(layer.iter().map(|member| Layered { triangle: member.triangle, centre, plane, height }));
        }
    }
    layered
}

impl Plane {
    /// `None` if the triangle has no area.
    fn of(triangles: &[[Vec3; 3]], triangle: usize) -> Option<Self> {
        let rounded = |normal: Vec3| (normal * NORMAL_STEPS).round().as_ivec3().to_array();
        let normal = face_normal(&triangles[triangle])?;
        let normal = if rounded(normal) < [0; 3] { -normal } else { normal };
        Some(Self { triangle, normal, direction: rounded(normal), offset: normal.dot(triangles[triangle][0]) })
    }
}

/// Whether the centroid of one of the triangles of `stack` lies over another of them.
fn any_overlap(triangles: &[[Vec3; 3]], stack: &[Plane]) -> bool {
    let (x_axis, y_axis) = stack[0].normal.any_orthonormal_pair();
    let project = |point: Vec3| Vec2::new(point.dot(x_axis), point.dot(y_axis));
    let mut centroids: Vec<(Vec2, usize)> =
        stack.iter().map(|plane| (project(centroid(&triangles[plane.triangle])), plane.triangle)).collect();
    centroids.sort_by(|a, b| a.0.x.total_cmp(&b.0.x));

    stack.iter().any(|plane| {
        let [a, b, c] = triangles[plane.triangle].map(project);
        let min = a.min(b).min(c);
        let max = a.max(b).max(c);
        let contains = |point: Vec2| {
            let sides =
                Vec3::new((b - a).perp_dot(point - a), (c - b).perp_dot(point - b), (a - c).perp_dot(point - c));
            sides.min_element() > 0.0 || sides.max_element() < 0.0
        };
        let first = centroids.partition_point(|(point, _)| point.x < min.x);
        let mut neighbours = centroids[first..].iter().take(MAX_NEIGHBOURS).take_while(|(point, _)| point.x <= max.x);
        neighbours
            .any(|&(point, other)| point.y > min.y && point.y < max.y && other != plane.triangle && contains(point))
    })
}
