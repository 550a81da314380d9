//! The statements of a world that set its cameras, its lights and its sky.
//!
//! A later statement overrides an earlier one, so nothing is added to the scene until the whole world has been read.

use std::collections::BTreeMap;

use glam::{DAffine3, DMat3, DQuat, DVec3, Vec3};
use rastrum_scene::{Backdrop, Camera, Content, FieldOfView, Light, LightKind, Node, Scene, Track};

use super::axes::{self, flip_z};
use super::descriptor;
use super::loader::Loader;
use super::words::Words;

/// The level of full light. The ambient light and the lamps share it between them.
const FULL_LEVEL: f64 = 128.0;
/// The number under which the `start` camera is kept, so that it comes before the numbered ones.
const START_CAMERA: u8 = 0;

// REND386's defaults.
const DEFAULT_AMBIENT_LEVEL: f64 = 76.0;
const DEFAULT_LAMP_POSITION: DVec3 = DVec3::new(1000.0, 15_000.0, -5000.0);
const DEFAULT_ZOOM: f64 = 4.0;
const DEFAULT_SKY_INDEX: u8 = 3;
const DEFAULT_GROUND_INDEX: u8 = 0x88;

pub(super) struct WorldEnvironment {
    /// By number.
    cameras: BTreeMap<u8, PlacedCamera>,
    /// Whether a camera's angles are pan, tilt and roll, rather than tilt, pan and roll.
    pan_comes_first: bool,
    /// The near plane of cameras that give none.
    near: Option<f64>,
    /// The far plane of cameras that give none.
    far: Option<f64>,

    ambient_level: f64,
    /// Its level is whatever the ambient light and the second lamp leave.
    main_lamp: Lamp,
    second_lamp: Option<Lamp>,
    second_lamp_level: f64,

    /// Whether the background is sky above ground, rather than the one colour at `screen_index`.
    has_horizon: bool,
    // The background's colours, as indices into the palette.
    sky_index: u8,
    ground_index: u8,
    screen_index: u8,
}

struct PlacedCamera {
    transform: DAffine3,
    camera: Camera,
}

struct Lamp {
    /// A point light's position, or the direction towards a directional light, in the scene's axes.
    position: DVec3,
    kind: LightKind,
    parent: Option<usize>,
}

impl Default for WorldEnvironment {
    fn default() -> Self {
        Self {
            cameras: BTreeMap::new(),
            pan_comes_first: false,
            near: None,
            far: None,
            ambient_level: DEFAULT_AMBIENT_LEVEL,
            main_lamp: Lamp { position: flip_z(DEFAULT_LAMP_POSITION), kind: LightKind::Point, parent: None },
            second_lamp: None,
            second_lamp_level: 0.0,
            has_horizon: true,
            sky_index: DEFAULT_SKY_INDEX,
            ground_index: DEFAULT_GROUND_INDEX,
            screen_index: 0,
        }
    }
}

impl WorldEnvironment {
    /// Applies a statement, and ignores one that is not about the environment. `loader` knows the nodes' names.
    pub fn read_statement(&mut self, keyword: &str, mut words: Words, loader: &Loader) {
        match keyword {
            "start" => self.set_camera(START_CAMERA, words),
            "camera" => {
                let number = words.number().unwrap_or(1.0).max(1.0) as u8;
                self.set_camera(number, words);
            }
            "hither" => self.near = positive_number(&mut words),
            "yon" => self.far = positive_number(&mut words),

            "ambient" => self.ambient_level = words.number().unwrap_or(self.ambient_level).clamp(0.0, FULL_LEVEL),
            "light" => self.main_lamp = Lamp::read(&mut words),
            "mlight" => {
                let lamp = Lamp::read(&mut words);
                self.second_lamp_level = words.number().unwrap_or(FULL_LEVEL / 2.0);
                self.second_lamp = Some(Lamp { parent: loader.node_named(&words.name()), ..lamp });
            }

            "skycolor" => self.sky_index = palette_index(words).unwrap_or(self.sky_index),
            "groundcolor" => self.ground_index = palette_index(words).unwrap_or(self.ground_index),
            "screencolor" => self.screen_index = palette_index(words).unwrap_or(self.screen_index),
            "options" => self.set_options(words.next().unwrap_or_default()),
            _ => {}
        }
    }

