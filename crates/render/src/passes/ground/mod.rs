//! A soft contact shadow on an invisible floor under the model.
//!
//! An orthographic camera looks up from the floor and finds how high the model is above each point of it. [`shadow`]
//! turns those heights into opacity, and [`paint`] lays that over the background as black, so that it serves a
//! transparent one too. The floor is no surface: it hides nothing, and has no depth, normal or id.

mod paint;
mod shadow;

use glam::{DAffine3, DMat3, DVec2, DVec3, Vec3Swizzles};
use rastrum_raster::bin::VaryingRow;
use rastrum_raster::simd::InstructionSet;
use rastrum_raster::tile::DepthPrepass;
use rastrum_raster::{DrawState, Viewport};
use rastrum_scene::Bounds;

use crate::camera::view::{View, chosen_camera};
use crate::cull::draw_list::DrawList;
use crate::frame::snapshot::Frame;
use crate::frame::target::RenderTarget;
use crate::geometry::frustum::Frustum;
use crate::geometry::vertex_shader::{RasterSetup, VertexInput, VertexShader};
use crate::passes::ground::paint::Painter;
use crate::passes::ground::shadow::{ContactShadow, MARGIN, SIDE};
use crate::prepare::cluster::variant::MeshVariant;

/// The width of the border in which the shadow of a framed model fades out, as a fraction of the shorter side.
const FADE_PER_PICTURE: f64 = 0.08;

/// The sine of the angle under which parallel rays see the floor edge on.
const EDGE_ON: f64 = 1e-6;

/// The pass's working memory, which is allocated when it is first drawn.
#[derive(Default)]
pub(crate) struct GroundPass {
    casters: DrawList,
    /// For each texel of the floor, the rasteriser's depth from below: minus the model's height, in footprints.
    depths: Vec<f32>,
    shadow: ContactShadow,
}

/// The square of the floor that the shadow may fall on, in world space.
struct Floor {
    centre: DVec3,
    /// Half of the longer side of the model's plan, which the shadow's sizes go by.
    footprint: f64,
}

impl GroundPass {
    /// Paints the shadow over the background, if the settings ask for it and the floor is seen from above.
    pub fn draw(&mut self, frame: &Frame, target: &mut RenderTarget) {
        if !frame.settings.ground {
            return;
        }
        let Some(mut floor) = Floor::under(model_bounds(frame)) else { return };
        self.draw_depths(&Frame { view: &floor.view_from_below(frame.view), ..*frame }, target);
        if frame.scene.prepared.is_dynamic() {
            self.raise_to_model(&mut floor);
        }
        let Some(pixel_to_texel) = floor.pixel_to_texel(frame.view) else { return };
        self.shadow.update(&self.depths, frame.pool);

        let settings = frame.settings;
        let is_placed = settings.eye.is_some()
            || settings.pose.is_some()
            || chosen_camera(frame.scene.prepared, settings).is_some();
        let painter = Painter {
            opacities: self.shadow.opacities(),
            pixel_to_texel: pixel_to_texel.as_mat3().into(),
            size: frame.view.size.as_vec2(),
            fade_width: (!is_placed).then(|| (FADE_PER_PICTURE * frame.view.size.min_element()) as f32),
        };
        target.clear_now();
        painter.paint(frame.pool, target.rasterizer.instructions(), target.pixels);
    }

    /// Everything that is shown casts the shadow, as if it were opaque.
    fn draw_depths(&mut self, from_below: &Frame, target: &mut RenderTarget) {
        let Frame { scene, settings, view, visible, pool } = *from_below;
        self.casters.build(&scene, view, &visible.shown, MeshVariant::new(settings.shading, settings.edges), pool);
        let viewport = Viewport { width: SIDE as u32, height: SIDE as u32, multisample: false };
        target.bin(from_below, viewport, Frustum::new(view), &self.casters, &DepthOnly);
        self.depths.resize(SIDE * SIDE, 0.0);
        let prepass = DepthPrepass { includes: &|_| true, clear_depth: f32::NEG_INFINITY };
        target.rasterizer.draw_depth_prepass(viewport, target.binner.bins(), prepass, &mut self.depths);
    }

