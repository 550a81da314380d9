//! A shading model, compiled into a vertex and a fragment kernel.
//!
//! A model is inlined into its kernels, and they are called through pointers, once a cluster or once a batch. So a look
//! can bring a model of its own, and neither the geometry stage nor the tiles are compiled again for it.

use rastrum_raster::bin::VaryingRow;
use rastrum_raster::dispatch;
use rastrum_raster::shade::Batch;
use rastrum_raster::simd::{InstructionSet, Lanes};

use crate::geometry::vertex_shader::VertexInput;
use crate::lighting::blinn_phong::BlinnPhong;
use crate::lighting::lambert::Lambert;
use crate::lighting::lights::FrameLights;
use crate::lighting::model::ShadingModel;
use crate::shading::fragment::shade_per_pixel;
use crate::shading::variant::{ModelNeeds, ShaderVariant};
use crate::shading::vertex::shade_vertices;

type VertexKernel = fn(InstructionSet, &FrameLights, &ShaderVariant, &VertexInput, &mut [VaryingRow]);

/// Lights each pixel of a batch. If the draw is textured, the colours come in holding the base colour map's texels.
type FragmentKernel = fn(InstructionSet, &FrameLights, &ShaderVariant, &Batch<'_>, &mut [Lanes<i32>]);

/// One [`ShadingModel`], with its type erased.
#[derive(Clone, Copy)]
pub(crate) struct ShadingKernels {
    pub vertex: VertexKernel,
    pub fragment: FragmentKernel,
    pub needs_position: fn(&FrameLights) -> bool,
    pub is_linear: bool,
}

pub(crate) static LAMBERT: ShadingKernels = ShadingKernels::of::<Lambert>();
pub(crate) static BLINN_PHONG: ShadingKernels = ShadingKernels::of::<BlinnPhong>();

impl ShadingKernels {
    pub const fn of<M: ShadingModel>() -> Self {
        Self {
            vertex: |instructions, lights, variant, input, varyings| {
                dispatch!(instructions, simd => shade_vertices::<_, M>(simd, lights, variant, input, varyings));
            },
            fragment: |instructions, lights, variant, batch, colors| {
                dispatch!(instructions, simd => shade_per_pixel::<_, M>(simd, lights, variant, batch, colors));
            },
            needs_position: M::needs_position,
            is_linear: M::IS_LINEAR,
        }
    }

    pub fn needs(&self, lights: &FrameLights) -> ModelNeeds {
        ModelNeeds { position: (self.needs_position)(lights), normal: false }
    }
}

impl Default for ShadingKernels {
    fn default() -> Self {
        LAMBERT
    }
}
