//! Forward rendering with a depth buffer, as three passes: listing the draws, drawing the shadow maps, and shading.
//!
//! A look that uses it keeps a [`ForwardPipeline`], and sets that up in a pass of its own before these.
//! Depth, normals and ids come from the same pass as colour wherever that gives the values that they have alone.

use rastrum_raster::Viewport;
use rastrum_raster::shade::DepthConversion;

use crate::cull::draw_list::{Draw, DrawList};
use crate::frame::snapshot::Frame;
use crate::frame::target::RenderTarget;
use crate::geometry::frustum::Frustum;
use crate::lighting::lights::FrameLights;
use crate::lighting::shadow_map::ShadowFilter;
use crate::lighting::studio::add_studio;
use crate::passes::shadow::{ShadowPass, ShadowQuality};
use crate::prepare::cluster::variant::MeshVariant;
use crate::shading::kernels::{BLINN_PHONG, LAMBERT, ShadingKernels};
use crate::shading::shader::ForwardShader;
use crate::shading::style::{ForwardStyle, Output};
use crate::shading::variant::{LightingRate, ModelNeeds, ShaderVariant, VariantKey};

/// The sRGB-encoded ambient level when neither the settings nor the file give one.
const DEFAULT_AMBIENT: f32 = 0.3;

/// What the forward passes hand to each other. Its memory is reused from frame to frame.
#[derive(Default)]
pub(crate) struct ForwardPipeline {
    pub style: ForwardStyle,
    pub kernels: ShadingKernels,
    pub lights: FrameLights,
    /// Texels along a side of a shadow map.
    pub shadow_side: u32,
    /// Whether shadows get PCF even from kernels that do not work in linear light.
    pub filters_shadows: bool,
    draw_list: DrawList,
    /// Holds the last draws while only the first are binned.
    later_draws: Vec<Draw>,
    variants: Vec<ShaderVariant>,
    /// For each draw, an index into `variants`.
    variant_indices: Vec<u32>,
    /// For each variant, from its depths to distances ahead.
    depth_conversions: Vec<DepthConversion>,
    /// Whether the listed draws are to fill the target's AOVs.
    draws_aovs: bool,
    shadow_pass: ShadowPass,
}

/// The pass that lists the draws, and picks a shader variant for each.
pub(crate) fn list_draws<L: AsMut<ForwardPipeline>>(look: &mut L, frame: &Frame, target: &mut RenderTarget) {
    look.as_mut().list_draws(frame, target);
}

/// The pass that draws the shadow maps, unless nothing in view takes light.
pub(crate) fn draw_shadow_maps<L: AsMut<ForwardPipeline>>(look: &mut L, frame: &Frame, target: &mut RenderTarget) {
    let pipeline = look.as_mut();
    if pipeline.variants.iter().all(|variant| variant.rate == LightingRate::Unlit) {
        return;
    }
    let is_filtered = pipeline.kernels.is_linear || pipeline.filters_shadows;
    let filter = if is_filtered { ShadowFilter::Pcf } else { ShadowFilter::Hard };
    let tests_alpha = pipeline.kernels.is_linear && pipeline.style.output == Output::Color;
    let quality = ShadowQuality { side: pipeline.shadow_side, filter, tests_alpha };
    pipeline.shadow_pass.draw(frame, target, &mut pipeline.lights, pipeline.draw_list.variant, quality);
}

/// The pass that draws the opaque surfaces, and then the blended ones over them.
pub(crate) fn draw_surfaces<L: AsMut<ForwardPipeline>>(look: &mut L, frame: &Frame, target: &mut RenderTarget) {
    let pipeline = look.as_mut();
    let viewport = frame.viewport(pipeline.style.msaa);
    pipeline.bin(frame, target, viewport, Frustum::new(frame.view));
    let shader = &pipeline.shader(target);
    if pipeline.draws_aovs {
        target.shade_tiles_with_aovs(viewport, shader);
    } else {
        target.shade_tiles(viewport, shader);
    }
}

impl ForwardPipeline {
    /// Sets up the settings' one light, else the scene's own, else the studio's, with shadow maps to suit the picture.
    pub fn set_up_default_lighting(&mut self, frame: &Frame) {
        self.shadow_side = (frame.view.size.max_element() as u32).clamp(512, 4096);
        let ambient = frame.ambient().unwrap_or(DEFAULT_AMBIENT);
        if let Some(to_light) = frame.override_light() {
            self.kernels = LAMBERT;
            self.lights.set_override(to_light, ambient);
            return;
        }
        self.kernels = BLINN_PHONG;
        self.lights.reset(ambient * ambient);
        for light in frame.scene_lights() {
            self.lights.add(frame, light);
        }
        // The physical pipeline has an environment in its place.
        if !frame.has_scene_lights() && self.style.output != Output::Physical {
            add_studio(&mut self.lights);
        }
    }

