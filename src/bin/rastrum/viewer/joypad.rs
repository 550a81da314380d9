//! The controls of the Jaguar's demo, which move the model or the camera.
//!
//! Poses are in the Jaguar's axes (x right, y down, z away) and units. The viewer cannot move a model, so the two poses
//! are turned into an eye and a light that show the scene as the demo would.

use glam::{DAffine3, DVec3};
use rastrum::jaguar::Matrix;
use rastrum::{Settings, Viewpoint};
use rastrum_platform::display::{Held, Key};
use rastrum_scene::retro::jaguar::FLIP;
use rastrum_scene::roll_of;

/// About the demo's frame rate. It moved by a fixed step in each frame.
const FRAMES_PER_SECOND: f64 = 30.0;
/// The demo's steps suit a model this far away.
const MODEL_DISTANCE: f64 = 400.0;
/// The angle turned in a frame, of 2,048 to a full turn.
const ANGLE_STEP: f64 = 16.0;

/// The keys that move, with their step in a frame. Only the first row with a key held counts.
const MOVES: [(&str, DVec3); 7] = [
    ("a7", DVec3::new(0.0, 0.0, -16.0)),
    ("b5", DVec3::new(0.0, 0.0, -2.0)),
    ("c9", DVec3::new(0.0, 0.0, 16.0)),
    ("2", DVec3::new(0.0, -4.0, 0.0)),
    ("8", DVec3::new(0.0, 4.0, 0.0)),
    ("4", DVec3::new(-4.0, 0.0, 0.0)),
    ("6", DVec3::new(4.0, 0.0, 0.0)),
];
/// While this is held, the camera moves instead of the model.
const CAMERA_KEY: Key = Key::Character('0');

#[derive(Clone, Copy, Default, PartialEq)]
struct Pose {
    /// About x, y and z; 2,048 make a turn.
    angles: DVec3,
    position: DVec3,
}

impl Pose {
    /// The change of pose that the `held` keys make in one frame.
    fn step(held: &Held) -> Self {
        let turn = DVec3::new(
            held.axis(Key::Up, Key::Down),
            held.axis(Key::Left, Key::Right),
            held.axis(Key::Character('1'), Key::Character('3')),
        );
        let held_move = MOVES.iter().find(|(keys, _)| keys.chars().any(|key| held.key(Key::Character(key))));
        Self { angles: turn * ANGLE_STEP, position: held_move.map_or(DVec3::ZERO, |&(_, step)| step) }
    }

    fn transform(&self) -> DAffine3 {
        let rotation = Matrix::new(self.angles.round().as_ivec3().into(), [0; 3]).transform();
        DAffine3 { translation: self.position, ..rotation }
    }
}

pub struct Joypad {
    model: Pose,
    camera: Pose,
    /// The point of the scene that the model turns about.
    pivot: DVec3,
    /// The length in the scene of one of the demo's units.
    unit: f64,
    /// The vertical field of view, in degrees.
    fov: f64,
}

impl Joypad {
    /// Starts with the model unturned, as far away as it is from `viewpoint`.
    pub fn new(viewpoint: Viewpoint) -> Self {
        let pivot = DVec3::from(viewpoint.target);
        Self {
            model: Pose { angles: DVec3::ZERO, position: DVec3::Z * MODEL_DISTANCE },
            camera: Pose::default(),
            pivot,
            unit: DVec3::from(viewpoint.eye).distance(pivot) / MODEL_DISTANCE,
            fov: viewpoint.fov,
        }
    }

    /// Whether the `held` keys move anything.
    pub fn is_steered_by(held: &Held) -> bool {
        Pose::step(held) != Pose::default()
    }

    pub fn advance(&mut self, held: &Held, seconds: f64) {
        let pose = if held.key(CAMERA_KEY) { &mut self.camera } else { &mut self.model };
        let step = Pose::step(held);
        pose.angles += step.angles * seconds * FRAMES_PER_SECOND;
        pose.position += step.position * seconds * FRAMES_PER_SECOND;
    }

    /// Sets the camera and the light of `settings`.
    pub fn apply(&self, settings: Settings) -> Settings {
        let scene_from_model =
            DAffine3::from_translation(self.pivot) * DAffine3::from_scale(DVec3::splat(self.unit)) * FLIP;
        let scene_from_world = scene_from_model * self.model.transform().inverse();
        let scene_from_camera = scene_from_world * self.camera.transform();

        let eye = scene_from_camera.translation;
        let right = scene_from_camera.matrix3.x_axis;
        let ahead = scene_from_camera.matrix3.z_axis;
        let target = eye + ahead * MODEL_DISTANCE;
        let roll = roll_of(right, -ahead.normalize()).to_degrees();
        let light = scene_from_world.transform_vector3(DVec3::NEG_ONE);
        settings.eye(eye.into()).target(target.into()).roll(roll).fov(self.fov).light(light.into())
    }
}
