//! What the 3D library works out once for an object: its transform to the camera, and the eye and the lights in its own
//! space. The arithmetic is the original's, in integers with 14 fraction bits.

use glam::{DAffine3, DMat3, I64Vec3};
use rastrum_scene::retro::jaguar::{Face, Matrix, ONE};

use crate::lighting::emitter::Emitter;
use crate::looks::jaguar::lights::{Light, Lights, MAX_LIGHTS};

const FRACTION_BITS: u32 = 14;

/// The greatest light at a vertex.
pub(super) const FULL_LIGHT: i64 = 0xFFFF;

/// A light in an object's space.
#[derive(Clone, Copy)]
pub(super) struct ObjectLight {
    pub emitter: Emitter<I64Vec3>,
    /// 16,384 is full.
    pub brightness: i64,
}

/// One object, as one camera sees it.
pub(super) struct ObjectSetup {
    /// To a camera space in which the frustum is `|x| <= z / 4` and `|y| <= z / 4`.
    pub to_camera: DAffine3,
    /// In the object's space.
    pub eye: I64Vec3,
    pub ambient: i64,
    pub lights: [Option<ObjectLight>; MAX_LIGHTS],
}

impl ObjectSetup {
    /// Both matrices lead to world space. `view_size` is in pixels.
    pub fn new(object: &Matrix, camera: &Matrix, lights: &Lights, view_size: [u32; 2]) -> Self {
        let object_axes = object.axes.map(widen);
        let camera_axes = camera.axes.map(widen);
        let position = widen(object.position);
        let axes_in_camera = object_axes.map(|axis| unrotate(camera_axes, axis));
        let position_in_camera = unrotate(camera_axes, position) + unrotate(camera_axes, -widen(camera.position));

        let mut object_lights = [None; MAX_LIGHTS];
        for (slot, &light) in object_lights.iter_mut().zip(&lights.lights) {
            let (Light::Directional(vector, brightness) | Light::InScene(vector, brightness)) = light;
            let rotated = unrotate(object_axes, widen(vector));
            let emitter = match light {
                Light::Directional(..) => Emitter::Direction(rotated),
                Light::InScene(..) => Emitter::Position(rotated + unrotate(object_axes, -position)),
            };
            *slot = Some(ObjectLight { emitter, brightness: (brightness & 0x7FFF).into() });
        }

        // x is scaled by the picture's aspect ratio, so that the frustum is square.
        let [width, height] = view_size;
        let aspect = (65_536 * i64::from(height) / i64::from(width.max(1))) >> 2;
        let squeeze = |vector: I64Vec3| vector.with_x((vector.x * aspect) >> FRACTION_BITS).as_dvec3();
        let [x_axis, y_axis, z_axis] = axes_in_camera.map(|axis| squeeze(axis) / ONE);
        Self {
            to_camera: DAffine3::from_mat3_translation(
                DMat3::from_cols(x_axis, y_axis, z_axis),
                squeeze(position_in_camera),
            ),
            eye: -unrotate(axes_in_camera, position_in_camera),
            ambient: lights.ambient.into(),
            lights: object_lights,
        }
    }

    pub fn is_front_facing(&self, face: &Face) -> bool {
        widen(face.normal).dot(self.eye) + (i64::from(face.offset) << FRACTION_BITS) > 0
    }

    /// The light at a vertex, from 0 to [`FULL_LIGHT`].
    pub fn light_at(&self, position: [i16; 3], normal: [i16; 3]) -> i64 {
        let normal = widen(normal);
        let mut total = self.ambient;
        for light in self.lights.iter().flatten() {
            total += match light.emitter {
                Emitter::Direction(to_light) => {
                    let n_dot_l = (normal.dot(to_light) >> FRACTION_BITS).max(0);
                    light.brightness.saturating_mul(n_dot_l) >> 12
                }
                Emitter::Position(light_position) => {
                    // Dividing by the squared distance both normalises L and makes the light fall off as 1 / distance.
                    let to_light = light_position - widen(position);
                    let n_dot_l = (normal.dot(to_light) >> 6).max(0);
                    let attenuated = ((n_dot_l << 16) / to_light.length_squared().max(1)).min(FULL_LIGHT);
                    (light.brightness * attenuated) >> 13
                }
            };
        }
        total.min(FULL_LIGHT)
    }
}

fn widen(vector: [i16; 3]) -> I64Vec3 {
    vector.map(i64::from).into()
}

/// `vector` in the space whose `axes` are given: it is multiplied by their transpose.
fn unrotate(axes: [I64Vec3; 3], vector: I64Vec3) -> I64Vec3 {
    axes.map(|axis| axis.dot(vector) >> FRACTION_BITS).into()
}
