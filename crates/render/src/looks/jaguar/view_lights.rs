//! A frame's lights, as near as the 3D library could have them: white, shadowless, and at most six.

use glam::DVec3;
use rastrum_scene::LightKind;
use rastrum_scene::retro::jaguar::{FLIP, ONE};

use crate::frame::snapshot::{Frame, PlacedLight};
use crate::lighting::emitter::Emitter;
use crate::looks::jaguar::lights::{DEMO_DIRECTION, MAX_LIGHTS};

/// A light in view space.
pub(super) struct ViewLight {
    pub emitter: Emitter<DVec3>,
    /// For a direction, 1 is full. For a position, the distance at which it is full: it falls off as 1 / distance.
    pub strength: f64,
}

#[derive(Default)]
pub(super) struct ViewLights {
    /// From 0 to 1.
    pub ambient: f32,
    pub lights: Vec<ViewLight>,
}

impl ViewLights {
    /// Takes the settings' light, else the scene's, else the demo's.
    pub fn set_up(&mut self, frame: &Frame) {
        self.ambient = frame.ambient().unwrap_or(0.0);
        self.lights.clear();
        match frame.override_light() {
            Some(to_light) => self.lights.push(ViewLight { emitter: Emitter::Direction(to_light), strength: 1.0 }),
            None => self.lights.extend(frame.scene_lights().take(MAX_LIGHTS).map(|light| ViewLight::new(frame, light))),
        }
        if self.lights.is_empty() && !frame.has_scene_lights() {
            let to_light = FLIP.transform_vector3(DVec3::from(DEMO_DIRECTION.map(f64::from)) / ONE);
            self.lights.push(ViewLight { emitter: Emitter::Direction(to_light), strength: 1.0 });
        }
    }
}

impl ViewLight {
    /// A light with a position is given its full strength at the middle of the scene.
    fn new(frame: &Frame, placed: PlacedLight) -> Self {
        let strength = f64::from(placed.light.color.max_element());
        if placed.light.kind == LightKind::Directional {
            let to_light = placed.light_to_view.matrix3.z_axis.normalize_or(DVec3::Y);
            return Self { emitter: Emitter::Direction(to_light), strength };
        }
        let bounds = frame.scene.bounds();
        let position = placed.light_to_view.translation;
        let centre = frame.view.world_to_view.transform_point3(bounds.centre());
        let distance = position.distance(centre).max(frame.scene.prepared.pace_within(|| bounds) / frame.view.unit);
        Self { emitter: Emitter::Position(position), strength: strength * distance }
    }
}
