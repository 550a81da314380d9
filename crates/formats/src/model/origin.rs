//! Keeping the precision of a small model that lies far from the origin, as surveys and CAD exports do.
//!
//! Vertices are `f32` and node transforms `f64`, so such a model's offset is moved from its vertices to its nodes.

use glam::{DVec3, Vec3};
use rastrum_scene::Bounds;

/// At this many radii from the origin, `f32` has 18 bits left for the model: still under a pixel at any picture size.
const FAR_RADII: f64 = 64.0;

/// What to subtract from coordinates before they become `f32`, and to give to their nodes instead. Usually zero.
///
/// One origin should serve a whole file, so that vertices which meshes share are rounded alike and leave no cracks.
pub(crate) fn local_origin(bounds: Option<Bounds>) -> DVec3 {
    match bounds {
        Some(bounds) if bounds.centre().abs().max_element() > FAR_RADII * bounds.radius() => bounds.centre(),
        _ => DVec3::ZERO,
    }
}

/// Converts `points` to `f32` about their [`local_origin`], and returns them with that origin.
pub(crate) fn localized(points: &[DVec3]) -> (Vec<Vec3>, DVec3) {
    let origin = local_origin(Bounds::around(points.iter().copied()));
    let positions = points.iter().map(|&point| (point - origin).as_vec3()).collect();
    (positions, origin)
}
