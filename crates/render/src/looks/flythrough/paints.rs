//! Fitting true colours to a palette's ramps.

use std::collections::HashMap;

use glam::Vec3;
use rastrum_scene::retro::flythrough::Ink;
use rastrum_scene::{Palette, Scene};

use crate::facets::FacetMesh;

/// Palette entries for a colour in 16 steps of light, darkest first.
type Ramp = [u8; 16];

/// Colours are rounded to this many levels a channel, which bounds the number of ramps to fit.
const LEVELS: f32 = 23.0;

/// What a scene's polygons are painted with, where their materials have no ink.
pub(crate) struct Paints {
    pub is_black_art: bool,
    pub is_rend386: bool,
    ramps: Vec<Ramp>,
    /// For each mesh, each facet's ramp.
    choices: Vec<Vec<u16>>,
}

impl Paints {
    pub fn new(scene: &Scene, facets: &[FacetMesh], textured: bool) -> Self {
        let (mut ramps, mut numbers) = (Vec::new(), HashMap::new());
        let mut choose = |color: Vec3| {
            let rounded = (color.clamp(Vec3::ZERO, Vec3::ONE) * LEVELS).round();
            *numbers.entry(rounded.as_u8vec3()).or_insert_with(|| {
                ramps.push(fit(scene.environment.palette(), rounded / LEVELS));
                ramps.len() as u16 - 1
            })
        };
        let choices = (scene.meshes.iter().zip(facets))
            .map(|(mesh, facets)| {
                let polygons = facets.facets.iter().map(|facet| mesh.polygons.get(facet.polygon as usize));
                polygons.map(|polygon| choose(scene.polygon_color(mesh, polygon, textured).truncate())).collect()
            })
            .collect();
        let any_ink = |is_kind: fn(Ink) -> bool| {
            scene.materials.iter().filter_map(|material| material.extensions.get::<Ink>().copied()).any(is_kind)
        };
        Self {
            is_black_art: any_ink(|ink| matches!(ink, Ink::Ramp { .. })),
            is_rend386: any_ink(|ink| matches!(ink, Ink::Hue { .. })),
            ramps,
            choices,
        }
    }

    pub fn ramp(&self, mesh: usize, facet: usize) -> &Ramp {
        &self.ramps[usize::from(self.choices[mesh][facet])]
    }
}

/// The nearest entries within two neighbouring rows of 16, so that a surface keeps its hue as the light changes.
fn fit(palette: &Palette, color: Vec3) -> Ramp {
    let candidates = (0..15).map(|row: u8| {
        let mut total = 0.0;
        let ramp = std::array::from_fn(|step| {
            let wanted = color * (step + 1) as f32 / 16.0;
            let misses = (row * 16..=row * 16 + 31).map(|index| (index, mismatch(palette.color(index), wanted)));
            let (index, miss) = misses.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
            // Ambient light keeps surfaces out of the darkest steps.
            total += if step < 4 { 0.0 } else { miss };
            index
        });
        (ramp, total)
    });
    candidates.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default().0
}

/// A wrong hue shows more than a wrong brightness.
fn mismatch(a: Vec3, b: Vec3) -> f32 {
    let difference = a - b;
    let brightness = difference.dot(Vec3::new(0.3, 0.55, 0.15));
    brightness * brightness + (difference - brightness).length_squared()
}
