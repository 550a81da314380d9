//! What casts shadows in one light's view, and the shader that gives a cut-out's shadow its holes.

use std::sync::Arc;

use fearless_simd::{f32x16, i32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::{Affine2, DVec3, Vec3};
use rastrum_raster::bin::{Topology, VaryingRow};
use rastrum_raster::cover::DEPTH_TAG;
use rastrum_raster::shade::{Batch, Shader};
use rastrum_raster::simd::{InstructionSet, Lanes};
use rastrum_raster::texture::{Sampler, Texture};
use rastrum_raster::{self as raster, DrawState, dispatch};
use rastrum_scene::{AlphaMode, Bounds, TextureSlot};

use crate::camera::view::View;
use crate::cull::draw_list::{Draw, DrawList};
use crate::cull::visible_set::VisibleSet;
use crate::frame::snapshot::Frame;
use crate::geometry::vertex_shader::{RasterSetup, VertexInput, VertexShader};
use crate::prepare::cluster::variant::MeshVariant;
use crate::prepare::materials::cached_texture;
use crate::prepare::posed::{Instance, InstanceSource, PosedScene};
use crate::shading::rgba::{Rgba, to_byte};
use crate::shading::style::ForwardStyle;
use crate::shading::variant::{alpha_mode, sampler};

/// The rows of a cut-out's varyings. Its alpha is that of its material times that of its vertices.
const ALPHA: usize = 0;
const U: usize = 1;
const V: usize = 2;

/// The shadow casters of one light's view. Its memory is reused from view to view.
///
/// A draw's id has its shadow group in the [`DEPTH_TAG`] bits, which the rasteriser stores in each texel. Above those,
/// a cut-out's has its index among the cut-outs.
#[derive(Default)]
pub(super) struct Casters {
    pub visible: VisibleSet,
    pub list: DrawList,
    /// For each draw, its index in `cutouts` if it is one.
    cutout_indices: Vec<Option<u32>>,
    cutouts: Vec<Cutout>,
}

/// What decides where a cut-out is solid.
struct Cutout {
    alpha_mode: raster::AlphaMode,
    /// The material's.
    alpha: f32,
    has_vertex_colors: bool,
    map: Option<CoverageMap>,
}

/// A base colour map, of which only alpha is read.
struct CoverageMap {
    texture: Arc<Texture>,
    sampler: Sampler,
    uv_set: usize,
    transform: Affine2,
}

impl Casters {
    /// Lists what a light's `view` of `scene` shows, except for what light passes through and for the light's own bulb.
    pub fn collect(&mut self, frame: &Frame, scene: &PosedScene, view: &View, variant: MeshVariant) {
        self.visible.collect(scene, view, frame.pool);
        self.list.build(scene, view, &self.visible.in_frustum, variant, frame.pool);

        let light = view.world_to_view.inverse().translation;
        let DrawList { draws, instances, .. } = &mut self.list;
        draws.retain_mut(|draw| {
            if draw.topology != Topology::Triangle || !blocks_light(scene, draw) {
                return false;
            }
            if glows(scene, draw) {
                leave_out_enclosing(scene, variant, light, draw, instances);
            }
            !draw.instances.is_empty()
        });
        self.cutouts.clear();
        self.cutout_indices.clear();
        self.cutout_indices.resize(draws.len(), None);
    }

    /// Has the listed cut-outs cast the shadows of their solid texels, and not those of their whole polygons.
    pub fn find_cutouts(&mut self, frame: &Frame) {
        for (draw, index) in self.list.draws.iter().zip(&mut self.cutout_indices) {
            if let Some(cutout) = Cutout::of(frame, draw, self.list.variant) {
                *index = Some(self.cutouts.len() as u32);
                self.cutouts.push(cutout);
            }
        }
    }

    pub fn has_cutouts(&self) -> bool {
        !self.cutouts.is_empty()
    }

    /// The shader of the listed draws.
    pub fn shader(&self) -> CasterShader<'_> {
        CasterShader { draws: &self.list.draws, cutout_indices: &self.cutout_indices, cutouts: &self.cutouts }
    }
}

fn blocks_light(scene: &PosedScene, draw: &Draw) -> bool {
    let material = draw.material(scene);
    let images = &scene.mesh(draw.mesh).library().source().images;
    material.alpha_mode != AlphaMode::Blend && material.mean_transmission(images).is_none()
}

/// Whether a draw may be a bulb or a lampshade. A dungeon's walls are unlit only because their light is baked.
fn glows(scene: &PosedScene, draw: &Draw) -> bool {
    let material = draw.material(scene);
    (material.unlit || material.emissive != Vec3::ZERO) && matches!(draw.source, InstanceSource::Node(_))
}

