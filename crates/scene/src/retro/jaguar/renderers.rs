//! Showing the library's five renderers in turn, as its demo could.

use crate::extension::Extension;
use crate::graph::scene::Scene;

/// Wire frame, Gouraud, and textures that are unlit, flat-shaded and Gouraud-shaded.
const RENDERER_COUNT: usize = 5;
const BEST_RENDERER: usize = RENDERER_COUNT - 1;

/// A scene's extension: the Jaguar look goes through its renderers as time passes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RendererCycle {
    /// How long each renderer is shown.
    pub seconds: f64,
}

impl Extension for RendererCycle {}

/// The renderer for `scene` at `time`, from 0 (wire frame) to 4 (the best). A [`RendererCycle`] starts with the best,
/// and a scene without one keeps it.
pub fn renderer_at(scene: &Scene, time: f64) -> usize {
    let Some(cycle) = scene.extensions.get::<RendererCycle>() else { return BEST_RENDERER };
    let turn = time / cycle.seconds + BEST_RENDERER as f64;
    // `rem_euclid` can round up to its divisor.
    turn.rem_euclid(RENDERER_COUNT as f64) as usize % RENDERER_COUNT
}
