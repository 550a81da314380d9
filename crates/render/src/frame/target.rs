//! What one frame's passes write, and the machinery that they write it with.

use rastrum_raster::shade::Shader;
use rastrum_raster::tile::{Aovs, Attachments, LinearColor, NoSurface};
use rastrum_raster::{Rasterizer, Viewport};

use crate::cull::draw_list::DrawList;
use crate::frame::buffers::AovBuffers;
use crate::frame::snapshot::Frame;
use crate::geometry::binner::Binner;
use crate::geometry::frustum::Frustum;
use crate::geometry::transform::GeometryStage;
use crate::geometry::vertex_shader::VertexShader;
use crate::report::{Visibility, Warning};

/// The alpha, of 255, from which a blended surface has a depth, a normal and an id.
const AOV_BLEND_CUTOFF: u8 = 64;

/// A step of a frame. `L` is the state of the look that it belongs to, through which passes hand on their results.
pub(crate) type Pass<L> = fn(&mut L, &Frame, &mut RenderTarget);

/// The picture that is being drawn.
pub(crate) struct RenderTarget<'a, 'buffers> {
    pub rasterizer: &'a mut Rasterizer,
    pub binner: &'a mut Binner,
    /// Rows of sRGB red, green, blue and straight alpha, top row first. Empty in the geometry-only pass.
    pub pixels: &'a mut [[u8; 4]],
    /// A clear that has not been carried out yet: tiles start from this colour, so each pixel is written once. With
    /// `None`, they start from what `pixels` holds.
    pub clear_color: Option<[u8; 4]>,
    /// The AOVs that have still to be drawn.
    pub aovs: AovBuffers<'buffers>,
    pub visibility: Visibility,
    pub warning: Option<Warning>,
}

impl<'buffers> RenderTarget<'_, 'buffers> {
    /// Runs the geometry phase of `draw_list`, as `frame`'s view sees it.
    pub fn bin(
        &mut self,
        frame: &Frame,
        viewport: Viewport,
        frustum: Frustum,
        draw_list: &DrawList,
        shader: &dyn VertexShader,
    ) {
        let instructions = self.rasterizer.instructions();
        let stage = GeometryStage {
            scene: &frame.scene,
            view: frame.view,
            frustum,
            draw_list,
            shader,
            instructions,
            occluders: None,
        };
        stage.bin(self.binner, frame.pool, viewport);
    }

    /// Runs the tile phase on what was last binned.
    pub fn shade_tiles(&mut self, viewport: Viewport, shader: &impl Shader) {
        let clear_color = self.clear_color.take();
        self.visibility.any_drawn |=
            self.rasterizer.draw(viewport, clear_color, self.binner.bins(), shader, self.pixels);
    }

    /// [`shade_tiles`](Self::shade_tiles), which draws the pending AOVs in the same pass.
    pub fn shade_tiles_with_aovs(&mut self, viewport: Viewport, shader: &impl Shader) {
        let clear_color = self.clear_color.take();
        let aovs = self.take_aovs();
        self.visibility.any_drawn |=
            self.rasterizer.draw_with_aovs(viewport, clear_color, self.binner.bins(), shader, self.pixels, aovs);
    }

    /// Runs the tile phase in linear light. With `draws_aovs`, it draws the pending AOVs in the same pass.
    pub fn shade_linear_tiles(&mut self, viewport: Viewport, shader: &impl Shader<LinearColor>, draws_aovs: bool) {
        let aovs = if draws_aovs { self.take_aovs() } else { Aovs::default() };
        let attachments = Attachments { pixels: self.pixels, background: self.clear_color.take(), aovs };
        self.visibility.any_drawn |= self.rasterizer.draw_linear(viewport, self.binner.bins(), shader, attachments);
    }

    /// Runs the tile phase for the pending AOVs alone, of which there must be some.
    pub fn draw_aov_tiles(&mut self, viewport: Viewport, shader: &impl Shader) {
        let aovs = self.take_aovs();
        self.visibility.any_drawn |= self.rasterizer.draw_aovs(viewport, self.binner.bins(), shader, aovs);
    }

    fn take_aovs(&mut self) -> Aovs<'buffers> {
        let AovBuffers { depth, normals, ids } = std::mem::take(&mut self.aovs);
        let no_surface = NoSurface { depth: AovBuffers::NO_DEPTH, id: AovBuffers::NO_ID };
        Aovs { depths: depth, ids, normals, blend_cutoff: AOV_BLEND_CUTOFF, no_surface }
    }

    /// Carries out the pending clear, for a pass that writes single pixels instead of tiles.
    pub fn clear_now(&mut self) {
        if let Some(color) = self.clear_color.take() {
            self.pixels.fill(color);
        }
    }

    /// Fills in the reasons for a blank picture from bounding spheres, for a pass that does not count what it culls.
    pub fn estimate_visibility(&mut self, frame: &Frame) {
        self.visibility.any_in_frustum = !frame.visible.in_frustum.is_empty();
        self.visibility.any_back_culled = true;
    }
}