/// Takes from `draw` the instances that enclose `light`, which is in world space.
///
/// An instance does if the light is within both its part's bounding sphere and its mesh's box. A flat panel beside the
/// light fails the second test.
fn leave_out_enclosing(
    scene: &PosedScene,
    variant: MeshVariant,
    light: DVec3,
    draw: &mut Draw,
    instances: &mut Vec<Instance>,
) {
    let mesh = scene.mesh(draw.mesh);
    let parts = &mesh.clusters(variant).parts;
    let Some(part) = parts.iter().find(|part| part.clusters == draw.clusters) else { return };
    let encloses = |instance: Instance| {
        let light = scene.mesh_to_world(instance).inverse().transform_point3(light);
        let is_in_box = |Bounds { min, max }| light.cmpgt(min).all() && light.cmplt(max).all();
        light.distance(part.sphere.centre.as_dvec3()) < part.sphere.radius.into()
            && mesh.bounds().is_some_and(is_in_box)
    };
    if !instances[draw.instances.clone()].iter().copied().any(encloses) {
        return;
    }
    // The mesh's other parts share the range, so the rest get a new one.
    let start = instances.len();
    for index in draw.instances.clone() {
        if !encloses(instances[index]) {
            instances.push(instances[index]);
        }
    }
    draw.instances = start..instances.len();
}

impl Cutout {
    /// `None` unless the draw's material is a cut-out.
    fn of(frame: &Frame, draw: &Draw, variant: MeshVariant) -> Option<Self> {
        let material = draw.material(&frame.scene);
        if !matches!(material.alpha_mode, AlphaMode::Mask(_)) {
            return None;
        }
        let mesh = frame.scene.mesh(draw.mesh);
        let attributes = mesh.clusters(variant).attributes;
        let map = material.base_color_map().filter(|_| attributes.uv_sets > 0 && frame.shows_textures());
        Some(Self {
            alpha_mode: alpha_mode(material),
            alpha: material.base_color.w,
            has_vertex_colors: attributes.has_colors,
            map: map.map(|map| CoverageMap {
                texture: Arc::clone(cached_texture(&mesh.library().source().images[map.image], true)),
                sampler: sampler(frame, &ForwardStyle::default(), TextureSlot::BaseColor, &map),
                uv_set: if map.uv_set < attributes.uv_sets { map.uv_set } else { 0 },
                transform: map.transform,
            }),
        })
    }

    #[inline(never)]
    #[simd]
    fn shade_vertices<S: Simd>(&self, simd: S, input: &VertexInput, varyings: &mut [VaryingRow]) {
        for chunk in 0..input.cluster.chunk_count() {
            let vertices = input.mesh.chunk(simd, input.cluster, chunk);
            let vertex_alpha = if self.has_vertex_colors { vertices.color()[3] } else { f32x16::splat(simd, 1.0) };
            varyings[ALPHA].store(chunk, vertex_alpha * self.alpha);
            if let Some(map) = &self.map {
                let [u, v] = vertices.uv(map.uv_set, &map.transform);
                varyings[U].store(chunk, u);
                varyings[V].store(chunk, v);
            }
        }
    }
}

/// The vertex and fragment shader of a shadow map. Only cut-outs have varyings, and only their alpha is shaded.
pub(super) struct CasterShader<'a> {
    draws: &'a [Draw],
    cutout_indices: &'a [Option<u32>],
    cutouts: &'a [Cutout],
}

impl VertexShader for CasterShader<'_> {
    fn raster_setup(&self, draw: usize) -> RasterSetup {
        let Draw { source, shadow_group, .. } = self.draws[draw];
        // Light that reaches the back of a wall comes from outside the dungeon, or has met the front of another.
        let cull_back = matches!(source, InstanceSource::Cell { .. });
        let mut id = u32::from(shadow_group);
        let mut state = DrawState { cull_back, ..DrawState::SOLID };
        if let Some(index) = self.cutout_indices[draw] {
            let cutout = &self.cutouts[index as usize];
            let varyings = if cutout.map.is_some() { V + 1 } else { ALPHA + 1 };
            id |= index << DEPTH_TAG.count_ones();
            state = DrawState { alpha_mode: cutout.alpha_mode, perspective: true, varyings, ..state };
        }
        RasterSetup { id, state, packed_colors: 0 }
    }

    fn is_occluder(&self, draw: usize) -> bool {
        // Another group's tag could win a near tie.
        self.draws[draw].shadow_group == 0 && self.cutout_indices[draw].is_none()
    }

    fn shade_vertices(&self, instructions: InstructionSet, input: &VertexInput, varyings: &mut [VaryingRow]) {
        if let Some(index) = self.cutout_indices[input.draw] {
            dispatch!(instructions, simd => self.cutouts[index as usize].shade_vertices(simd, input, varyings));
        }
    }
}

impl Shader for CasterShader<'_> {
    #[inline(always)]
    fn shade<S: Simd>(&self, simd: S, batch: &Batch<'_>, colors: &mut [Lanes<i32>]) {
        let cutout = &self.cutouts[(batch.draw >> DEPTH_TAG.count_ones()) as usize];
        if let Some(map) = &cutout.map {
            map.texture.sample(simd, batch, U, map.sampler, colors);
        }
        for (block, pixels) in colors.iter_mut().enumerate() {
            let [mut alpha] = batch.fragment(simd, block).varyings(ALPHA);
            if cutout.map.is_some() {
                alpha *= Rgba::unpack(pixels.load(simd)).alpha;
            }
            let alpha: i32x16<S> = to_byte(alpha).to_int();
            *pixels = (alpha << 24).into();
        }
    }
}
