//! How far back a camera must stand for a model to fill the picture.

use glam::{DVec2, DVec3, Vec3Swizzles};
use rastrum_scene::{Bounds, Framing, Mesh, Pose, Scene, Shaper};

use crate::prepare::cloud_framing::{exclude_outliers, for_each_splat_tip};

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

    /// The same, from as many more moments as the scene's size allows.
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
        FramedPoints::new(scene).hull(scene, &times)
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
        Self { hull: points.hull(scene, &[time]), points, time }
    }

    /// The hull at `time` of the scene that this was made from.
    pub fn at(&mut self, scene: &Scene, time: f64) -> FramingHull {
        if time != self.time {
            self.hull = self.points.hull(scene, &[time]);
            self.time = time;
        }
        self.hull
    }
}

/// Whether each vertex counts for framing. A world's meshes of lone points do not: they are markers, and are often
/// parked far away. Nor do a point cloud's outliers.
fn framed_vertices(mesh: &Mesh, is_world: bool) -> Vec<bool> {
    let mut is_framed = vec![false; mesh.positions.len()];
    let has_only_points = mesh.polygons.corners().len() == mesh.polygons.len();
    if !(is_world && has_only_points) {
        for &vertex in mesh.polygons.corners() {
            is_framed[vertex as usize] = true;
        }
    }
    if has_only_points {
        exclude_outliers(mesh, &mut is_framed);
    }
    is_framed
}

/// The vertices that count for framing. They are worked out anew for each pass over them, which takes the memory of one
/// mesh and not of every moment's scene.
struct FramedPoints {
    /// For each vertex of each mesh.
    is_framed: Vec<Vec<bool>>,
    pose: Pose,
    shaper: Shaper,
}

impl FramedPoints {
    fn new(scene: &Scene) -> Self {
        let is_world = scene.environment.is_world;
        let is_framed = scene.meshes.iter().map(|mesh| framed_vertices(mesh, is_world)).collect();
        Self { is_framed, pose: Pose::default(), shaper: Shaper::default() }
    }

    fn hull(&mut self, scene: &Scene, times: &[f64]) -> FramingHull {
        let bounds = self.bounds(scene, times);
        FramingHull { bounds, radii: self.slice_radii(scene, times, bounds) }
    }

    /// Calls `visit` with each finite point at each of `times`, in world space.
    fn for_each(&mut self, scene: &Scene, times: &[f64], mut visit: impl FnMut(DVec3)) {
        for &time in times {
            self.pose.update(scene, time);
            scene.for_each_shape_in(&mut self.shaper, &self.pose, |shape| {
                for (point, &is_framed) in shape.world_positions().zip(&self.is_framed[shape.mesh]) {
                    if is_framed && point.is_finite() {
                        visit(point);
                    }
                }
                for_each_splat_tip(&scene.meshes[shape.mesh], &shape, &self.is_framed[shape.mesh], &mut visit);
            });
        }
    }

    /// The box around the points, or else the origin.
    fn bounds(&mut self, scene: &Scene, times: &[f64]) -> Bounds {
        let mut bounds = Bounds { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };
        self.for_each(scene, times, |point| bounds = bounds.union(Bounds { min: point, max: point }));
        if bounds.min.is_finite() { bounds } else { Bounds { min: DVec3::ZERO, max: DVec3::ZERO } }
    }

    fn slice_radii(&mut self, scene: &Scene, times: &[f64], bounds: Bounds) -> [Option<f64>; SLICES] {
        const EMPTY: f64 = -1.0;
        let axis = bounds.centre().xz();
        let slices_per_unit = SLICES as f64 / (bounds.max.y - bounds.min.y);
        let mut squared_radii = [EMPTY; SLICES];
        self.for_each(scene, times, |point| {
            let slice = (((point.y - bounds.min.y) * slices_per_unit) as usize).min(SLICES - 1);
            squared_radii[slice] = squared_radii[slice].max(point.xz().distance_squared(axis));
        });
        squared_radii.map(|squared| (squared != EMPTY).then(|| squared.sqrt()))
    }
}
