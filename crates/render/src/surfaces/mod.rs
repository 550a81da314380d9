//! Shading with a depth buffer: colours and textures, lit at each vertex or each pixel.

mod pixels;
mod program;
mod vertices;

use rastrum_raster::Viewport;
use rastrum_raster::texture::Texture;

use crate::census::{Holder, Placed};
use crate::cluster::Form;
use crate::draw::{Draw, list_draws};
use crate::frame::{Canvas, Frame};
use crate::frustum::Frustum;
use crate::geometry::Geometry;
use crate::lighting::Rig;
use crate::stage::Meshes;
use crate::survey::Encoding;
use crate::{Blank, Filter, Stage};
use program::Lit;
pub(crate) use program::Program;

/// What a look decides, where the settings do not.
pub(crate) struct Style<'a> {
    pub background: [u8; 4],
    pub is_antialiased: bool,
    pub filter: Filter,
    /// One for each of the scene's images; none if textures are off.
    pub textures: &'a [Texture],
    /// The texels along a side of a shadow map.
    pub shadow_side: u32,
    /// Whether a dungeon's walls take the lamps' light instead of that which was worked out for them.
    pub lights_walls: bool,
    /// Whether light may be worked out at each pixel.
    pub lights_pixels: bool,
    pub is_affine: fn(Holder) -> bool,
    /// Drawn after the scene's meshes.
    pub floor: Option<Placed>,
    /// Drawn instead of colour.
    pub quantity: Option<Encoding>,
}

/// Memory that is kept from frame to frame.
#[derive(Default)]
pub(crate) struct Surfaces {
    pub rig: Rig,
    draws: Vec<Draw>,
    programs: Vec<Program>,
}

impl Surfaces {
    /// Draws the frame under the rig as it has been set up.
    pub fn draw(&mut self, frame: &Frame, canvas: &mut Canvas, style: &Style) -> Option<Blank> {
        let viewport = frame.viewport(style.is_antialiased);
        let (shaders, any_in_view) = self.bin(frame, canvas, style, (viewport, frame.view.frustum()));
        shaders.blank(canvas.draw(frame, viewport, style.background, &shaders), any_in_view)
    }

    /// Lights and bins the vertices, and tells whether any were in view.
    pub fn bin<'a>(
        &'a mut self,
        frame: &Frame<'a>,
        canvas: &mut Canvas,
        style: &'a Style,
        (viewport, frustum): (Viewport, Frustum),
    ) -> (Shaders<'a>, bool) {
        let (&Frame { stage, settings, .. }, Self { rig, draws, programs }) = (frame, self);
        let meshes = stage.meshes(Form::new(settings.shading, settings.edges), canvas.rasterizer.pool());
        list_draws(stage, meshes, &frame.view, frame.placed.iter().chain(&style.floor), draws);
        programs.clear();
        programs.extend(draws.iter().map(|draw| Program::new(draw, meshes, rig, frame, style)));
        if programs.iter().any(|program| program.lit != Lit::Nowhere) {
            rig.cast_shadows(frame, canvas, meshes, style.shadow_side);
        }

        let shaders = Shaders { stage, meshes, style, draws, programs, rig, filter: settings.filter };
        let frustum = if programs.iter().all(|program| program.state.perspective) { frustum } else { frustum.close() };
        let any_in_view =
            canvas.binner.bin(canvas.rasterizer, viewport, &Geometry { meshes, draws, frustum, shader: &shaders });
        (shaders, any_in_view)
    }
}

/// The shaders of one frame.
pub(crate) struct Shaders<'a> {
    stage: &'a Stage,
    meshes: Meshes<'a>,
    style: &'a Style<'a>,
    pub draws: &'a [Draw],
    /// One for each draw.
    pub programs: &'a [Program],
    rig: &'a Rig,
    /// The one asked for.
    filter: Option<Filter>,
}

impl Shaders<'_> {
    pub fn blank(&self, any_drawn: bool, any_in_view: bool) -> Option<Blank> {
        Frame::blank(any_drawn, any_in_view, self.programs.iter().any(|program| program.state.cull_back))
    }
}
