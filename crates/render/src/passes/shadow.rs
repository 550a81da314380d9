//! Drawing shadow maps: the scene from each light, for depth alone.

use glam::DAffine3;
use rastrum_raster::Viewport;
use rastrum_scene::{Cookie, Spot};

use crate::camera::view::View;
use crate::frame::snapshot::Frame;
use crate::frame::target::RenderTarget;
use crate::geometry::frustum::Frustum;
use crate::lighting::cookie::CookieSampler;
use crate::lighting::lights::FrameLights;
use crate::lighting::shadow_map::{ShadowFilter, ShadowMap};
use crate::lighting::shadow_view::ShadowView;
use crate::passes::casters::Casters;
use crate::prepare::cluster::variant::MeshVariant;
use crate::prepare::posed::PosedScene;

/// In radians. A square map cannot span a half space, so a wider cookie is cut to this.
const MAX_FOV: f64 = 2.9;
const MIN_FOV: f64 = 1e-4;

/// The texels of all of a frame's maps together, beyond which each gets smaller.
const TEXEL_BUDGET: f64 = (1 << 26) as f64;
/// The same for the faces of cubes alone: those of one cube of 2048 a side.
const CUBE_TEXEL_BUDGET: f64 = (6 << 22) as f64;
const MIN_SIDE: u32 = 16;

/// What a look asks of its shadow maps.
#[derive(Clone, Copy)]
pub(super) struct ShadowQuality {
    /// Texels along a side, if the budget allows.
    pub side: u32,
    pub filter: ShadowFilter,
    /// Whether a cut-out casts the shadow of its solid texels, and not that of its whole polygons.
    pub tests_alpha: bool,
}

/// Working memory for drawing shadow maps.
#[derive(Default)]
pub(super) struct ShadowPass {
    casters: Casters,
}

impl ShadowPass {
    /// Draws a map for each of `lights`' shadow views.
    pub fn draw(
        &mut self,
        frame: &Frame,
        target: &mut RenderTarget,
        lights: &mut FrameLights,
        variant: MeshVariant,
        quality: ShadowQuality,
    ) {
        lights.allot_maps(frame);
        let count = lights.shadow_views.len();
        let side = quality.side.min((TEXEL_BUDGET / count as f64).sqrt() as u32).max(MIN_SIDE);
        let cube_faces = lights.shadow_views.iter().filter(|view| view.is_cube_face).count();
        let cube_side = (side * 3 / 4).min((CUBE_TEXEL_BUDGET / cube_faces as f64).sqrt() as u32).max(MIN_SIDE);
        if lights.shadow_maps.len() < count {
            lights.shadow_maps.resize_with(count, ShadowMap::default);
        }
        for (shadow_view, map) in lights.shadow_views.iter().zip(&mut lights.shadow_maps) {
            map.side = match shadow_view {
                ShadowView { has_casters: false, .. } => MIN_SIDE,
                ShadowView { is_cube_face: true, .. } => cube_side,
                _ => side,
            };
            map.filter = quality.filter;
            self.draw_map(frame, target, shadow_view, variant, quality.tests_alpha, map);
        }
    }

    fn draw_map(
        &mut self,
        frame: &Frame,
        target: &mut RenderTarget,
        shadow_view: &ShadowView,
        variant: MeshVariant,
        tests_alpha: bool,
        map: &mut ShadowMap,
    ) {
        let tan_half_fov = tan_half(shadow_view.fov);
        let view = &frame.view.of_light(&shadow_view.light_to_view, tan_half_fov, map.side, shadow_view.start_cell);
        let view_to_clip: DAffine3 = view.world_to_clip() * frame.view.world_to_view.inverse();
        let texel_angle = (2.0 * tan_half_fov / f64::from(map.side)) as f32;
        map.view_to_clip = view_to_clip.as_affine3a();
        // PCF reaches further from the point, so it needs more bias.
        map.normal_bias = texel_angle * if map.filter == ShadowFilter::Pcf { 2.5 } else { 1.0 };
        map.cookie = match (shadow_view.picture, shadow_view.spot) {
            (Some(image), _) => CookieSampler::Image(frame.scene.graph().images[image].clone()),
            (None, Some(spot)) => cookie(spot),
            (None, None) => CookieSampler::Unbounded,
        };

        // A look's prop only receives shadows.
        let scene = PosedScene { prop: None, ..frame.scene };
        if shadow_view.has_casters {
            let within_range = View { far: shadow_view.range / view.unit, ..view.clone() };
            self.casters.collect(frame, &scene, &within_range, variant);
        }
        let is_empty = !shadow_view.has_casters || self.casters.list.draws.is_empty();
        map.is_blank = is_empty && matches!(map.cookie, CookieSampler::Unbounded);
        if map.is_blank {
            return;
        }
        map.depths.resize((map.side * map.side) as usize, 0);
        if is_empty {
            return map.depths.fill(0);
        }

        if tests_alpha {
            self.casters.find_cutouts(frame);
        }
        let from_light = &Frame { scene, view, visible: &self.casters.visible, ..*frame };
        let viewport = Viewport { width: map.side, height: map.side, multisample: false };
        let shader = &self.casters.shader();
        target.bin(from_light, viewport, Frustum::new(view), &self.casters.list, shader);
        if self.casters.has_cutouts() {
            target.rasterizer.draw_depth_with_cutouts(viewport, target.binner.bins(), shader, &mut map.depths);
        } else {
            target.rasterizer.draw_depth(viewport, target.binner.bins(), &mut map.depths);
        }
    }
}

fn tan_half(angle: f64) -> f64 {
    // A file may give any angle, NaN included.
    let angle = if angle > MIN_FOV { angle.min(MAX_FOV) } else { MIN_FOV };
    libm::tan(angle / 2.0)
}

fn cookie(spot: Spot) -> CookieSampler {
    match spot.cookie {
        Cookie::Cone | Cookie::Hotspot => {
            let inner_radius = tan_half(spot.inner_angle) / tan_half(spot.outer_angle);
            // Some penumbra is always left, so that the cone's edge does not alias.
            CookieSampler::Hotspot { inner_radius_squared: (inner_radius * inner_radius).min(0.97) as f32 }
        }
        Cookie::Round => CookieSampler::Round,
        Cookie::Fourfold => CookieSampler::Fourfold,
    }
}
