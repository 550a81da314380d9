//! How far back to stand so that a model fills the picture.

use glam::{DVec2, DVec3, Vec3Swizzles};
use rastrum_scene::{Bounds, Scene};

const SLICES: usize = 32;
/// How many moments of an animation are framed together.
const MOMENTS: u32 = 12;

/// How much of the picture's width or height the model may take.
const FILL: f64 = 0.92;

/// The solid that a model sweeps as it turns about the vertical through its middle, as a stack of discs.
/// It fits far closer than a sphere, and a view that frames it frames every turn.
pub(crate) struct Outline {
    pub bounds: Bounds,
    /// From the bottom up; negative where a slice holds no vertex.
    radii: [f64; SLICES],
}

impl Outline {
    /// The outline of the vertices that polygons use. A world's lone points are left out: they are markers, and often
    /// parked far away.
    pub fn of(scene: &Scene) -> Self {
        let moments = if scene.duration > 0.0 { MOMENTS } else { 1 };
        let moment = |at: u32| {
            let time = scene.duration * f64::from(at) / f64::from(MOMENTS - 1);
            (scene.deformed(time), scene.pose(time))
        };
        let moments: Vec<_> = (0..moments).map(moment).collect();
        let used: Vec<Vec<bool>> = (moments[0].0.meshes.iter())
            .map(|mesh| {
                let mut used = vec![false; mesh.positions.len()];
                if !scene.environment.is_world || mesh.polygons.corners().len() > mesh.polygons.len() {
                    mesh.polygons.corners().iter().for_each(|&corner| used[corner as usize] = true);
                }
                used
            })
            .collect();
        let points = || {
            let placed =
                moments.iter().flat_map(|(scene, pose)| scene.placed_meshes(pose).map(move |placed| (scene, placed)));
            placed.flat_map(|(scene, (mesh, to_world))| {
                let positions = scene.meshes[mesh].positions.iter().zip(&used[mesh]).filter(|(_, used)| **used);
                positions.map(move |(position, _)| to_world.transform_point3(position.as_dvec3()))
            })
        };

        let bounds = Bounds::around(points()).unwrap_or(Bounds { min: DVec3::ZERO, max: DVec3::ZERO });
        let (axis, slices_per_unit) = (bounds.centre().xz(), SLICES as f64 / (bounds.max.y - bounds.min.y));
        let mut squares = [-1.0_f64; SLICES];
        points().filter(|point| point.is_finite()).for_each(|point| {
            let slice = (((point.y - bounds.min.y) * slices_per_unit) as usize).min(SLICES - 1);
            squares[slice] = squares[slice].max(point.xz().distance_squared(axis));
        });
        Self { bounds, radii: squares.map(|square| square.abs().sqrt().copysign(square)) }
    }

    /// The distance from `target` at which a camera that looks down by `pitch` radians sees all of it.
    /// `slopes` are the tangents of half the horizontal and half the vertical field.
    pub fn distance_to_fit(&self, target: DVec3, pitch: f64, slopes: DVec2) -> f64 {
        let (back, up) = (DVec3::new(0.0, pitch.sin(), pitch.cos()), DVec3::new(0.0, pitch.cos(), -pitch.sin()));
        let slopes = slopes * FILL;
        // A point p is inside a side of the view when the camera stands back by `side . p` or more.
        let sides = [back + DVec3::X / slopes.x, back + up / slopes.y, back - up / slopes.y];
        let thickness = (self.bounds.max.y - self.bounds.min.y) / SLICES as f64;
        let off_axis = target.xz().distance(self.bounds.centre().xz());

        let mut distance: f64 = 0.0;
        for (slice, radius) in self.radii.iter().enumerate().filter(|(_, radius)| **radius >= 0.0) {
            let bottom = self.bounds.min.y + slice as f64 * thickness - target.y;
            for side in sides {
                let upright = (side.y * bottom).max(side.y * (bottom + thickness));
                distance = distance.max(upright + side.xz().length() * (radius + off_axis));
            }
        }
        // A lone point fits from anywhere that `f32` can tell from it.
        if distance > 0.0 { distance } else { target.length().max(1.0) }
    }
}
