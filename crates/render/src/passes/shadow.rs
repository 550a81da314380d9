//! Drawing shadow maps: the scene from each light, for depth alone.

use glam::DAffine3;
use rastrum_raster::bin::{Topology, VaryingRow};
use rastrum_raster::simd::InstructionSet;
use rastrum_raster::{DrawState, Viewport};
use rastrum_scene::{AlphaMode, Cookie, Spot};

use crate::cull::draw_list::{Draw, DrawList};
use crate::cull::visible_set::VisibleSet;
use crate::frame::snapshot::Frame;
use crate::frame::target::RenderTarget;
use crate::geometry::frustum::Frustum;
use crate::geometry::vertex_shader::{RasterSetup, VertexInput, VertexShader};
use crate::lighting::cookie::CookieSampler;
use crate::lighting::lights::{FrameLights, ShadowView};
use crate::lighting::shadow_map::{ShadowFilter, ShadowMap};
use crate::prepare::cluster::variant::MeshVariant;
use crate::prepare::posed::{InstanceSource, PosedScene};

/// In radians. A square map cannot span a half space, so wider beams are cut to this.
const MAX_FOV: f64 = 2.9;
const MIN_FOV: f64 = 1e-4;

/// The texels of all of a frame's maps together, beyond which each gets smaller.
const TEXEL_BUDGET: f64 = (1 << 26) as f64;
const MIN_SIDE: u32 = 16;

/// What a look asks of its shadow maps.
#[derive(Clone, Copy)]
pub(super) struct ShadowQuality {
    /// Texels along a side, if the budget allows.
    pub side: u32,
    pub filter: ShadowFilter,
}

/// Working memory for drawing shadow maps.
#[derive(Default)]
pub(super) struct ShadowPass {
    visible: VisibleSet,
    casters: DrawList,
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
        let count = lights.shadow_views.len();
        let side = quality.side.min((TEXEL_BUDGET / count as f64).sqrt() as u32).max(MIN_SIDE);
        if lights.shadow_maps.len() < count {
            lights.shadow_maps.resize_with(count, ShadowMap::default);
        }
        for (shadow_view, map) in lights.shadow_views.iter().zip(&mut lights.shadow_maps) {
            map.side = match shadow_view {
                ShadowView { has_casters: false, .. } => MIN_SIDE,
                ShadowView { is_cube_face: true, .. } => (side * 3 / 4).max(MIN_SIDE),
                _ => side,
            };
            map.filter = quality.filter;
            self.draw_map(frame, target, shadow_view, variant, map);
        }
    }

    fn draw_map(
        &mut self,
        frame: &Frame,
        target: &mut RenderTarget,
        shadow_view: &ShadowView,
        variant: MeshVariant,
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

        if !shadow_view.has_casters {
            map.depths.clear();
            map.depths.resize((map.side * map.side) as usize, 0);
            return;
        }

        // A look's prop only receives shadows.
        let scene = PosedScene { prop: None, ..frame.scene };
        self.visible.collect(&scene, view, frame.pool);
        self.casters.build(&scene, view, &self.visible.in_frustum, variant, frame.pool);
        self.casters
            .draws
            .retain(|draw| draw.topology == Topology::Triangle && draw.material(&scene).alpha_mode != AlphaMode::Blend);

        let from_light = &Frame { scene, view, visible: &self.visible, ..*frame };
        let viewport = Viewport { width: map.side, height: map.side, multisample: false };
        target.bin(from_light, viewport, Frustum::new(view), &self.casters, &DepthOnly(&self.casters.draws));
        map.depths.resize((map.side * map.side) as usize, 0);
        target.rasterizer.draw_depth(viewport, target.binner.bins(), &mut map.depths);
    }
}

fn tan_half(angle: f64) -> f64 {
    // A file may give any angle, NaN included.
    let angle = if angle > MIN_FOV { angle.min(MAX_FOV) } else { MIN_FOV };
    libm::tan(angle / 2.0)
}

fn cookie(spot: Spot) -> CookieSampler {
    match spot.cookie {
        Cookie::Cone => {
            let inner_radius = tan_half(spot.inner_angle) / tan_half(spot.outer_angle);
            // Some penumbra is always left, so that the cone's edge does not alias.
            CookieSampler::Cone { inner_radius_squared: (inner_radius * inner_radius).min(0.97) as f32 }
        }
        Cookie::Round => CookieSampler::Round,
        Cookie::Fourfold => CookieSampler::Fourfold,
    }
}

/// A vertex shader with no varyings. A draw's id, which the rasteriser stores in each texel, is its shadow group.
pub(super) struct DepthOnly<'a>(pub &'a [Draw]);

impl VertexShader for DepthOnly<'_> {
    fn raster_setup(&self, draw: usize) -> RasterSetup {
        let draw = &self.0[draw];
        // Light that reaches the back of a wall comes from outside the dungeon, or has met the front of another.
        let cull_back = matches!(draw.source, InstanceSource::Cell { .. });
        RasterSetup {
            id: draw.shadow_group.into(),
            state: DrawState { cull_back, ..DrawState::SOLID },
            packed_colors: 0,
        }
    }

    fn shade_vertices(&self, _: InstructionSet, _: &VertexInput, _: &mut [VaryingRow]) {}
}
