//! What the 3D library works out once for an object: its way to the camera, and the eye and the lights in its space.

use glam::{DAffine3, DMat3, I64Vec3};
use rastrum_scene::retro::jaguar::{Face, Matrix, ONE};

/// Any more are ignored.
pub(super) const MOST_LIGHTS: usize = 6;

/// A light, in world space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Light {
    /// The way to it, with 16,384 for 1, and a brightness of which 16,384 is full.
    Directional([i16; 3], u16),
    /// Where it is, and a brightness of which 16,384 is full at 512 units. It falls off with distance.
    InScene([i16; 3], u16),
}

/// The light of a scene.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lights {
    ambient: u16,
    lights: Vec<Light>,
}

impl Lights {
    /// An ambient level, of which 65,535 is full, and lights of which the first six count.
    pub fn new(ambient: u16, lights: &[Light]) -> Self {
        Self { ambient, lights: lights.to_vec() }
    }
}

impl Default for Lights {
    /// The demo's: no ambient light, and one light from the upper left, behind the viewer.
    fn default() -> Self {
        Self::new(0, &[Light::Directional([super::DEMO_LIGHT; 3], 0x4000)])
    }
}

/// A light in an object's space.
#[derive(Clone, Copy, Default)]
pub(super) struct Lamp {
    pub place: I64Vec3,
    pub is_near: bool,
    pub brightness: i64,
}

pub(super) struct Setup {
    /// To a space in which the view is `|x| <= z / 4`, `|y| <= z / 4`.
    pub to_camera: DAffine3,
    pub eye: I64Vec3,
    pub ambient: i64,
    pub lamps: [Lamp; MOST_LIGHTS],
}

fn wide(vector: [i16; 3]) -> I64Vec3 {
    vector.map(i64::from).into()
}

/// `vector` along each of `axes`, which are fractions.
fn along(axes: [I64Vec3; 3], vector: I64Vec3) -> I64Vec3 {
    axes.map(|axis| axis.dot(vector) >> 14).into()
}

impl Setup {
    /// With the original's shifts, for a picture of this size.
    pub fn new(object: &Matrix, camera: &Matrix, lights: &Lights, [width, height]: [u32; 2]) -> Self {
        let ([axes, camera_axes], position) = ([object, camera].map(|it| it.axes.map(wide)), wide(object.position));
        let seen = axes.map(|axis| along(camera_axes, axis));
        let seen_position = along(camera_axes, position) + along(camera_axes, -wide(camera.position));
        let mut lamps = [Lamp::default(); MOST_LIGHTS];
        for (lamp, light) in lamps.iter_mut().zip(&lights.lights) {
            let (Light::Directional(place, brightness) | Light::InScene(place, brightness)) = *light;
            let is_near = matches!(light, Light::InScene(..));
            let place = along(axes, wide(place)) + if is_near { along(axes, -position) } else { I64Vec3::ZERO };
            *lamp = Lamp { place, is_near, brightness: (brightness & 0x7FFF).into() };
        }
        let narrowing = (65_536 * i64::from(height) / i64::from(width.max(1))) >> 2;
        let narrowed = |vector: I64Vec3| vector.with_x((vector.x * narrowing) >> 14).as_dvec3();
        let [x, y, z] = seen.map(|axis| narrowed(axis) / ONE);
        let to_camera = DAffine3::from_mat3_translation(DMat3::from_cols(x, y, z), narrowed(seen_position));
        Self { to_camera, eye: -along(seen, seen_position), ambient: lights.ambient.into(), lamps }
    }

    pub fn faces_eye(&self, face: &Face) -> bool {
        wide(face.normal).dot(self.eye) + 16_384 * i64::from(face.offset) > 0
    }

    /// A vertex's light, from 0 to 65,535.
    pub fn light(&self, vertex: [[i16; 3]; 2]) -> i64 {
        let [position, normal] = vertex.map(wide);
        let term = |lamp: &Lamp| match lamp.is_near {
            false => lamp.brightness.saturating_mul((normal.dot(lamp.place) >> 14).max(0)) >> 12,
            true => {
                let way = lamp.place - position;
                (lamp.brightness * (((normal.dot(way) >> 6).max(0) << 16) / way.dot(way).max(1)).min(65_535)) >> 13
            }
        };
        (self.ambient + self.lamps.iter().map(term).sum::<i64>()).min(65_535)
    }
}
