//! The `modern` look: true colour, anti-aliasing, highlights and soft-edged shadows.

use crate::frame::{Canvas, Frame};
use crate::surfaces::{Style, Surfaces};
use crate::{Blank, Filter};

/// Slate: both white and black models show against it.
const BACKGROUND: [u8; 4] = [0x2E, 0x32, 0x3A, 0xFF];

pub(crate) fn draw(frame: &Frame, canvas: &mut Canvas, surfaces: &mut Surfaces) -> Option<Blank> {
    let style = Style {
        background: BACKGROUND,
        is_antialiased: true,
        filter: Filter::Trilinear,
        textures: if frame.settings.textures == Some(false) {
            &[]
        } else {
            frame.stage.textures(canvas.rasterizer.crew())
        },
        shadow_side: (frame.view.size.max_element() as u32).clamp(512, 4096),
        lights_walls: false,
        is_affine: |_| false,
        floor: None,
    };
    surfaces.rig.arrange(frame);
    surfaces.draw(frame, canvas, &style)
}
