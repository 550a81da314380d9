//! Fitting true colours to the game's eight hues.

use std::sync::Arc;

use glam::Vec4;
use rastrum_scene::retro::irobot::Hues;

use crate::looks::flat::facets::FacetMesh;
use crate::prepare::bound_mesh::BoundMesh;

/// Intensities of each hue.
const STEPS: u8 = 8;

/// The entries of the palette that stand for one colour.
#[derive(Clone, Copy)]
pub(super) struct FittedHue {
    /// What it shows when it takes no light.
    pub unlit: u8,
    /// The darkest entry of its hue.
    ramp: u8,
}

impl FittedHue {
    pub fn of(color: Vec4) -> Self {
        let hues = Hues::default();
        Self { unlit: hues.entry_for(color.truncate()), ramp: hues.ramp_for(color.truncate()) }
    }

    /// One for each facet of `mesh`, which keeps them.
    pub fn of_mesh(mesh: &BoundMesh, is_textured: bool) -> &Arc<[Self]> {
        mesh.cache.keyed(is_textured.into(), || {
            let mesh = FacetMesh::of(mesh);
            // Fitting is slow, and neighbouring facets mostly have one colour.
            let mut last: Option<(Vec4, Self)> = None;
            let fit = |facet| {
                let color = mesh.mean_color(facet, is_textured);
                let hue = match last {
                    Some((last_color, hue)) if last_color == color => hue,
                    _ => Self::of(color),
                };
                last = Some((color, hue));
                hue
            };
            mesh.facets.iter().map(fit).collect::<Arc<[Self]>>()
        })
    }

    /// The entry under `light`, from 0 to 1.
    #[inline(always)]
    pub fn lit(self, light: f32) -> u8 {
        self.ramp + ((light * f32::from(STEPS)) as u8).min(STEPS - 1)
    }
}
