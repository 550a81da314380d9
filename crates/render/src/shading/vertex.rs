//! The forward vertex shader: it fills the varyings that a variant asks for, and lights the vertices of Gouraud shading.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::bin::VaryingRow;
use rastrum_raster::simd::ColorQ15;

use crate::geometry::vertex_shader::VertexInput;
use crate::lighting::lights::{FrameLights, SurfacePoints};
use crate::lighting::model::ShadingModel;
use crate::math::vector::{Vec3x16, saturate};
use crate::prepare::cluster::layout::VertexChunk;
use crate::shading::variant::{LightingRate, LitColorRows, ShaderVariant, VaryingLayout};

/// Fills `varyings` for the vertices of one cluster.
#[inline(never)]
#[simd]
pub(super) fn shade_vertices<S: Simd, M: ShadingModel>(
    simd: S,
    lights: &FrameLights,
    variant: &ShaderVariant,
    input: &VertexInput,
    varyings: &mut [VaryingRow],
) {
    let material = variant.material();
    let layout = &variant.layout;
    for chunk in 0..input.cluster.chunk_count() {
        let vertices = input.mesh.chunk(simd, input.cluster, chunk);
        let mut output = ChunkVaryings { rows: varyings, chunk };

        let mut base_color = Vec3x16::splat(simd, material.base_color.truncate());
        let mut alpha = f32x16::splat(simd, material.base_color.w);
        if variant.uses_vertex_colors {
            let [red, green, blue, vertex_alpha] = vertices.color();
            base_color = base_color * Vec3x16::new([red, green, blue]);
            alpha *= vertex_alpha;
        }
        let normal = input.normals(vertices);
        let position = vertices.position().transform_point(&input.mesh_view.mesh_to_view);

        output.set_uvs(layout, vertices);
        output.set_if_wanted(layout.normal, normal.to_array());
        output.set_if_wanted(layout.position, position.to_array());
        output.set_if_wanted(layout.base_color, base_color.saturated().to_array());
        output.set_if_wanted(layout.alpha, [saturate(alpha)]);
        if let Some(fog) = &variant.fog {
            output.set_if_wanted(layout.fog, [fog.varying(position)]);
        }

        let Some(LitColorRows { front, back }) = layout.lit_color else { continue };
        let view_ray = variant.view_rays(position);
        let mut surface = SurfacePoints { position, normal, view_ray, base_color, shadow_group: variant.shadow_group };
        let sides = if back == front { &[front][..] } else { &[front, back] };
        for &row in sides {
            let is_lit = variant.rate != LightingRate::Unlit;
            let color = if is_lit { M::shade(simd, lights, material, &surface) } else { base_color }.saturated();
            output.set(row, ColorQ15::varyings([color.x, color.y, color.z, saturate(alpha)], variant.is_textured()));
            surface.normal = -surface.normal;
        }
    }
}

/// The varyings of sixteen of a cluster's vertices.
pub(super) struct ChunkVaryings<'a> {
    pub rows: &'a mut [VaryingRow],
    pub chunk: usize,
}

impl ChunkVaryings<'_> {
    #[inline(always)]
    pub fn set_uvs<S: Simd>(&mut self, layout: &VaryingLayout, vertices: VertexChunk<S>) {
        for channel in layout.uv_channels.iter().map_while(Option::as_ref) {
            self.set(channel.row, vertices.uv(channel.set, &channel.transform));
        }
    }

    #[inline(always)]
    pub fn set<S: Simd, const N: usize>(&mut self, first_row: usize, values: [f32x16<S>; N]) {
        for (row, value) in self.rows[first_row..first_row + N].iter_mut().zip(values) {
            row.store(self.chunk, value);
        }
    }

    #[inline(always)]
    pub fn set_if_wanted<S: Simd, const N: usize>(&mut self, first_row: Option<usize>, values: [f32x16<S>; N]) {
        if let Some(first_row) = first_row {
            self.set(first_row, values);
        }
    }
}
