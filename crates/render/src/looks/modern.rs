//! The `modern` look: physical materials in linear light, or classic shading where the settings or the scene call for it.

use rastrum_scene::Material;

use crate::camera::lens::NativeLens;
use crate::frame::snapshot::Frame;
use crate::frame::target::{Pass, RenderTarget};
use crate::looks::interface::LookRenderer;
use crate::looks::pyrender;
use crate::passes::backdrop::{draw_background, draw_foreground};
use crate::passes::forward::{self, ForwardPipeline, draw_shadow_maps, list_draws};
use crate::passes::ground::GroundPass;
use crate::passes::physical::PhysicalPasses;
use crate::settings::options::{Filter, Shading};
use crate::shading::style::{ForwardStyle, Output};

/// The background of classic shading.
pub(super) const SLATE: [u8; 4] = [0x2E, 0x32, 0x3A, 0xFF];
/// The background of physical shading. It is lighter, since there even a black model reflects a little.
const LIGHT_SLATE: [u8; 4] = [0x45, 0x4A, 0x54, 0xFF];

#[derive(Default)]
pub(super) struct Modern {
    forward: ForwardPipeline,
    physical: PhysicalPasses,
    ground: GroundPass,
}

impl LookRenderer for Modern {
    const NATIVE_LENS: Option<NativeLens> = None;
    const PASSES: &[Pass<Self>] = &[
        Self::set_up,
        list_draws,
        draw_shadow_maps,
        draw_background,
        Self::draw_ground,
        Self::draw_surfaces,
        draw_foreground,
    ];

    fn clear_color(frame: &Frame) -> [u8; 4] {
        if is_physical(frame) { LIGHT_SLATE } else { SLATE }
    }
}

impl Modern {
    fn set_up(&mut self, frame: &Frame, _: &mut RenderTarget) {
        if cfg!(not(rastrum_web))
            && let Some(ambient) = frame.settings.pyrender_ambient
        {
            return pyrender::set_up(&mut self.forward, frame, ambient.into());
        }
        self.forward.style = ForwardStyle::default();
        if is_physical(frame) {
            self.forward.style = ForwardStyle {
                output: Output::Physical,
                filter: Filter::Anisotropic,
                keeps_alpha: false,
                ..self.forward.style
            };
        }
        self.forward.set_up_default_lighting(frame);
    }

    fn draw_ground(&mut self, frame: &Frame, target: &mut RenderTarget) {
        self.ground.draw(frame, target);
    }

    fn draw_surfaces(&mut self, frame: &Frame, target: &mut RenderTarget) {
        if self.forward.style.output == Output::Physical {
            self.physical.draw(&mut self.forward, frame, target);
        } else {
            forward::draw_surfaces(self, frame, target);
        }
    }
}

impl AsMut<ForwardPipeline> for Modern {
    fn as_mut(&mut self) -> &mut ForwardPipeline {
        &mut self.forward
    }
}

/// Whether a frame goes through the physical pipeline. One light with a formula of its own, and the cheap kinds of
/// shading, never do. A scene that was lit for another engine does only if a setting asks for physical light.
fn is_physical(frame: &Frame) -> bool {
    let settings = frame.settings;
    if settings.light.is_some() || !matches!(settings.shading, None | Some(Shading::Smooth | Shading::Flat)) {
        return false;
    }
    let is_asked_for = settings.environment.is_some()
        || settings.exposure.is_some()
        || settings.tone_map.is_some()
        || settings.ambient_occlusion == Some(true);
    is_asked_for || !is_lit_classically(frame)
}

/// Whether the scene's author chose its brightness without physical materials: a dungeon has light baked into its
/// walls, and 3D Studio's lights were set by eye.
fn is_lit_classically(frame: &Frame) -> bool {
    if frame.scene.dungeon().is_some() {
        return true;
    }
    let is_physical_material = |material: &Material| material.pbr.is_some();
    let mut meshes = frame.visible.shown.chunk_by(|a, b| a.mesh == b.mesh).map(|run| frame.scene.mesh(run[0].mesh));
    frame.has_scene_lights() && !meshes.any(|mesh| mesh.library().source().materials.iter().any(is_physical_material))
}
