//! The `modern` look: true colour, MSAA, trilinear textures, specular highlights and soft-edged shadows.

use crate::camera::lens::NativeLens;
use crate::frame::snapshot::Frame;
use crate::frame::target::{Pass, RenderTarget};
use crate::looks::interface::LookRenderer;
use crate::passes::backdrop::{draw_background, draw_foreground};
use crate::passes::forward::{ForwardPipeline, draw_shadow_maps, draw_surfaces, list_draws};
use crate::passes::ground::GroundPass;

/// Both white and black models show against it.
pub(super) const SLATE: [u8; 4] = [0x2E, 0x32, 0x3A, 0xFF];

#[derive(Default)]
pub(super) struct Modern {
    pipeline: ForwardPipeline,
    ground: GroundPass,
}

impl LookRenderer for Modern {
    const NATIVE_LENS: Option<NativeLens> = None;
    const PASSES: &[Pass<Self>] = &[
        Self::set_up_lights,
        list_draws,
        draw_shadow_maps,
        draw_background,
        Self::draw_ground,
        draw_surfaces,
        draw_foreground,
    ];

    fn clear_color(_: &Frame) -> [u8; 4] {
        SLATE
    }
}

impl Modern {
    fn set_up_lights(&mut self, frame: &Frame, _: &mut RenderTarget) {
        self.pipeline.set_up_default_lighting(frame);
    }

    fn draw_ground(&mut self, frame: &Frame, target: &mut RenderTarget) {
        self.ground.draw(frame, target);
    }
}

impl AsMut<ForwardPipeline> for Modern {
    fn as_mut(&mut self) -> &mut ForwardPipeline {
        &mut self.pipeline
    }
}
