//! The look, the shading and the switches that the user has chosen. They outlast the model that they were chosen for.

use rastrum::{Look, Model, Settings, Shading};

use crate::flags::draw::DrawFlags;
use crate::flags::values::apply_given;

/// One of the renderers that the Jaguar's demo stepped through.
struct JaguarRenderer {
    name: &'static str,
    shading: Shading,
    textures: bool,
}

/// In the order of [`Method`](rastrum::jaguar::Method)'s variants.
const JAGUAR_RENDERERS: [JaguarRenderer; 5] = [
    JaguarRenderer { name: "wire frame", shading: Shading::Wire, textures: true },
    JaguarRenderer { name: "Gouraud", shading: Shading::Gouraud, textures: false },
    JaguarRenderer { name: "plain textures", shading: Shading::Unlit, textures: true },
    JaguarRenderer { name: "flat-shaded textures", shading: Shading::Flat, textures: true },
    JaguarRenderer { name: "Gouraud-shaded textures", shading: Shading::Gouraud, textures: true },
];

/// In pixels, after the default.
const POINT_SIZES: [f32; 4] = [1.0, 4.0, 8.0, 16.0];

/// A choice that is `None` is left to the model.
pub struct Appearance {
    pub look: Option<Look>,
    shading: Option<Shading>,
    textures: Option<bool>,
    /// Has no effect in a look that has no native resolution.
    pub wants_native: bool,
    pub has_edges: bool,
    pub is_orthographic: bool,
    ambient_occlusion: Option<bool>,
    point_size: Option<f32>,
}

impl Appearance {
    pub fn new(flags: &DrawFlags) -> Self {
        Self {
            look: flags.look,
            shading: flags.shading,
            textures: flags.textures,
            wants_native: flags.native,
            has_edges: flags.edges,
            is_orthographic: flags.ortho,
            ambient_occlusion: flags.ambient_occlusion,
            point_size: None,
        }
    }

    pub fn look(&self, model: &Model) -> Look {
        self.look.unwrap_or(model.look())
    }

    pub fn is_native(&self, model: &Model) -> bool {
        self.wants_native && self.look(model).native_size().is_some()
    }

    pub fn apply(&self, settings: Settings, model: &Model) -> Settings {
        let settings = settings.look(self.look(model)).native(self.is_native(model));
        let settings = settings.edges(self.has_edges).orthographic(self.is_orthographic);
        apply_given!(settings, self: shading, textures, ambient_occlusion, point_size)
    }

    /// The choices in words, at `time` in the model's animation.
    pub fn describe(&self, model: &Model, time: f64) -> String {
        let mut words = vec![self.look(model).name()];
        if self.is_native(model) {
            words.push("native");
        }
        if self.look(model) == Look::Jaguar {
            words.push(JAGUAR_RENDERERS[self.jaguar_renderer(model, time)].name);
        } else if let Some(shading) = self.shading {
            words.push(shading.name());
        }
        if self.is_orthographic {
            words.push("ortho");
        }
        if self.ambient_occlusion == Some(false) {
            words.push("no AO");
        }
        words.join(" ")
    }

    /// On is the default, which unlike `--ao on` leaves a classically lit scene as it is.
    pub fn toggle_occlusion(&mut self) {
        self.ambient_occlusion = (self.ambient_occlusion != Some(false)).then_some(false);
    }

    pub fn next_point_size(&mut self) {
        let current = POINT_SIZES.iter().position(|&size| Some(size) == self.point_size);
        self.point_size = POINT_SIZES.get(current.map_or(0, |index| index + 1)).copied();
    }

    pub fn next_look(&mut self, model: &Model) {
        let current = Look::ALL.iter().position(|&look| look == self.look(model));
        let next = current.map_or(0, |index| wrapping_step(index, 1, Look::ALL.len()));
        self.look = Some(Look::ALL[next]);
    }

    /// Moves by `offset` through the shadings, or in the Jaguar's look through its renderers.
    pub fn step_shading(&mut self, model: &Model, time: f64, offset: isize) {
        if self.look(model) == Look::Jaguar {
            let current = self.jaguar_renderer(model, time);
            let renderer = &JAGUAR_RENDERERS[wrapping_step(current, offset, JAGUAR_RENDERERS.len())];
            self.shading = Some(renderer.shading);
            self.textures = Some(renderer.textures);
        } else {
            // The index after the last stands for the look's own shading.
            let count = Shading::ALL.len();
            let current = Shading::ALL.iter().position(|&shading| Some(shading) == self.shading).unwrap_or(count);
            self.shading = Shading::ALL.get(wrapping_step(current, offset, count + 1)).copied();
        }
    }

    /// The index in [`JAGUAR_RENDERERS`] of the one that the user has chosen, or else that the model has at `time`.
    fn jaguar_renderer(&self, model: &Model, time: f64) -> usize {
        let is_chosen = |renderer: &JaguarRenderer| {
            if renderer.textures { self.shading == Some(renderer.shading) } else { self.textures == Some(false) }
        };
        // Any chosen shading stops the model from changing renderers as it plays.
        let time = if self.shading.is_some() { 0.0 } else { time };
        JAGUAR_RENDERERS.iter().position(is_chosen).unwrap_or(rastrum::jaguar::method_at(model, time) as usize)
    }
}

fn wrapping_step(index: usize, offset: isize, count: usize) -> usize {
    (index as isize + offset).rem_euclid(count as isize) as usize
}
