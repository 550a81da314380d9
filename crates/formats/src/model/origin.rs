//! Keeping the detail of a small model that lies far from the origin.

use glam::DVec3;
use rastrum_scene::Bounds;

/// At this many radii from the origin, `f32` has 18 bits left for the model: still under a pixel at any picture size.
const FAR: f64 = 64.0;

/// What to take off coordinates before they become `f32`, and to give to their nodes instead. Usually zero.
///
/// One origin serves a whole file, so that vertices which meshes share are rounded alike and leave no cracks.
pub(crate) fn local_origin(bounds: Option<Bounds>) -> DVec3 {
    let far = |bounds: &Bounds| bounds.centre().abs().max_element() > FAR * bounds.radius();
    bounds.filter(far).map_or(DVec3::ZERO, |bounds| bounds.centre())
}

/// Points as `f32`, with the origin that has been taken off them.
pub(crate) fn localized(points: &[DVec3]) -> (Vec<glam::Vec3>, DVec3) {
    let origin = local_origin(Bounds::around(points.iter().copied()));
    (points.iter().map(|point| (*point - origin).as_vec3()).collect(), origin)
}
