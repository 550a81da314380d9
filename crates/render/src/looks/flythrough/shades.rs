//! Which entry of the palette a polygon shows under a given light.
//!
//! A material with an [`Ink`] follows its own engine's rule. Any other colour is first fitted with a ramp of entries.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex};

use glam::{U8Vec3, Vec3};
use rastrum_pool::lock;
use rastrum_scene::retro::flythrough::Ink;
use rastrum_scene::{Look, Palette};

use crate::frame::snapshot::Frame;
use crate::looks::flat::facets::FacetMesh;
use crate::looks::flythrough::poster::poster_color;
use crate::math::memo::Memo;
use crate::prepare::bound_mesh::BoundMesh;

/// Steps of light in a ramp, and entries in a row of the palette.
const STEPS: usize = 16;

/// Colours are rounded to this many levels a channel, which bounds the number of ramps to fit.
const COLOR_LEVELS: f32 = 23.0;

/// The ambient level of fitted ramps, when neither the settings nor the file give one.
const DEFAULT_AMBIENT: f32 = 0.25;
/// The least ambient level that a file from another engine gets. Its own may count on lights that are not drawn here.
const MIN_FOREIGN_AMBIENT: f32 = 0.4;

/// Palette entries for one colour under rising light.
type Ramp = [u8; STEPS];

/// The ramps that have been fitted to a palette, by rounded colour.
type FittedRamps = Mutex<HashMap<U8Vec3, Ramp>>;

#[derive(Clone, Copy)]
pub(super) enum Shade {
    Ink(Ink),
    /// An index into [`MeshShades::ramps`].
    Fitted(u16),
}

/// The shades of one mesh in one palette.
pub(super) struct MeshShades {
    /// One for each facet.
    pub facets: Vec<Shade>,
    ramps: Vec<Ramp>,
}

/// What a frame's shades depend on besides the mesh.
pub(super) struct ShadeSource<'a> {
    palette: &'a Palette,
    palette_hash: u64,
    is_textured: bool,
    is_foreign: bool,
}

/// Whether the scene's colours were chosen for another engine, with no thought of a palette.
fn is_foreign(frame: &Frame) -> bool {
    frame.environment().look != Look::Flythrough
}

/// The frame's ambient level, unless it is left to each kind of shade.
pub(super) fn ambient_level(frame: &Frame) -> Option<f32> {
    if is_foreign(frame) && frame.settings.ambient.is_none() {
        return Some(frame.ambient().unwrap_or(0.0).max(MIN_FOREIGN_AMBIENT));
    }
    frame.ambient()
}

impl<'a> ShadeSource<'a> {
    pub fn new(frame: &Frame<'a>) -> Self {
        let palette = frame.environment().palette();
        let mut hasher = DefaultHasher::new();
        palette.0.as_flattened().hash(&mut hasher);
        Self {
            palette,
            palette_hash: hasher.finish(),
            is_textured: frame.shows_textures(),
            is_foreign: is_foreign(frame),
        }
    }

    /// The shades of `mesh`, which keeps them until the palette changes.
    pub fn shades_of(&self, mesh: &BoundMesh) -> Arc<MeshShades> {
        let memo: &Memo<(u64, bool), MeshShades> = mesh.cache.keyed(self.is_textured.into(), Memo::default);
        memo.get(&(self.palette_hash, self.is_foreign), || self.fit_mesh(FacetMesh::of(mesh)))
    }

    fn fit_mesh(&self, mesh: &FacetMesh) -> MeshShades {
        let memo: &Memo<u64, FittedRamps> = mesh.library().cache.get_or_init(Memo::default);
        let library_ramps = memo.get(&self.palette_hash, FittedRamps::default);

        let mut shades = MeshShades { facets: Vec::with_capacity(mesh.facets.len()), ramps: Vec::new() };
        let mut ramp_indices = HashMap::new();
        let keeps_inks = mesh.library().suits_palette(self.palette);
        for facet in &mesh.facets {
            if keeps_inks && let Some(&ink) = mesh.material(facet).extensions.get::<Ink>() {
                shades.facets.push(Shade::Ink(ink));
                continue;
            }
            let color = mesh.mean_color(facet, self.is_textured).truncate().clamp(Vec3::ZERO, Vec3::ONE);
            let color = if self.is_foreign { poster_color(color) } else { color };
            let levels = (color * COLOR_LEVELS).round().as_u8vec3();
            let index = *ramp_indices.entry(levels).or_insert_with(|| {
                let fit = || fit_ramp(self.palette, levels.as_vec3() / COLOR_LEVELS);
                shades.ramps.push(*lock(&library_ramps).entry(levels).or_insert_with(fit));
                shades.ramps.len() as u16 - 1
            });
            shades.facets.push(Shade::Fitted(index));
        }
        shades
    }
}

