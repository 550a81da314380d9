//! The forward shader as the geometry stage and the rasteriser see it. It hands each draw to the kernel for its variant.

use fearless_simd::prelude::*;
use rastrum_raster::bin::VaryingRow;
use rastrum_raster::dispatch;
use rastrum_raster::shade::{Batch, DepthConversion, Shader};
use rastrum_raster::simd::{InstructionSet, Lanes};
use rastrum_scene::TextureSlot;

use crate::geometry::vertex_shader::{RasterSetup, VertexInput, VertexShader};
use crate::lighting::lights::FrameLights;
use crate::shading::aov::{shade_alpha, unit_normals};
use crate::shading::fragment::{sample_map, shade_gouraud};
use crate::shading::kernels::ShadingKernels;
use crate::shading::physical;
use crate::shading::style::Output;
use crate::shading::variant::ShaderVariant;

/// The shader of one frame's forward pass. The rasteriser knows a draw by the index of its variant.
pub(crate) struct ForwardShader<'a> {
    pub instructions: InstructionSet,
    pub kernels: &'a ShadingKernels,
    pub lights: &'a FrameLights,
    pub variants: &'a [ShaderVariant],
    /// For each draw, an index into `variants`.
    pub variant_indices: &'a [u32],
    /// For each variant, from its depths to distances ahead.
    pub depth_conversions: &'a [DepthConversion],
    pub output: Output,
    /// Whether the pass fills a buffer of ids.
    pub writes_ids: bool,
}

impl VertexShader for ForwardShader<'_> {
    fn raster_setup(&self, draw: usize) -> RasterSetup {
        let id = self.variant_indices[draw];
        let variant = &self.variants[id as usize];
        // Lit colours are the first varyings, and take two rows a side.
        let packed_colors = variant.layout.lit_color.map_or(0, |rows| rows.back + 2);
        RasterSetup { id, state: variant.state, packed_colors }
    }

    fn numbers_instances(&self) -> bool {
        self.writes_ids
    }

    fn is_occluder(&self, draw: usize) -> bool {
        // The Voodoo takes only lit vertices from here, and rounds depths in its own way.
        self.output != Output::LitVertices && self.variants[self.variant_indices[draw] as usize].is_opaque()
    }

    fn shade_vertices(&self, instructions: InstructionSet, input: &VertexInput, varyings: &mut [VaryingRow]) {
        let variant = &self.variants[self.variant_indices[input.draw] as usize];
        if self.output == Output::Physical {
            dispatch!(instructions, simd => physical::vertex::shade_vertices(simd, &variant.layout, input, varyings));
        } else {
            (self.kernels.vertex)(instructions, self.lights, variant, input, varyings);
        }
    }
}

impl Shader for ForwardShader<'_> {
    #[inline(always)]
    fn shade<S: Simd>(&self, simd: S, batch: &Batch<'_>, colors: &mut [Lanes<i32>]) {
        let variant = &self.variants[batch.draw as usize];
        if self.output == Output::Geometry {
            return shade_alpha(simd, variant, batch, colors);
        }
        sample_map(simd, variant, TextureSlot::BaseColor, batch, colors);
        if let Some(rows) = variant.layout.lit_color {
            shade_gouraud(simd, rows, variant.is_textured(), batch, colors);
        } else {
            (self.kernels.fragment)(self.instructions, self.lights, variant, batch, colors);
        }
        if let (Some(fog), Some(row)) = (&variant.fog, variant.layout.fog) {
            fog.apply(simd, row, batch, colors);
        }
    }

    #[inline(always)]
    fn normals<S: Simd>(&self, simd: S, batch: &Batch<'_>, normals: &mut [[Lanes<f32>; 3]]) {
        unit_normals(simd, &self.variants[batch.draw as usize], batch, normals);
    }

    #[inline(always)]
    fn depth_conversion(&self, draw: u32) -> DepthConversion {
        self.depth_conversions[draw as usize]
    }
}
