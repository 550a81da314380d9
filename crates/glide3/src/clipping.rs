//! Cutting a primitive in clip coordinates to what the board can draw.
//!
//! 3dfx's library does not clip, and leaves the program to keep w above 0 and the results within the board's ranges.
//! So primitives are cut at the ends of those ranges, and not at the viewport: all that a board draws properly is left
//! whole, and the rest is cut where it would wrap.

use rastrum_raster::bin::clip_polygon;
use rastrum_voodoo::Vertex;
use zerocopy::transmute;

use crate::layout::SourceVertex;
use crate::projection::{Axis, MAX_DEPTH, Projection};

/// The guard band: the range of the board's 12.4 coordinates.
const SCREEN_RANGE: [f32; 2] = [-2048.0, 2047.9375];
/// The board saturates a depth that is one step out of range, which spares what lies on the near or the far plane.
const DEPTH_RANGE: [f32; 2] = [-1.0, MAX_DEPTH + 1.0];
/// The guard band's four planes meet at the eye. This one keeps a primitive that touches it from dividing by 0.
const MIN_W: f32 = 1e-12;

/// A corner of what is left of a primitive.
#[derive(Clone, Copy)]
pub struct Corner<V> {
    pub vertex: V,
    /// The primitive's edges that the corner lies on: bit n for the edge from its vertex n to the next.
    pub edges: u8,
}

pub struct Clipper {
    pub projection: Projection,
    /// Whether Z is cut too. Without a Z buffer, programs leave anything in it.
    pub cuts_depth: bool,
}

impl Clipper {
    /// The primitive on the screen, if it needs no cutting.
    #[inline]
    pub fn accept<const N: usize>(&self, vertices: [&SourceVertex; N]) -> Option<[Vertex; N]> {
        let projected = vertices.map(|vertex| self.projection.project(vertex));
        let is_within = |value: f32, [least, most]: [f32; 2]| (least..=most).contains(&value);
        let is_inside = |(source, vertex): (&&SourceVertex, &Vertex)| {
            source.w >= MIN_W
                && is_within(vertex.x, SCREEN_RANGE)
                && is_within(vertex.y, SCREEN_RANGE)
                && (!self.cuts_depth || is_within(vertex.ooz, DEPTH_RANGE))
        };
        vertices.iter().zip(&projected).all(is_inside).then_some(projected)
    }

    /// What is left on the screen of a line, or of a triangle as a convex polygon.
    pub fn cut(&self, vertices: &[&SourceVertex]) -> Vec<Corner<Vertex>> {
        let count = vertices.len();
        let corner =
            |index: usize| Corner { vertex: *vertices[index], edges: 1 << index | 1 << ((index + count - 1) % count) };
        let mut polygon: Vec<_> = (0..count).map(corner).collect();

        let is_in_front = vertices.iter().all(|vertex| vertex.w >= MIN_W);
        let mut scratch = Vec::new();
        let mut cut_at = |distance: &dyn Fn(&SourceVertex) -> f64| {
            let between = |from: &Corner<SourceVertex>, to: &Corner<SourceVertex>, t: f64| Corner {
                vertex: interpolate(&from.vertex, &to.vertex, t, is_in_front),
                edges: from.edges & to.edges,
            };
            clip_polygon(&mut polygon, &mut scratch, |corner| distance(&corner.vertex), between);
        };

        let ranges = [SCREEN_RANGE, SCREEN_RANGE].into_iter().chain(self.cuts_depth.then_some(DEPTH_RANGE));
        for (index, [least, most]) in ranges.enumerate() {
            let axis = self.projection.axes[index];
            cut_at(&|vertex| distance_beyond(vertex, index, axis, least));
            cut_at(&|vertex| -distance_beyond(vertex, index, axis, most));
        }
        cut_at(&|vertex| f64::from(vertex.w) - f64::from(MIN_W));

        polygon.iter().map(|corner| Corner { vertex: self.project_cut(&corner.vertex), edges: corner.edges }).collect()
    }

    /// Rounding can leave a cut vertex just outside the guard band, from where it would wrap to the other side.
    fn project_cut(&self, vertex: &SourceVertex) -> Vertex {
        let [least, most] = SCREEN_RANGE;
        let vertex = self.projection.project(vertex);
        Vertex { x: vertex.x.clamp(least, most), y: vertex.y.clamp(least, most), ..vertex }
    }
}

/// How far x, y or Z, by `index`, projects beyond `limit`, times w so that it is linear in clip space.
fn distance_beyond(vertex: &SourceVertex, index: usize, axis: Axis, limit: f32) -> f64 {
    let Vertex { x, y, ooz, .. } = vertex.parameters;
    let [coordinate, w, radius, center, limit] =
        [[x, y, ooz][index], vertex.w, axis.radius, axis.center, limit].map(f64::from);
    coordinate * radius + (center - limit) * w
}

/// The vertex a fraction `t` of the way along an edge in clip space.
///
/// The board's colours are linear on the screen. If the primitive `is_in_front` of the eye they are interpolated there,
/// so that a cut does not change them. Otherwise it has no whole image on the screen, and clip space has to do.
fn interpolate(from: &SourceVertex, to: &SourceVertex, t: f64, is_in_front: bool) -> SourceVertex {
    let mut vertex = lerp(from, to, t);
    if is_in_front {
        let Vertex { r, g, b, a, .. } = lerp(from, to, t * f64::from(to.w) / f64::from(vertex.w)).parameters;
        vertex.parameters = Vertex { r, g, b, a, ..vertex.parameters };
    }
    vertex
}

/// Works in doubles, since a cut near the eye is a small difference of large numbers.
fn lerp(from: &SourceVertex, to: &SourceVertex, t: f64) -> SourceVertex {
    let mut values: [f32; 16] = transmute!(*from);
    let ends: [f32; 16] = transmute!(*to);
    for (value, end) in values.iter_mut().zip(ends) {
        let start = f64::from(*value);
        *value = (start + (f64::from(end) - start) * t) as f32;
    }
    transmute!(values)
}
