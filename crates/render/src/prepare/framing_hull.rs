//! How far back a camera must stand for a model to fill the picture.

use glam::{DVec2, DVec3, Vec3Swizzles};
use rastrum_scene::{Bounds, Framing, Scene};

use crate::prepare::framed_points::{Extent, FramedPoints};

/// How many discs a hull is a stack of.
const SLICES: usize = 32;

/// Into how many equal intervals an animation is cut, to be framed at the ends of each.
const INTERVALS: u32 = 11;

/// A clip's film cuts each of those intervals again, into at most this many, so that a brief leap is not missed.
const MAX_SUBDIVISIONS: u64 = 16;

/// How many triangles and nodes a film's framing may visit over all its moments before it subdivides less.
const FILM_BUDGET: u64 = 4_000_000;

/// The fraction of the picture's width or height that the model may take.
const FILL: f64 = 0.92;

/// The solid that a model sweeps as it turns about the vertical through its middle, as a stack of discs.
///
/// It fits far closer than a sphere, and a view that frames it frames every turn.
#[derive(Clone, Copy)]
pub(crate) struct FramingHull {
    pub bounds: Bounds,
    /// The radius of each disc from the bottom up, or `None` where a slice holds no vertex.
    radii: [Option<f64>; SLICES],
}

impl FramingHull {
    /// The hull of the vertices that polygons use, over the whole of the scene's animation unless it asks otherwise.
    pub fn of(scene: &Scene) -> Self {
        Self::over_intervals(scene, INTERVALS)
    }

    /// The hull of a film, from as many more moments as the scene's size allows.
    pub fn of_film(scene: &Scene) -> Self {
        let cost = (scene.triangle_count() + scene.nodes.len() as u64) * u64::from(INTERVALS);
        let subdivisions = (FILM_BUDGET / cost.max(1)).clamp(1, MAX_SUBDIVISIONS);
        Self::over_intervals(scene, INTERVALS * subdivisions as u32)
    }

    fn over_intervals(scene: &Scene, intervals: u32) -> Self {
        let is_animated = scene.duration > 0.0 && scene.environment.framing != Framing::Start;
        let last = if is_animated { intervals } else { 0 };
        let times: Vec<_> =
            (0..=last).map(|moment| scene.duration * f64::from(moment) / f64::from(intervals)).collect();
        Self::around(&mut FramedPoints::new(scene), scene, &times)
    }

    /// With no points, its box is the origin.
    fn around(points: &mut FramedPoints, scene: &Scene, times: &[f64]) -> Self {
        let mut extent = BoxExtent(Bounds { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY });
        points.sweep(scene, times, &mut extent);
        let bounds = if extent.0.min.is_finite() { extent.0 } else { Bounds { min: DVec3::ZERO, max: DVec3::ZERO } };

        let mut discs = DiscStack::new(bounds);
        points.sweep(scene, times, &mut discs);
        Self { bounds, radii: discs.squared_radii.map(|squared| (squared >= 0.0).then(|| squared.sqrt())) }
    }

    /// The distance from `target` at which a camera that looks down by `pitch` radians sees the whole hull.
    pub fn distance_to_fit(&self, target: DVec3, pitch: f64, tan_half_fov: DVec2) -> f64 {
        let (sin, cos) = libm::sincos(pitch);
        let back = DVec3::new(0.0, sin, cos);
        let up = DVec3::new(0.0, cos, -sin);
        let usable = tan_half_fov * FILL;
        // A point p is inside a side of the frustum when the camera stands back by `side . p` or more.
        let sides = [back + DVec3::X / usable.x, back + up / usable.y, back - up / usable.y];
        let thickness = (self.bounds.max.y - self.bounds.min.y) / SLICES as f64;
        let off_axis = target.xz().distance(self.bounds.centre().xz());

        let mut distance: f64 = 0.0;
        for (slice, radius) in self.radii.iter().enumerate() {
            let Some(radius) = radius else { continue };
            let bottom = self.bounds.min.y + slice as f64 * thickness - target.y;
            for side in sides {
                let vertical = (side.y * bottom).max(side.y * (bottom + thickness));
                let horizontal = side.xz().length() * (radius + off_axis);
                distance = distance.max(vertical + horizontal);
            }
        }
        // A lone point fits from any distance that `f32` can resolve.
        if distance > 0.0 { distance } else { target.length().max(1.0) }
    }
}

