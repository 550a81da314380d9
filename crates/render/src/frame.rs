//! What every look is given to draw one picture from, and what it draws on.

use glam::{DAffine3, DVec3};
use rastrum_raster::shade::Shader;
use rastrum_raster::{Rasterizer, Viewport};
use rastrum_scene::retro::irobot::Fault;
use rastrum_scene::{Light, Material, Node, Pose, Scene};

use crate::census::Placed;
use crate::draw::{LINE_LIFT, Placement};
use crate::geometry::Binner;
use crate::view::View;
use crate::{Blank, Cull, Settings, Shading, Stage, backdrop};

pub(crate) struct Frame<'a> {
    pub stage: &'a Stage,
    pub settings: &'a Settings,
    pub pose: &'a Pose,
    pub view: View,
    /// What may be in view.
    pub placed: &'a [Placed],
}

/// The threads, the memory and the pixels that a look draws with.
pub(crate) struct Canvas<'a> {
    pub rasterizer: &'a mut Rasterizer,
    pub binner: &'a mut Binner,
    pub pixels: &'a mut [[u8; 4]],
    /// The first that a display list met.
    pub fault: Option<Fault>,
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

    pub fn shows_textures(&self) -> bool {
        self.settings.textures != Some(false)
    }

    pub fn is_wire(&self) -> bool {
        self.settings.shading == Some(Shading::Wire)
    }

    pub fn is_unlit(&self) -> bool {
        matches!(self.settings.shading, Some(Shading::Wire | Shading::Unlit))
    }

    /// The way to the light that replaces all others, if one is asked for: in view space, and of length one.
    pub fn asked_light(&self) -> Option<DVec3> {
        self.settings.light.map(|way| self.view.from_studio * DVec3::from(way).normalize())
    }

    /// The ambient level that is asked for, else the file's unless its lights are replaced.
    pub fn ambient(&self) -> Option<f32> {
        let own = || self.scene().environment.ambient_at(self.pose.time).filter(|_| self.settings.light.is_none());
        self.settings.ambient.or_else(own)
    }

    /// Each light that is on, with its node and its way to view space.
    pub fn lights(&self) -> impl Iterator<Item = (Light, &'a Node, DAffine3)> {
        let nodes = self.scene().nodes.iter().enumerate().filter(|(index, _)| !self.pose.is_hidden(*index));
        nodes.filter_map(|(index, node)| {
            Some((node.light_at(self.pose.time)?, node, self.view.from_scene * self.pose.world[index]))
        })
    }

    /// Whether a mesh's bounding sphere reaches into the view.
    pub fn may_show(&self, placed: &Placed) -> bool {
        !Placement::new(&self.view, placed.to_view).excludes(self.stage.sphere(placed.mesh))
    }

    /// The least and the greatest distance ahead at which anything may be drawn.
    pub fn depth_range(&self) -> [f64; 2] {
        let spheres = self.placed.iter().map(|placed| self.stage.sphere(placed.mesh).placed(&placed.to_view));
        let [near, far] = spheres.fold([f64::INFINITY, 0.0], |[near, far], (centre, radius)| {
            [near.min(-centre.z - radius), f64::max(far, radius - centre.z)]
        });
        // With room for lines, which are lifted.
        let margin = 4.0 * LINE_LIFT * self.view.closeness;
        let far = far.min(self.view.far).max(self.view.near) * (1.0 + margin);
        [(near * (1.0 - margin)).clamp(self.view.near, (far * (1.0 - margin)).max(self.view.near)), far]
    }

    /// Why a picture is blank, in a look that keeps no count of what it culls.
    pub fn blank_among_placed(&self, any_drawn: bool) -> Option<Blank> {
        Self::blank(any_drawn, any_drawn || self.placed.iter().any(|placed| self.may_show(placed)), true)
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
        let background = backdrop::prepare(frame, own_background, self.rasterizer.pool(), self.pixels);
        self.rasterizer.draw(viewport, background, self.binner.bins(), shader, self.pixels)
    }

    /// Fills the picture with the frame's background.
    pub fn clear(&mut self, frame: &Frame, own_background: [u8; 4]) {
        if let Some(color) = backdrop::prepare(frame, own_background, self.rasterizer.pool(), self.pixels) {
            self.pixels.fill(color);
        }
    }
}
