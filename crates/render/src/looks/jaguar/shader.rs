//! The 3D library's shading, on the rasteriser. A shade is a CRY intensity; on a texture it is an offset from 128.

use std::sync::Arc;

use fearless_simd::{f32x16, i32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::Affine2;
use rastrum_raster::bin::{Topology, VaryingRow};
use rastrum_raster::shade::{Batch, Fragment, Shader};
use rastrum_raster::simd::{InstructionSet, Lanes};
use rastrum_raster::texture::{Filter, Sampler, Texture, Wrap};
use rastrum_raster::{DrawState, dispatch};

use crate::cull::draw_list::Draw;
use crate::frame::snapshot::Frame;
use crate::geometry::vertex_shader::{RasterSetup, VertexInput, VertexShader};
use crate::looks::jaguar::materials::{cry_materials, expand, expanded_textures};
use crate::looks::jaguar::method::Method;
use crate::looks::jaguar::view_lights::ViewLights;
use crate::math::vector::{Vec3x16, saturate};
use crate::prepare::cluster::variant::MeshVariant;

/// The rows of the varyings.
const SHADE: usize = 0;
const U: usize = 1;
const V: usize = 2;

/// The shade that leaves a texel as it is.
const NEUTRAL_SHADE: i32 = 128;

const SAMPLER: Sampler = Sampler { filter: Filter::Nearest, magnifies_nearest: true, wrap: [Wrap::Repeat; 2] };

/// What one draw is shaded with.
pub(super) struct CryDraw {
    state: DrawState,
    /// Lines and points are always at full brightness.
    takes_light: bool,
    /// The material's colour, [expanded](expand).
    color: [u8; 4],
    texture: Option<Arc<Texture>>,
    uv_transform: Affine2,
}

impl CryDraw {
    pub fn new(frame: &Frame, draw: &Draw, variant: MeshVariant, method: Method) -> Self {
        let mesh = frame.scene.mesh(draw.mesh);
        let material = draw.material(&frame.scene);
        let may_be_textured = method.shows_textures() && mesh.clusters(variant).attributes.uv_sets > 0;
        let texture =
            if may_be_textured { expanded_textures(mesh.library())[draw.material as usize].clone() } else { None };
        Self {
            state: DrawState {
                cull_back: frame.culls_back_faces(material),
                line_width: frame.line_width(),
                varyings: if texture.is_some() { V + 1 } else { SHADE + 1 },
                ..DrawState::SOLID
            },
            takes_light: draw.topology == Topology::Triangle,
            color: expand(cry_materials(mesh.library())[draw.material as usize].color),
            texture,
            uv_transform: material.base_color_map().map_or(Affine2::IDENTITY, |map| map.transform),
        }
    }
}

/// The vertex and fragment shader of one frame.
pub(super) struct CryShader<'a> {
    pub draws: &'a [CryDraw],
    pub lights: &'a ViewLights,
    pub method: Method,
}

impl VertexShader for CryShader<'_> {
    fn raster_setup(&self, draw: usize) -> RasterSetup {
        RasterSetup { id: draw as u32, state: self.draws[draw].state, packed_colors: 0 }
    }

    fn shade_vertices(&self, instructions: InstructionSet, input: &VertexInput, varyings: &mut [VaryingRow]) {
        dispatch!(instructions, simd => self.light_vertices(simd, input, varyings));
    }
}

impl CryShader<'_> {
    #[simd]
    fn light_vertices<S: Simd>(&self, simd: S, input: &VertexInput, varyings: &mut [VaryingRow]) {
        let draw = &self.draws[input.draw];
        let [.., intensity] = draw.color;
        let full_shade = f32::from(if draw.texture.is_some() { u8::MAX } else { intensity });
        for chunk in 0..input.cluster.chunk_count() {
            let vertices = input.mesh.chunk(simd, input.cluster, chunk);
            let normal = vertices.normal().transform_vector(&input.mesh_view.normal_matrix).normalized();
            let mut total = f32x16::splat(simd, if draw.takes_light { self.lights.ambient } else { 1.0 });
            for light in &self.lights.lights {
                let mut to_light = Vec3x16::splat(simd, light.emitter.vector().as_vec3());
                if light.emitter.has_position() {
                    to_light = to_light - vertices.position().transform_point(&input.mesh_view.mesh_to_view);
                }
                total += saturate(normal.dot(to_light) * light.strength as f32 / to_light.dot(to_light));
            }
            // The margin keeps rounding from taking a level shade down a step here and there.
            varyings[SHADE].store(chunk, saturate(total) * full_shade + 0.01);
            if draw.texture.is_some() {
                let [u, v] = vertices.uv(0, &draw.uv_transform);
                varyings[U].store(chunk, u);
                varyings[V].store(chunk, v);
            }
        }
    }

    /// The shade that is added to a block's texels.
    #[inline(always)]
    fn texture_shade<S: Simd>(&self, simd: S, fragment: &Fragment<'_, S>) -> i32x16<S> {
        match self.method {
            Method::PlainTextures => i32x16::splat(simd, NEUTRAL_SHADE),
            Method::FlatTextures => {
                i32x16::splat(simd, (fragment.corners.values(SHADE).iter().sum::<f32>() / 3.0) as i32)
            }
            Method::WireFrame | Method::Gouraud | Method::GouraudTextures => gouraud_shade(fragment),
        }
    }
}

impl Shader for CryShader<'_> {
    #[inline(never)]
    #[simd]
    fn shade<S: Simd>(&self, simd: S, batch: &Batch<'_>, colors: &mut [Lanes<i32>]) {
        let draw = &self.draws[batch.draw as usize];
        let Some(texture) = &draw.texture else {
            let chroma = i32x16::splat(simd, i32::from_le_bytes(draw.color));
            for (block, pixels) in colors.iter_mut().enumerate() {
                *pixels = cry_to_rgb(chroma, gouraud_shade(&batch.fragment(simd, block))).into();
            }
            return;
        };
        texture.sample(simd, batch, U, SAMPLER, colors);
        for (block, pixels) in colors.iter_mut().enumerate() {
            let texels = pixels.load(simd);
            let shade = self.texture_shade(simd, &batch.fragment(simd, block));
            let intensity = ((texels >> 24 & 0xFF) + shade - NEUTRAL_SHADE).max(0).min(255);
            *pixels = cry_to_rgb(texels, intensity).into();
        }
    }
}

#[inline(always)]
fn gouraud_shade<S: Simd>(fragment: &Fragment<'_, S>) -> i32x16<S> {
    let [shade] = fragment.varyings(SHADE);
    shade.to_int()
}

/// The three low bytes of `chroma` times `intensity` over 256, as the video chip multiplied them.
#[inline(always)]
fn cry_to_rgb<S: Simd>(chroma: i32x16<S>, intensity: i32x16<S>) -> i32x16<S> {
    let red_blue = ((chroma & 0xFF_00FF) * intensity) >> 8 & 0xFF_00FF;
    let green = ((chroma & 0xFF00) * intensity) >> 8 & 0xFF00;
    red_blue | green
}
