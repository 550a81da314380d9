//! Collision for a camera that flies through a scene.

use glam::{DAffine3, DVec3};
use rastrum_scene::dungeon::Dungeon;
use rastrum_scene::{Bounds, Mesh};

use crate::math::sphere::DSphere;
use crate::prepare::scene::PreparedScene;

/// An object whose height is less than this fraction of its size is ground, and stops nobody.
const GROUND_FLATNESS: f64 = 0.01;

/// Where a flyer who sets out from `from` for `to` at `time` ends up.
///
/// It slides along a dungeon's walls. Elsewhere objects stop it at their bounding spheres, except those that it is
/// already inside, and ground.
pub fn travel(prepared: &PreparedScene, from: DVec3, to: DVec3, time: f64) -> DVec3 {
    let scene = prepared.scene();
    if let Some(dungeon) = Dungeon::of(scene) {
        return dungeon.slide(from, to);
    }
    let step = to - from;
    let mut t_hit: f64 = 1.0;
    for (mesh, to_world) in scene.placed_meshes(&scene.pose(time)) {
        let mesh = &prepared.meshes()[mesh];
        if let Some(t) = enter_sphere(from, step, mesh.sphere().transformed(&to_world))
            && is_obstacle(mesh.mesh(), &to_world)
        {
            t_hit = t_hit.min(t);
        }
    }
    from + step * t_hit
}

fn is_obstacle(mesh: &Mesh, to_world: &DAffine3) -> bool {
    let positions = mesh.positions.iter().map(|position| to_world.transform_point3(position.as_dvec3()));
    let Some(Bounds { min, max }) = Bounds::around(positions) else { return false };
    max.y - min.y > GROUND_FLATNESS * min.distance(max) && mesh.polygons.triangle_count() > 0
}

/// The t below 1 at which `origin + t * step` enters `sphere` from outside, if it does.
fn enter_sphere(origin: DVec3, step: DVec3, sphere: DSphere) -> Option<f64> {
    // Stopping a little short keeps rounding from letting the flyer in.
    let radius = sphere.radius * (1.0 + 1e-6);
    let to_centre = sphere.centre - origin;
    let half_b = to_centre.dot(step);
    let discriminant = half_b * half_b - step.length_squared() * (to_centre.length_squared() - radius * radius);
    let t = (half_b - discriminant.sqrt()) / step.length_squared();
    let is_outside = to_centre.length() > sphere.radius;
    (is_outside && half_b > 0.0 && t < 1.0).then_some(t.max(0.0))
}
