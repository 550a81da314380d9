//! The three-point studio of classic shading, for a scene with no lights of its own. It follows the camera.

use glam::Vec3;

use crate::lighting::lights::{FrameLights, PunctualLight};

/// Towards the key light, in view space.
pub(crate) const KEY_DIRECTION: Vec3 = Vec3::new(-0.48, 0.62, 0.62);

struct StudioLight {
    /// Towards the light, in view space.
    direction: Vec3,
    /// Linear.
    color: Vec3,
}

/// Warm, from the upper left.
const KEY: StudioLight = StudioLight { direction: KEY_DIRECTION, color: Vec3::new(1.0, 0.95, 0.86) };
/// Cool, from the right.
const FILL: StudioLight = StudioLight { direction: Vec3::new(0.75, 0.05, 0.66), color: Vec3::new(0.17, 0.2, 0.26) };
/// From behind, to part the model from the background.
const RIM: StudioLight = StudioLight { direction: Vec3::new(0.6, 0.45, -0.66), color: Vec3::new(0.42, 0.46, 0.52) };

/// The fraction by which ambient light rises on a surface that faces up, and falls on one that faces down.
const HEMISPHERE: Vec3 = Vec3::new(0.35, 0.42, 0.55);

/// Adds the studio's lights, at the strength that the linear ambient light in `lights` leaves room for.
pub(crate) fn add_studio(lights: &mut FrameLights) {
    let headroom = 1.0 - lights.ambient.x;
    lights.hemisphere = HEMISPHERE * lights.ambient * headroom;
    for light in [KEY, FILL, RIM] {
        lights.punctual.push(PunctualLight::directional(light.direction.as_dvec3(), light.color * headroom));
    }
}
