//! The `modern` look: true colour, anti-aliasing, highlights and soft-edged shadows.

use crate::frame::{Canvas, Frame};
use crate::surfaces::{Style, Surfaces};
use crate::{Blank, Filter};

/// Slate: both white and black models show against it.
const BACKGROUND: [u8; 4] = [0x2E, 0x32, 0x3A, 0xFF];

pub(crate) fn draw(frame: &Frame, canvas: &mut Canvas, surfaces: &mut Surfaces) -> Option<Blank> {
    let style = textured_style(frame, canvas);
    surfaces.rig.arrange(frame);
    surfaces.draw(frame, canvas, &style)
}

pub(crate) fn textured_style<'a>(frame: &Frame<'a>, canvas: &mut Canvas) -> Style<'a> {
    let textures = if frame.shows_textures() { frame.stage.textures(canvas.rasterizer.pool()) } else { &[] };
    Style { textures, ..style(frame) }
}

pub(crate) fn style(frame: &Frame) -> Style<'static> {
    Style {
        background: BACKGROUND,
        is_antialiased: true,
        filter: Filter::Trilinear,
        textures: &[],
        shadow_side: (frame.view.size.max_element() as u32).clamp(512, 4096),
        lights_walls: false,
        lights_pixels: true,
        is_affine: |_| false,
        floor: None,
        quantity: None,
    }
}