    /// Raises `floor` to the lowest point that the depths show. The box around a turned mesh's box lies below that.
    fn raise_to_model(&mut self, floor: &mut Floor) {
        let nearest = self.depths.iter().copied().fold(f32::NEG_INFINITY, f32::max);
        if nearest.is_finite() {
            floor.centre.y -= f64::from(nearest) * floor.footprint;
            for depth in &mut self.depths {
                *depth -= nearest;
            }
        }
    }
}

/// The box that the floor lies under. A film has one box for all its moments, so that a model can leap from the floor.
fn model_bounds(frame: &Frame) -> Bounds {
    let prepared = frame.scene.prepared;
    if prepared.is_dynamic() { frame.scene.shadow_bounds() } else { prepared.framed_hull(frame.settings).bounds }
}

impl Floor {
    /// `None` if `bounds` have no plan.
    fn under(bounds: Bounds) -> Option<Self> {
        let footprint = (bounds.max - bounds.min).xz().max_element() / 2.0;
        footprint.is_normal().then(|| Self { centre: bounds.centre().with_y(bounds.min.y), footprint })
    }

    /// The view up from the floor, whose pixels are the shadow's texels and whose unit is the footprint.
    fn view_from_below(&self, camera: &View) -> View {
        let looking_up = DMat3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y);
        let size = DVec2::splat(SIDE as f64);
        let texels_per_unit = size.x / 2.0 / (1.0 + f64::from(MARGIN));
        let to_texels = DMat3::from_diagonal(DVec3::new(texels_per_unit, -texels_per_unit, -1.0));
        View {
            world_to_view: DAffine3::from_mat3(looking_up / self.footprint) * DAffine3::from_translation(-self.centre),
            view_to_clip: DAffine3::from_mat3_translation(to_texels, (size / 2.0).extend(0.0)),
            parallel_ray: Some(DVec3::NEG_Z),
            size,
            // Below the floor, so that a flat base is not clipped.
            near: -1.0,
            far: f64::INFINITY,
            oblique_planes: None,
            unit: self.footprint,
            ..*camera
        }
    }

    /// The homography from `camera`'s pixels to the floor's texels, whose w is positive where a pixel's ray meets the
    /// floor. `None` unless the floor is seen from above.
    fn pixel_to_texel(&self, camera: &View) -> Option<DMat3> {
        let eye = camera.eye_in(&camera.world_to_view);
        let is_above = if camera.is_orthographic() { eye.y > EDGE_ON } else { eye.y > self.centre.y };
        if !is_above {
            return None;
        }
        let texel_to_clip = camera.world_to_clip() * self.view_from_below(camera).world_to_clip().inverse();
        let DMat3 { x_axis, y_axis, .. } = texel_to_clip.matrix3;
        let origin = texel_to_clip.translation;
        let texel_to_pixel = if camera.is_orthographic() {
            DMat3::from_cols(x_axis.with_z(0.0), y_axis.with_z(0.0), origin.with_z(1.0))
        } else {
            DMat3::from_cols(x_axis, y_axis, origin)
        };
        texel_to_pixel.try_inverse()
    }
}

/// A vertex shader with no varyings, for which every draw is solid.
struct DepthOnly;

impl VertexShader for DepthOnly {
    fn raster_setup(&self, _: usize) -> RasterSetup {
        RasterSetup { id: 0, state: DrawState::SOLID, packed_colors: 0 }
    }

    fn is_occluder(&self, _: usize) -> bool {
        true
    }

    fn shade_vertices(&self, _: InstructionSet, _: &VertexInput, _: &mut [VaryingRow]) {}
}
