//! The lights of the looks that shade smoothly, as they are set up for a frame. Everything here is in view space.

mod beam;
mod laws;
mod physical;

use glam::{DAffine3, DVec3, Vec3};
use rastrum_scene::dungeon::StartCell;
use rastrum_scene::{Light, LightKind, camera_basis};

use crate::frame::{Canvas, Frame};
use crate::stage::Meshes;
use beam::{Aim, Beam, Caster};
pub(crate) use laws::Surface;
pub(crate) use physical::Finish;

/// How many radii away a directional light stands to cast its shadows.
const SUN_DISTANCE: f64 = 40.0;
/// The texels of all shadow maps together, beyond which each gets smaller.
const MOST_TEXELS: f64 = (1 << 26) as f64;

/// The ambient level when none is asked for, in stored values.
const DEFAULT_AMBIENT: f32 = 0.3;

/// The way to the studio's main lamp, in view space.
pub(crate) const KEY_LIGHT: Vec3 = Vec3::new(-0.48, 0.62, 0.62);

/// The studio's lamps, which follow the camera: a warm key from the upper left, a cool fill from the right, and a rim
/// light from behind that parts the model from the background. Each is the way to it, and its colour.
const STUDIO: [(Vec3, Vec3); 3] = [
    (KEY_LIGHT, Vec3::new(1.0, 0.95, 0.86)),
    (Vec3::new(0.75, 0.05, 0.66), Vec3::new(0.17, 0.2, 0.26)),
    (Vec3::new(0.6, 0.45, -0.66), Vec3::new(0.42, 0.46, 0.52)),
];

/// How much the studio's ambient light rises on a surface that faces up, and falls on one that faces down.
const SKY_GRADIENT: Vec3 = Vec3::new(0.35, 0.42, 0.55);

/// How light and colour combine.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Law {
    /// Light multiplies colours as they are stored, with no highlights.
    #[default]
    Plain,
    /// Likewise, but a surface that faces a lamp at all gets all of its light, in steps of a 64th.
    Spotlight,
    /// Light is linear, and colours are squared and rooted on their way through it: close to sRGB's curve, and exact
    /// on every processor.
    Linear,
}

/// The light of a frame.
#[derive(Default)]
pub(crate) struct Rig {
    pub law: Law,
    pub ambient: Vec3,
    pub sky: Vec3,
    pub lamps: Vec<Lamp>,
    /// One for each lamp that has an aim; those beyond are spare.
    beams: Vec<Beam>,
    aims: Vec<Aim>,
    caster: Caster,
}

pub(crate) struct Lamp {
    /// The way to it, of length one; or with `is_near`, where it is.
    place: Vec3,
    is_near: bool,
    pub color: Vec3,
    /// The square of the distance at which it has that colour, if it fades.
    falloff: Option<f32>,
    beam: Option<usize>,
}

impl Rig {
    /// Starts again with only ambient light, or, if the settings ask for one light, with that and tells so.
    pub fn reset(&mut self, frame: &Frame, law: Law, ambient: f32) -> bool {
        self.lamps.clear();
        self.aims.clear();
        (self.law, self.sky) = (if frame.settings.light.is_some() { Law::Plain } else { law }, Vec3::ZERO);
        self.ambient = Vec3::splat(if self.law == Law::Linear { ambient * ambient } else { ambient });
        let asked = frame.asked_light();
        self.lamps.extend(asked.map(|way| Lamp::far(way, Vec3::splat(1.0 - ambient))));
        asked.is_some()
    }

    /// Sets up the one light asked for, else the scene's own, else the studio's.
    pub fn arrange(&mut self, frame: &Frame) {
        let level = frame.ambient().unwrap_or(DEFAULT_AMBIENT);
        if self.reset(frame, Law::Linear, level) {
            return;
        }
        frame.lights().for_each(|(light, node, to_view)| {
            self.add(frame, light, to_view, node.extensions.get().map(|&StartCell(cell)| cell))
        });
        if !frame.stage.has_lights() {
            let rest = 1.0 - level * level;
            self.sky = SKY_GRADIENT * self.ambient * rest;
            self.lamps.extend(STUDIO.map(|(way, color)| Lamp::far(way.as_dvec3(), color * rest)));
        }
    }

    pub fn add(
        &mut self,
        frame: &Frame,
        Light { kind, color, reference_distance: falloff }: Light,
        to_view: DAffine3,
        cell: Option<u32>,
    ) {
        let beam = Some(self.aims.len()).filter(|_| kind != LightKind::Point);
        let falloff = falloff.map(|distance| (distance / frame.view.unit).powi(2) as f32);
        let mut lamp = Lamp { place: to_view.translation.as_vec3(), is_near: true, color, falloff, beam };
        match kind {
            LightKind::Point => {}
            LightKind::Spot(spot) => self.aims.push(Aim { to_view, opening: spot.outer_angle, spot: Some(spot), cell }),
            LightKind::Directional => {
                let (bounds, way) = (frame.stage.outline().bounds, to_view.matrix3.z_axis.normalize_or(DVec3::Y));
                let place = frame.view.from_scene.transform_point3(bounds.centre())
                    + way * SUN_DISTANCE * bounds.radius() / frame.view.unit;
                // Turned with the scene, so that the map's grid does not crawl as the camera moves.
                let to_view = DAffine3::from_mat3_translation(camera_basis(way, to_view.matrix3.y_axis), place);
                self.aims.push(Aim { to_view, opening: 2.1 / SUN_DISTANCE, spot: None, cell: None });
                lamp = Lamp { beam, ..Lamp::far(way, color) };
            }
        }
        self.lamps.push(lamp);
    }

    /// Draws the shadow maps, of about `side` texels a side.
    pub fn cast_shadows(&mut self, frame: &Frame, canvas: &mut Canvas, meshes: Meshes, side: u32) {
        let side = side.min((MOST_TEXELS / self.aims.len() as f64).sqrt() as u32).max(16);
        self.beams.resize_with(self.beams.len().max(self.aims.len()), Beam::default);
        for (aim, beam) in self.aims.iter().zip(&mut self.beams) {
            self.caster.cast(frame, canvas, meshes, aim, (side, self.law == Law::Linear), beam);
        }
    }

    /// Whether [`light`](Self::light) reads a surface's position or sight.
    pub fn needs_positions(&self) -> bool {
        self.law != Law::Plain || self.lamps.iter().any(|lamp| lamp.is_near || lamp.beam.is_some())
    }
}

impl Lamp {
    fn far(way: DVec3, color: Vec3) -> Self {
        Self { place: way.normalize_or_zero().as_vec3(), is_near: false, color, falloff: None, beam: None }
    }
}
