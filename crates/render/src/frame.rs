//! What every look is given to draw one picture from, and what it draws on.

use glam::DAffine3;
use rastrum_raster::{Rasterizer, Shader, Viewport};
use rastrum_scene::{Content, Material, Node, Scene};

use crate::geometry::Binner;
use crate::view::View;
use crate::{Blank, Cull, Settings, Stage, backdrop};

pub(crate) struct Frame<'a> {
    pub stage: &'a Stage,
    pub settings: &'a Settings,
    /// The scene's pose.
    pub world: &'a [DAffine3],
    pub view: View,
}

/// The threads, the memory and the pixels that a look draws with.
pub(crate) struct Canvas<'a> {
    pub rasterizer: &'a mut Rasterizer,
    pub binner: &'a mut Binner,
    pub pixels: &'a mut [[u8; 4]],
}

impl<'a> Frame<'a> {
    pub fn scene(&self) -> &'a Scene {
        self.stage.scene()
    }

    pub fn size(&self) -> [u32; 2] {
        self.view.size.as_uvec2().to_array()
    }

    /// The picture, anti-aliased as the settings say, or else as `smooth_by_default` does.
    pub fn viewport(&self, smooth_by_default: bool) -> Viewport {
        let [width, height] = self.size();
        let multisample = !self.settings.native && self.settings.antialias.unwrap_or(smooth_by_default);
        Viewport { width, height, multisample }
    }

    /// The width of lines: a pixel up to full HD, and in proportion beyond.
    pub fn pen(&self) -> f32 {
        (self.view.size.min_element() as f32 / 1080.0).max(1.0)
    }

    pub fn culls_back_of(&self, material: &Material) -> bool {
        self.settings.cull.map_or(!material.double_sided, |cull| cull == Cull::Back)
    }

    /// Each node that shows a mesh, with that mesh at the detail that its size calls for, and its way to view space.
    pub fn placed_meshes(&self) -> impl Iterator<Item = (&'a Node, usize, DAffine3)> {
        self.scene().nodes.iter().zip(self.world).filter_map(|(node, to_world)| {
            let finest = node.content.finest_mesh()?;
            let to_view = self.view.from_scene * *to_world;
            let mesh = match node.content {
                Content::Detail(_) => node.content.mesh_at(self.pixels_across(finest, &to_view))?,
                _ => finest,
            };
            Some((node, mesh, to_view))
        })
    }

    /// The diameter on screen of a mesh's bounding sphere.
    fn pixels_across(&self, mesh: usize, to_view: &DAffine3) -> f32 {
        let (centre, radius) = self.stage.spheres()[mesh].placed(to_view);
        (2.0 * radius / centre.length() * self.view.to_screen.x_axis.x) as f32
    }

    /// Why a picture is blank. `any_culled` is whether backs were left out.
    pub fn blank(any_drawn: bool, any_in_view: bool, any_culled: bool) -> Option<Blank> {
        (!any_drawn).then_some(match (any_in_view, any_culled) {
            (false, _) => Blank::OutOfView,
            (true, true) => Blank::FacingAway,
            (true, false) => Blank::TooThin,
        })
    }
}

impl Canvas<'_> {
    /// Draws what was last binned over the frame's background, and tells whether any of it shows.
    pub fn draw(&mut self, frame: &Frame, viewport: Viewport, own_background: [u8; 4], shader: &impl Shader) -> bool {
        let background = backdrop::prepare(frame, own_background, self.rasterizer.crew(), self.pixels);
        self.rasterizer.draw(viewport, background, self.binner.bins(), shader, self.pixels)
    }

    /// Fills the picture with the frame's background.
    pub fn clear(&mut self, frame: &Frame, own_background: [u8; 4]) {
        if let Some(color) = backdrop::prepare(frame, own_background, self.rasterizer.crew(), self.pixels) {
            self.pixels.fill(color);
        }
    }
}
