//! How far back a camera must stand for a model to fill the picture.

use glam::{DVec2, DVec3, Vec3Swizzles};
use rastrum_scene::{Bounds, Mesh, Scene};

/// How many discs a hull is a stack of.
const SLICES: usize = 32;

/// How many moments of an animation are framed together.
const MOMENTS: u32 = 12;

/// The fraction of the picture's width or height that the model may take.
const FILL: f64 = 0.92;

/// The solid that a model sweeps as it turns about the vertical through its middle, as a stack of discs.
///
/// It fits far closer than a sphere, and a view that frames it frames every turn.
pub(crate) struct FramingHull {
    pub bounds: Bounds,
    /// The radius of each disc from the bottom up, or `None` where a slice holds no vertex.
    radii: [Option<f64>; SLICES],
}

impl FramingHull {
    /// The hull of the vertices that polygons use, over the whole of the scene's animation unless it asks otherwise.
    pub fn of(scene: &Scene) -> Self {
        let moment_count = if scene.duration > 0.0 && !scene.environment.is_framed_at_start { MOMENTS } else { 1 };
        let moments: Vec<_> = (0..moment_count)
            .map(|moment| scene.duration * f64::from(moment) / f64::from(MOMENTS - 1))
            .map(|time| (scene.deformed(time), scene.pose(time)))
            .collect();
        let is_world = scene.environment.is_world;
        let is_framed: Vec<_> = moments[0].0.meshes.iter().map(|mesh| framed_vertices(mesh, is_world)).collect();
        let is_framed = &is_framed;

        let points = || {
            moments.iter().flat_map(|(scene, pose)| {
                scene.placed_meshes(pose).flat_map(move |(mesh, to_world)| {
                    let vertices = scene.meshes[mesh].positions.iter().zip(&is_framed[mesh]);
                    vertices
                        .filter(|(_, is_framed)| **is_framed)
                        .map(move |(position, _)| to_world.transform_point3(position.as_dvec3()))
                })
            })
        };
        let bounds = Bounds::around(points()).unwrap_or(Bounds { min: DVec3::ZERO, max: DVec3::ZERO });
        Self { bounds, radii: slice_radii(bounds, points()) }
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

/// Whether each vertex counts for framing. A world's meshes of lone points do not: they are markers, and are often
/// parked far away.
fn framed_vertices(mesh: &Mesh, is_world: bool) -> Vec<bool> {
    let mut is_framed = vec![false; mesh.positions.len()];
    let has_only_points = mesh.polygons.corners().len() == mesh.polygons.len();
    if !(is_world && has_only_points) {
        for &vertex in mesh.polygons.corners() {
            is_framed[vertex as usize] = true;
        }
    }
    is_framed
}

fn slice_radii(bounds: Bounds, points: impl Iterator<Item = DVec3>) -> [Option<f64>; SLICES] {
    const EMPTY: f64 = -1.0;
    let axis = bounds.centre().xz();
    let slices_per_unit = SLICES as f64 / (bounds.max.y - bounds.min.y);
    let mut squared_radii = [EMPTY; SLICES];
    // Nested `flat_map`s become plain loops under `for_each`, and not under `for`.
    points.filter(|point| point.is_finite()).for_each(|point| {
        let slice = (((point.y - bounds.min.y) * slices_per_unit) as usize).min(SLICES - 1);
        squared_radii[slice] = squared_radii[slice].max(point.xz().distance_squared(axis));
    });
    squared_radii.map(|squared| (squared != EMPTY).then(|| squared.sqrt()))
}
