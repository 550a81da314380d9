//! The statements of a world that set its scene: cameras, lights and the sky.

use std::collections::BTreeMap;

use glam::{DAffine3, DMat3, DQuat, DVec3, Vec3};
use rastrum_scene::{Backdrop, Camera, Content, FieldOfView, Light, LightKind, Node, Track};

use super::assembly::{Assembly, Words, placement};
use super::build::right_handed;
use super::descriptor;

/// Light levels are out of this.
const FULL_LIGHT: f64 = 128.0;

/// What has been said so far. The last word on each counts.
pub(super) struct Setting {
    /// By number; `start` is 0.
    cameras: BTreeMap<u8, (DAffine3, Camera)>,
    pan_comes_first: bool,
    near: Option<f64>,
    far: Option<f64>,
    ambient: f64,
    lamp: Lamp,
    /// With its level, which it takes from the first's.
    second_lamp: Option<(Lamp, f64)>,
    has_horizon: bool,
    sky: u8,
    ground: u8,
    screen: u8,
}

struct Lamp {
    /// Where it is, or the way to it.
    place: DVec3,
    kind: LightKind,
    parent: Option<usize>,
}

impl Default for Setting {
    fn default() -> Self {
        Self {
            cameras: BTreeMap::new(),
            pan_comes_first: false,
            near: None,
            far: None,
            ambient: 76.0,
            lamp: Lamp::read(&mut Words(b"1000,15000,-5000")),
            second_lamp: None,
            has_horizon: true,
            sky: 3,
            ground: 0x88,
            screen: 0,
        }
    }
}

impl Setting {
    /// Takes in a statement, if it is one of these.
    pub fn read(&mut self, keyword: &str, mut words: Words, assembly: &Assembly) {
        let index = |old: u8| { words }.next().and_then(descriptor::parse).map_or(old, |index| index as u8);
        match keyword {
            "skycolor" => self.sky = index(self.sky),
            "groundcolor" => self.ground = index(self.ground),
            "screencolor" => self.screen = index(self.screen),
            "start" => self.add_camera(0, words),
            "camera" => self.add_camera(words.number().unwrap_or(1.0).max(1.0) as u8, words),
            "hither" => self.near = distance(&mut words),
            "yon" => self.far = distance(&mut words),
            "ambient" => self.ambient = words.number().unwrap_or(self.ambient).clamp(0.0, FULL_LIGHT),
            "light" => self.lamp = Lamp::read(&mut words),
            "mlight" => {
                let (lamp, level) = (Lamp::read(&mut words), words.number().unwrap_or(FULL_LIGHT / 2.0));
                self.second_lamp = Some((Lamp { parent: assembly.names.get(&words.name()).copied(), ..lamp }, level));
            }
            "options" => {
                let letters = words.next().unwrap_or_default();
                let on = letters.first().is_some_and(u8::is_ascii_uppercase);
                for letter in letters.to_ascii_lowercase() {
                    match letter {
                        b'a' => self.pan_comes_first = on,
                        b'h' => self.has_horizon = on,
                        _ => {}
                    }
                }
            }
            _ => {}
        }
    }

    fn add_camera(&mut self, number: u8, mut words: Words) {
        let (position, mut angles) = (words.vector(0.0), words.vector(0.0));
        if self.pan_comes_first {
            (angles.x, angles.y) = (angles.y, angles.x);
        }
        let field = FieldOfView::Horizontal(2.0 * distance(&mut words).unwrap_or(4.0).recip().atan());
        let camera = Camera { fov: field, near: distance(&mut words), far: distance(&mut words), ortho_height: None };
        self.cameras.insert(number, (placement(angles, position), camera));
    }

    pub fn apply(self, assembly: &mut Assembly) {
        for (number, (transform, camera)) in self.cameras {
            let near = camera.near.or(self.near);
            let far = camera.far.or(self.far).filter(|&far| far > near.unwrap_or(0.0));
            let name = if number == 0 { "start".to_owned() } else { format!("camera {number}") };
            let content = Content::Camera(Camera { near, far, ..camera });
            assembly.add_node(None, Node { transform, ..Node::new(name, content) });
        }
        let direct = FULL_LIGHT - self.ambient;
        let second = self.second_lamp.map(|(lamp, level)| (lamp, level.clamp(0.0, direct)));
        let first = (self.lamp, direct - second.as_ref().map_or(0.0, |(_, level)| *level));
        for (lamp, level) in [first].into_iter().chain(second) {
            assembly.add_node(None, lamp.node(level));
        }

        let surroundings = &mut assembly.builder.scene.environment;
        let (sky, ground) = if self.has_horizon { (self.sky, self.ground) } else { (self.screen, self.screen) };
        surroundings.backdrop = Backdrop::Horizon { sky, ground };
        surroundings.ambient = Some(Track::number(self.ambient / FULL_LIGHT));
        surroundings.is_world = true;
    }
}

fn distance(words: &mut Words) -> Option<f64> {
    words.number().filter(|&distance| distance > 0.0)
}

impl Lamp {
    fn read(words: &mut Words) -> Self {
        let place = right_handed(words.vector(0.0));
        let is_far = words.number().is_some_and(|spot| spot != 0.0);
        Self { place, kind: if is_far { LightKind::Directional } else { LightKind::Point }, parent: None }
    }

    fn node(self, level: f64) -> Node {
        let turn = DQuat::from_rotation_arc(DVec3::Z, self.place.normalize_or(DVec3::Y));
        let light = Light::new(self.kind, Vec3::splat((level / FULL_LIGHT) as f32));
        let transform = DAffine3::from_mat3_translation(DMat3::from_quat(turn), self.place);
        Node { parent: self.parent, transform, ..Node::new("light", Content::Light(light)) }
    }
}