    /// Takes `position angles zoom hither yon`. The zoom is the cotangent of half the horizontal field of view.
    fn set_camera(&mut self, number: u8, mut words: Words) {
        let position = words.vector(0.0);
        let mut degrees = words.vector(0.0);
        if self.pan_comes_first {
            std::mem::swap(&mut degrees.x, &mut degrees.y);
        }
        let zoom = positive_number(&mut words).unwrap_or(DEFAULT_ZOOM);
        let mut camera = Camera::new(FieldOfView::Horizontal(2.0 * libm::atan(zoom.recip())));
        camera.near = positive_number(&mut words);
        camera.far = positive_number(&mut words);
        self.cameras.insert(number, PlacedCamera { transform: axes::transform(degrees, position), camera });
    }

    /// Each letter is an option. A leading capital turns them all on, and anything else turns them off.
    fn set_options(&mut self, letters: &[u8]) {
        let is_on = letters.first().is_some_and(u8::is_ascii_uppercase);
        for letter in letters {
            match letter.to_ascii_lowercase() {
                b'a' => self.pan_comes_first = is_on,
                b'h' => self.has_horizon = is_on,
                _ => {}
            }
        }
    }

    /// Adds the cameras and the lamps to `scene` as nodes, and sets its background and ambient light.
    pub fn add_to(&self, scene: &mut Scene) {
        for (&number, placed) in &self.cameras {
            scene.nodes.push(self.camera_node(number, placed));
        }

        let direct_level = FULL_LEVEL - self.ambient_level;
        let second_level = self.second_lamp_level.clamp(0.0, direct_level);
        scene.nodes.push(self.main_lamp.to_node(direct_level - second_level));
        if let Some(lamp) = &self.second_lamp {
            scene.nodes.push(lamp.to_node(second_level));
        }

        scene.environment.backdrop = if self.has_horizon {
            Backdrop::Horizon { sky: self.sky_index, ground: self.ground_index }
        } else {
            Backdrop::Horizon { sky: self.screen_index, ground: self.screen_index }
        };
        scene.environment.ambient = Some(Track::number(self.ambient_level / FULL_LEVEL));
        scene.environment.is_world = true;
    }

    fn camera_node(&self, number: u8, placed: &PlacedCamera) -> Node {
        let name = if number == START_CAMERA { "start".to_owned() } else { format!("camera {number}") };
        let near = placed.camera.near.or(self.near);
        let far = placed.camera.far.or(self.far).filter(|&far| far > near.unwrap_or(0.0));
        let content = Content::Camera(Box::new(Camera { near, far, ..placed.camera }));
        Node { transform: placed.transform, ..Node::new(name, content) }
    }
}

impl Lamp {
    /// Takes `x,y,z spot`. Despite its name, a `spot` other than 0 makes the light directional.
    fn read(words: &mut Words) -> Self {
        let position = flip_z(words.vector(0.0));
        let is_directional = words.number().is_some_and(|spot| spot != 0.0);
        let kind = if is_directional { LightKind::Directional } else { LightKind::Point };
        Self { position, kind, parent: None }
    }

    /// A white light that shines from the lamp's position towards its parent's origin.
    fn to_node(&self, level: f64) -> Node {
        // A lamp may stand inside an object, since the engine drew no shadows.
        let casts_shadows = self.kind != LightKind::Point;
        let light = Light { casts_shadows, ..Light::new(self.kind, Vec3::splat((level / FULL_LEVEL) as f32)) };
        let rotation = DQuat::from_rotation_arc(DVec3::Z, self.position.normalize_or(DVec3::Y));
        let transform = DAffine3::from_mat3_translation(DMat3::from_quat(rotation), self.position);
        Node { parent: self.parent, transform, ..Node::new("light", Content::Light(Box::new(light))) }
    }
}

fn positive_number(words: &mut Words) -> Option<f64> {
    words.number().filter(|&number| number > 0.0)
}

/// An index is written as a descriptor is, so it may be hexadecimal.
fn palette_index(mut words: Words) -> Option<u8> {
    Some(descriptor::parse(words.next()?)? as u8)
}