/// The hull of one moment of a scene, with the memory to find another's without allocating.
pub(crate) struct MomentHull {
    points: FramedPoints,
    time: f64,
    hull: FramingHull,
}

impl MomentHull {
    pub fn new(scene: &Scene, time: f64) -> Self {
        let mut points = FramedPoints::new(scene);
        Self { hull: FramingHull::around(&mut points, scene, &[time]), points, time }
    }

    /// The hull at `time` of the scene that this was made from.
    pub fn at(&mut self, scene: &Scene, time: f64) -> FramingHull {
        if time != self.time {
            self.hull = FramingHull::around(&mut self.points, scene, &[time]);
            self.time = time;
        }
        self.hull
    }
}

/// The box around some points, which is inside out while there are none.
struct BoxExtent(Bounds);

impl Extent for BoxExtent {
    const IS_BOX: bool = true;

    fn add(&mut self, point: DVec3) {
        self.0 = self.0.union(Bounds { min: point, max: point });
    }

    fn holds(&self, bounds: Bounds) -> bool {
        self.0.union(bounds) == self.0
    }
}

/// How far some points reach from the vertical through the middle of their box, slice by slice.
struct DiscStack {
    axis: DVec2,
    bottom: f64,
    slices_per_unit: f64,
    /// Negative where a slice holds no point.
    squared_radii: [f64; SLICES],
}

impl DiscStack {
    fn new(bounds: Bounds) -> Self {
        let slices_per_unit = SLICES as f64 / (bounds.max.y - bounds.min.y);
        Self { axis: bounds.centre().xz(), bottom: bounds.min.y, slices_per_unit, squared_radii: [-1.0; SLICES] }
    }

    fn slice_at(&self, height: f64) -> usize {
        (((height - self.bottom) * self.slices_per_unit) as u32 as usize).min(SLICES - 1)
    }
}

impl Extent for DiscStack {
    fn add(&mut self, point: DVec3) {
        let slice = self.slice_at(point.y);
        let squared_radius = point.xz().distance_squared(self.axis);
        // This is seldom true, and a store for every point would have each wait for the last.
        if squared_radius > self.squared_radii[slice] {
            self.squared_radii[slice] = squared_radius;
        }
    }

    fn holds(&self, Bounds { min, max }: Bounds) -> bool {
        let farthest = (min.xz() - self.axis).abs().max((max.xz() - self.axis).abs()).length_squared();
        (self.slice_at(min.y)..=self.slice_at(max.y)).all(|slice| self.squared_radii[slice] >= farthest)
    }
}

#[cfg(test)]
mod tests {
    use glam::{DAffine3, DQuat, Vec3};
    use rastrum_scene::{Content, Mesh, Node};

    use super::*;

    #[test]
    fn instances_have_the_hull_of_all_their_vertices() {
        let mut mesh = Mesh::default();
        for index in 0..90 {
            let angle = index as f32;
            mesh.positions.push(Vec3::new(angle.sin(), (1.7 * angle).cos(), (0.3 * angle).sin()));
        }
        for first in (0..90).step_by(3) {
            mesh.polygons.push(&[first, first + 1, first + 2], 0);
        }
        let mut scene = Scene::default();
        let mut points = Vec::new();
        for index in 0..500_u32 {
            let turn = DQuat::from_rotation_y(f64::from(index % 3)) * DQuat::from_rotation_x(f64::from(index % 2));
            let place = DVec3::new((index % 7).into(), (index % 11).into(), (index % 13).into());
            let transform = DAffine3::from_rotation_translation(turn, place);
            points.extend(mesh.positions.iter().map(|position| transform.transform_point3(position.as_dvec3())));
            scene.nodes.push(Node { transform, ..Node::new("", Content::Mesh(0)) });
        }
        scene.meshes.push(mesh.into());

        let hull = FramingHull::of(&scene);
        let bounds = Bounds::around(points.iter().copied()).unwrap();
        assert_eq!(hull.bounds, bounds);
        let mut radii = [None; SLICES];
        for point in points {
            let slice = ((point.y - bounds.min.y) / (bounds.max.y - bounds.min.y) * SLICES as f64) as usize;
            let radius: &mut Option<f64> = &mut radii[slice.min(SLICES - 1)];
            *radius = Some(radius.unwrap_or(0.0).max(point.xz().distance(bounds.centre().xz())));
        }
        assert_eq!(hull.radii, radii);
    }
}
