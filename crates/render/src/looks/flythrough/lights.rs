//! The engines' white, shadowless lights, of which REND386 had two at most.

use glam::{DAffine3, DVec3, Vec3};
use rastrum_scene::LightKind;

use crate::frame::snapshot::Frame;
use crate::lighting::emitter::Emitter;
use crate::lighting::studio::KEY_DIRECTION;
use crate::looks::flythrough::dialect::Dialect;

/// Towards *Black Art*'s light, in studio space.
const BLACK_ART_DIRECTION: DVec3 = DVec3::new(-0.913_913, 0.389_759, 0.113_369);
/// Where REND386's light is, in studio space.
const REND386_POSITION: DVec3 = DVec3::new(1000.0, 15_000.0, 5000.0);

#[derive(Clone, Copy)]
struct Light {
    emitter: Emitter<Vec3>,
    /// Its fraction of the light that is not ambient.
    weight: f32,
}

const OFF: Light = Light { emitter: Emitter::Direction(Vec3::ZERO), weight: 0.0 };

/// Two lights, whose weights sum to 1.
#[derive(Clone, Copy)]
pub(super) struct Lights([Light; 2]);

impl Lights {
    /// In view space: the settings' light, else the scene's, else the dialect's, else one that follows the camera.
    pub fn of(frame: &Frame, dialect: Option<Dialect>) -> Self {
        if let Some(to_light) = frame.override_light() {
            return Self::single(Emitter::Direction(to_light.as_vec3()));
        }
        if let Some(lights) = Self::of_scene(frame) {
            return lights;
        }
        let view = frame.view;
        Self::single(match dialect {
            Some(Dialect::BlackArt) => Emitter::Direction((view.studio_to_view * BLACK_ART_DIRECTION).as_vec3()),
            Some(Dialect::Rend386) => {
                Emitter::Position((view.studio_to_view * (REND386_POSITION - view.eye) / view.unit).as_vec3())
            }
            None => Emitter::Direction(KEY_DIRECTION),
        })
    }

    /// These view-space lights in the space of a mesh.
    pub fn in_mesh_space(&self, mesh_to_view: &DAffine3) -> Self {
        let view_to_mesh = mesh_to_view.inverse();
        Self(self.0.map(|light| {
            let vector = light.emitter.vector().as_dvec3();
            let emitter = match light.emitter {
                Emitter::Direction(_) => {
                    Emitter::Direction(view_to_mesh.transform_vector3(vector).normalize().as_vec3())
                }
                Emitter::Position(_) => Emitter::Position(view_to_mesh.transform_point3(vector).as_vec3()),
            };
            Light { emitter, ..light }
        }))
    }

    /// The weighted sum of N·L at a point, from 0 to 1.
    #[inline(always)]
    pub fn diffuse(&self, position: Vec3, normal: Vec3) -> f32 {
        let [first, second] = self.0.map(|light| {
            let to_light = match light.emitter {
                Emitter::Direction(direction) => direction,
                Emitter::Position(light) => (light - position).normalize_or_zero(),
            };
            normal.dot(to_light).max(0.0) * light.weight
        });
        first + second
    }

    fn single(emitter: Emitter<Vec3>) -> Self {
        Self([Light { emitter, weight: 1.0 }, OFF])
    }

    /// The scene's first two lights, unless they give no light.
    fn of_scene(frame: &Frame) -> Option<Self> {
        let mut lights = [OFF; 2];
        for (light, placed) in lights.iter_mut().zip(frame.scene_lights()) {
            let emitter = match placed.light.kind {
                LightKind::Directional => Emitter::Direction(placed.light_to_view.matrix3.z_axis.as_vec3()),
                LightKind::Point | LightKind::Spot(_) => Emitter::Position(placed.light_to_view.translation.as_vec3()),
            };
            *light = Light { emitter, weight: placed.light.color.max_element() };
        }
        let total = lights[0].weight + lights[1].weight;
        (total > 0.0).then(|| Self(lights.map(|light| Light { weight: light.weight / total, ..light })))
    }
}