impl MeshShades {
    /// The palette entry of `shade` under `diffuse` light, from 0 to 1.
    #[inline(always)]
    pub fn entry(&self, shade: Shade, diffuse: f32, ambient: Option<f32>) -> u8 {
        match shade {
            Shade::Ink(ink) => ink_entry(ink, diffuse, ambient),
            Shade::Fitted(ramp) => {
                let ambient = ambient.unwrap_or(DEFAULT_AMBIENT);
                let step = ((ambient + (1.0 - ambient) * diffuse) * STEPS as f32) as usize;
                self.ramps[usize::from(ramp)][step.min(STEPS - 1)]
            }
        }
    }
}

fn ink_entry(ink: Ink, diffuse: f32, ambient: Option<f32>) -> u8 {
    match ink {
        Ink::Solid(entry) => entry,
        // *Black Art* counts light in 15 steps, of which 6 are ambient.
        Ink::Ramp { darkest } => {
            let steps = ambient.map_or(6.0, |level| level * 15.0) + 15.0 * diffuse;
            darkest.saturating_sub(steps.min(15.0) as u8)
        }
        // REND386 counts light in 128ths, of which 76 are ambient.
        Ink::Hue { hue, brightness } => {
            let diffuse = (128.0 * diffuse) as u32;
            let ambient = ambient.map_or(76, |level| (level * 128.0) as u32);
            let light = ((diffuse * (128 - ambient)) >> 7) + ambient;
            let step = (light * u32::from(brightness)) >> 11;
            if step == 0 { 0 } else { hue << 4 | step.min(15) as u8 }
        }
    }
}

/// The nearest entries within two neighbouring rows of the palette, so that a surface keeps its hue as light changes.
fn fit_ramp(palette: &Palette, color: Vec3) -> Ramp {
    /// Ambient light keeps surfaces out of the steps below this, so their error does not count.
    const FIRST_USED_STEP: usize = 4;

    let mut best_ramp = Ramp::default();
    let mut best_error = f32::INFINITY;
    for first_entry in (0..=u8::MAX - 31).step_by(STEPS) {
        let mut ramp = Ramp::default();
        let mut error = 0.0;
        for (step, entry) in ramp.iter_mut().enumerate() {
            let wanted = color * (step + 1) as f32 / STEPS as f32;
            let candidates =
                (first_entry..=first_entry + 31).map(|entry| (entry, color_error(palette.color(entry), wanted)));
            let (nearest, its_error) = candidates.min_by(|(_, a), (_, b)| a.total_cmp(b)).unwrap_or_default();
            *entry = nearest;
            if step >= FIRST_USED_STEP {
                error += its_error;
            }
        }
        if error < best_error {
            best_ramp = ramp;
            best_error = error;
        }
    }
    best_ramp
}

/// The squared error in luma plus that in chroma, which weighs a wrong hue more than a wrong brightness.
fn color_error(a: Vec3, b: Vec3) -> f32 {
    let difference = a - b;
    let luma = difference.dot(Vec3::new(0.3, 0.55, 0.15));
    luma * luma + (difference - luma).length_squared()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rend386_shades_follow_its_formula() {
        let red = |brightness, diffuse| ink_entry(Ink::Hue { hue: 1, brightness }, diffuse, None);
        assert_eq!([red(255, 1.0), red(255, 0.0), red(128, 0.5), red(15, 1.0)], [0x1F, 0x19, 0x16, 0]);
    }
}