    pub fn list_draws(&mut self, frame: &Frame, target: &RenderTarget) {
        let has_edges = frame.settings.edges && self.style.output != Output::Geometry;
        let mesh_variant = MeshVariant::new(frame.settings.shading, has_edges);
        self.draw_list.sorts_blended_triangles = self.style.output == Output::Physical || self.style.shades_everything;
        self.draw_list.build(&frame.scene, frame.view, &frame.visible.in_frustum, mesh_variant, frame.pool);

        // A look's prop and edge lines have no AOVs, and would hide those of what lies behind them.
        let draws_only_the_scene = frame.scene.prop.is_none() && !has_edges;
        let may_draw_aovs = !target.aovs.is_empty() && draws_only_the_scene && self.style.output != Output::LitVertices;
        let needs =
            ModelNeeds { normal: may_draw_aovs && target.aovs.normals.is_some(), ..self.kernels.needs(&self.lights) };
        self.variants.clear();
        self.variant_indices.clear();
        self.depth_conversions.clear();
        let mut last_key = None;
        for draw in &self.draw_list.draws {
            let key = VariantKey::new(frame, &self.style, draw, mesh_variant);
            if last_key != Some(key) {
                self.variants.push(ShaderVariant::new(frame, &self.style, needs, &key));
                // A draw's depth bias follows from its material and its topology, which are in the key.
                self.depth_conversions.push(draw.distance_ahead(frame.view));
                last_key = Some(key);
            }
            self.variant_indices.push(self.variants.len() as u32 - 1);
        }
        self.draws_aovs = may_draw_aovs && self.gives_true_aovs();
    }

    /// Whether the listed draws give exactly the AOVs that they do in the default style, with [`Output::Geometry`].
    fn gives_true_aovs(&self) -> bool {
        // Alpha decides where a surface that is not opaque counts. Vertex lighting rounds it, and a look may change it.
        let has_true_alpha = |variant: &ShaderVariant| variant.rate == LightingRate::PerPixel && self.style.keeps_alpha;
        let has_true_normals = |draw: &Draw| (self.style.is_perspective_correct)(draw.source);
        self.variants.iter().all(|variant| variant.is_opaque() || has_true_alpha(variant))
            && self.draw_list.draws.iter().all(has_true_normals)
    }

    /// Runs the geometry phase on the listed draws.
    pub fn bin(&self, frame: &Frame, target: &mut RenderTarget, viewport: Viewport, frustum: Frustum) {
        let any_warped =
            !frame.view.is_orthographic() && self.variants.iter().any(|variant| !variant.state.perspective);
        let frustum = if any_warped { frustum.without_guard_band() } else { frustum };
        target.bin(frame, viewport, frustum, &self.draw_list, &self.shader(target));
        target.visibility.any_in_frustum = target.binner.any_in_frustum();
        target.visibility.any_back_culled = self.variants.iter().any(|variant| variant.state.cull_back);
    }

    /// Runs the geometry phase on the first `count` of the listed draws.
    pub fn bin_first_draws(&mut self, count: usize, frame: &Frame, target: &mut RenderTarget, viewport: Viewport) {
        self.later_draws.extend(self.draw_list.draws.drain(count..));
        self.bin(frame, target, viewport, Frustum::new(frame.view));
        self.draw_list.draws.append(&mut self.later_draws);
    }

    /// The index of the first listed draw that refracts. All that are opaque come before it.
    pub fn first_glass_draw(&self) -> Option<usize> {
        self.variant_indices.iter().position(|&variant| self.variants[variant as usize].is_glass())
    }

    /// Whether the listed draws are to fill the target's AOVs.
    pub fn draws_aovs(&self) -> bool {
        self.draws_aovs
    }

    /// For each variant, from its depths to distances ahead.
    pub fn depth_conversions(&self) -> &[DepthConversion] {
        &self.depth_conversions
    }

    /// Indexed by the ids that the rasteriser knows draws by.
    pub fn variants(&self) -> &[ShaderVariant] {
        &self.variants
    }

    pub fn shader(&self, target: &RenderTarget) -> ForwardShader<'_> {
        ForwardShader {
            instructions: target.rasterizer.instructions(),
            kernels: &self.kernels,
            lights: &self.lights,
            variants: &self.variants,
            variant_indices: &self.variant_indices,
            depth_conversions: &self.depth_conversions,
            output: self.style.output,
            writes_ids: self.draws_aovs && target.aovs.ids.is_some(),
        }
    }
}
