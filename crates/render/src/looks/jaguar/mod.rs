//! The `jaguar` look: light at the vertices, affine textures, and shades that add to a CRY intensity.
//!
//! A native picture goes through a model of Atari's 3D library, which programs can also call. Any other size goes
//! through the rasteriser, with a shader that follows the same rules.

pub(crate) mod bitmap;
mod blitter;
pub(crate) mod faces;
pub(crate) mod lights;
mod materials;
pub(crate) mod method;
mod native;
pub(crate) mod object;
mod setup;
mod shader;
mod view_lights;

use glam::DVec2;
use rastrum_scene::Scene;
use rastrum_scene::retro::jaguar::cry;

use crate::camera::lens::NativeLens;
use crate::cull::draw_list::DrawList;
use crate::frame::snapshot::Frame;
use crate::frame::target::{Pass, RenderTarget};
use crate::geometry::frustum::Frustum;
use crate::looks::interface::LookRenderer;
use crate::passes::backdrop::{draw_background, draw_foreground};
use crate::prepare::cluster::variant::MeshVariant;
use crate::settings::builder::Settings;
use bitmap::Bitmap;
use method::Method;
use native::{BACKGROUND, FOCAL_LENGTH};
use shader::{CryDraw, CryShader};
use view_lights::ViewLights;

#[derive(Default)]
pub(super) struct Jaguar {
    lights: ViewLights,
    draw_list: DrawList,
    /// One for each of the list's draws.
    draws: Vec<CryDraw>,
    /// The native screen, once one has been drawn.
    bitmap: Option<Bitmap>,
}

impl LookRenderer for Jaguar {
    const NATIVE_LENS: Option<NativeLens> =
        Some(NativeLens { focal_length: Some(DVec2::splat(FOCAL_LENGTH)), principal_point: DVec2::new(160.0, 100.0) });

    const PASSES: &[Pass<Self>] = &[Self::set_up_lights, draw_background, Self::draw_objects, draw_foreground];

    fn mesh_variant(scene: &Scene, settings: &Settings) -> Option<MeshVariant> {
        (!settings.native).then(|| Method::chosen(scene, settings).mesh_variant())
    }

    fn clear_color(_: &Frame) -> [u8; 4] {
        cry::decode(BACKGROUND)
    }
}

impl Jaguar {
    fn set_up_lights(&mut self, frame: &Frame, _: &mut RenderTarget) {
        self.lights.set_up(frame);
    }

    fn draw_objects(&mut self, frame: &Frame, target: &mut RenderTarget) {
        target.estimate_visibility(frame);
        let method = Method::chosen(frame.scene.graph(), frame.settings);
        if !frame.settings.native {
            return self.rasterize(frame, target, method);
        }
        let [width, height] = frame.size();
        let bitmap = self.bitmap.get_or_insert_with(|| Bitmap::new(width, height).expect("the native size is valid"));
        native::draw(frame, target, bitmap, &self.lights, method);
    }

    fn rasterize(&mut self, frame: &Frame, target: &mut RenderTarget, method: Method) {
        let variant = method.mesh_variant();
        self.draw_list.build(&frame.scene, frame.view, &frame.visible.in_frustum, variant, frame.pool);
        self.draws.clear();
        self.draws.extend(self.draw_list.draws.iter().map(|draw| CryDraw::new(frame, draw, variant, method)));

        let shader = &CryShader { draws: &self.draws, lights: &self.lights, method };
        let viewport = frame.viewport(false);
        target.bin(frame, viewport, Frustum::new(frame.view).without_guard_band(), &self.draw_list, shader);
        target.shade_tiles(viewport, shader);
    }
}
