//! The controls of the Jaguar's demo, which move a model or a camera in the Jaguar's axes.

use glam::{DAffine3, DVec3};
use rastrum::jaguar::Matrix;
use rastrum::{Settings, Shading, Viewpoint};
use rastrum_platform::display::{Held, Key};
use rastrum_scene::retro::jaguar::FLIP;
use rastrum_scene::roll_of;

/// The demo moved by so much in a frame. This is about its rate.
const FRAMES_A_SECOND: f64 = 30.0;
/// Its steps suit a model this far away.
const USUAL_DISTANCE: f64 = 400.0;
/// Only the first that is held counts.
const MOVES: [(&str, [f64; 3]); 7] = [
    ("a7", [0.0, 0.0, -16.0]),
    ("b5", [0.0, 0.0, -2.0]),
    ("c9", [0.0, 0.0, 16.0]),
    ("2", [0.0, -4.0, 0.0]),
    ("8", [0.0, 4.0, 0.0]),
    ("4", [-4.0, 0.0, 0.0]),
    ("6", [4.0, 0.0, 0.0]),
];

/// The demo's renderers: a name, its shading, and whether it shows textures.
pub const RENDERERS: [(&str, Shading, bool); 5] = [
    ("wire frame", Shading::Wire, true),
    ("Gouraud", Shading::Gouraud, false),
    ("plain textures", Shading::Unlit, true),
    ("flat-shaded textures", Shading::Flat, true),
    ("Gouraud-shaded textures", Shading::Gouraud, true),
];

#[derive(Clone, Copy, Default)]
struct Placing {
    /// 2,048 make a turn.
    angles: DVec3,
    position: DVec3,
}

pub struct Joypad {
    model: Placing,
    camera: Placing,
    /// The point of the scene that the model turns about.
    pivot: DVec3,
    /// The scene's length of one of the demo's units.
    unit: f64,
    fov: f64,
}

impl Placing {
    fn transform(&self) -> DAffine3 {
        let turn = Matrix::new(self.angles.round().as_ivec3().into(), [0; 3]).transform();
        DAffine3 { translation: self.position, ..turn }
    }
}

impl Joypad {
    /// With the model unturned, as far away as it is from `viewpoint`.
    pub fn new(Viewpoint { eye, target, fov, .. }: Viewpoint) -> Self {
        let model = Placing { angles: DVec3::ZERO, position: DVec3::Z * USUAL_DISTANCE };
        let unit = DVec3::from(eye).distance(target.into()) / USUAL_DISTANCE;
        Self { model, camera: Placing::default(), pivot: target.into(), unit, fov }
    }

    /// The change in angles and in position that `held` makes in a frame.
    pub fn steps(held: &Held) -> [DVec3; 2] {
        let turn = [(Key::Up, Key::Down), (Key::Left, Key::Right), (Key::Character('1'), Key::Character('3'))];
        let step = MOVES.iter().find(|(keys, _)| keys.chars().any(|key| held.key(Key::Character(key))));
        [turn.map(|(less, more)| 16.0 * held.axis(less, more)), step.map_or([0.0; 3], |row| row.1)].map(DVec3::from)
    }

    pub fn advance(&mut self, held: &Held, seconds: f64) {
        let moved = if held.key(Key::Character('0')) { &mut self.camera } else { &mut self.model };
        let [turn, step] = Self::steps(held).map(|step| step * seconds * FRAMES_A_SECOND);
        (moved.angles, moved.position) = (moved.angles + turn, moved.position + step);
    }

    /// `settings` with the eye and the light that show the scene as the demo would.
    pub fn apply(&self, settings: Settings) -> Settings {
        let to_scene = DAffine3::from_translation(self.pivot) * DAffine3::from_scale(DVec3::splat(self.unit)) * FLIP;
        let from_world = to_scene * self.model.transform().inverse();
        let camera = from_world * self.camera.transform();
        let (right, ahead) = (camera.matrix3.x_axis, camera.matrix3.z_axis);

        let settings =
            settings.eye(camera.translation.into()).target((camera.translation + ahead * USUAL_DISTANCE).into());
        let light = from_world.transform_vector3(DVec3::NEG_ONE);
        settings.roll(roll_of(right, -ahead.normalize()).to_degrees()).fov(self.fov).light(light.into())
    }
}
