//! Arbitrary output variables (AOVs): each pixel's depth, normal or id. They are drawn as 24-bit colours, and decoded.

use fearless_simd::{f32x16, i32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::Vec3;
use rastrum_raster::shade::{Batch, Shader};
use rastrum_raster::simd::{Lanes, Rgba8x16};
use rastrum_scene::TextureSlot;

use crate::frame::snapshot::Frame;
use crate::frame::target::RenderTarget;
use crate::geometry::frustum::Frustum;
use crate::math::vector::saturate;
use crate::passes::forward::ForwardPipeline;
use crate::prepare::posed::InstanceSource;
use crate::shading::fragment::{SurfaceSample, sample_map};
use crate::shading::rgba::to_byte;
use crate::shading::style::Output;

const MAX_CODE: f32 = 0xFF_FFFF as f32;

/// Something that each pixel has besides its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aov {
    /// The distance ahead of the eye, in the model's units.
    Depth,
    /// The unit normal, with x to the right, y up and z towards the eye.
    Normal,
    /// One more than the index of the node. All walls of a dungeon have the number after the last node's.
    Id,
}

/// Draws `aov` over a transparent background, and hands `take` each pixel's.
pub(crate) fn draw_aov(
    pipeline: &mut ForwardPipeline,
    frame: &Frame,
    target: &mut RenderTarget,
    aov: Aov,
    take: &mut dyn FnMut(Option<[f32; 3]>),
) {
    pipeline.style.output = Output::Geometry;
    pipeline.list_draws(frame);
    let viewport = frame.viewport(false);
    pipeline.bin(frame, target, viewport, Frustum::new(frame.view));

    let range = frame.depth_range();
    let node_count = frame.scene.graph().nodes.len() as u32;
    let shader =
        AovShader { pipeline, aov, near: range.near as f32, span: (range.far - range.near) as f32, node_count };
    target.shade_tiles(viewport, &shader);

    for &[red, green, blue, alpha] in &*target.pixels {
        let code = u32::from_le_bytes([red, green, blue, 0]);
        let ahead = f64::from(shader.near) + f64::from(shader.span) * f64::from(code) / f64::from(MAX_CODE);
        take((alpha > 0).then(|| match aov {
            Aov::Depth => [(ahead * frame.view.unit) as f32, 0.0, 0.0],
            Aov::Normal => (Vec3::from([red, green, blue].map(f32::from)) - 127.0).normalize_or(Vec3::Z).into(),
            Aov::Id => [code as f32, 0.0, 0.0],
        }));
    }
}

struct AovShader<'a> {
    pipeline: &'a ForwardPipeline,
    aov: Aov,
    /// The distance in view space whose code is 0.
    near: f32,
    /// The distance from there to that of the greatest code.
    span: f32,
    node_count: u32,
}

impl Shader for AovShader<'_> {
    #[inline(never)]
    #[simd]
    fn shade<S: Simd>(&self, simd: S, batch: &Batch<'_>, colors: &mut [Lanes<i32>]) {
        let variant = &self.pipeline.variants()[batch.draw as usize];
        let id = 1 + match self.pipeline.draw_list().draws[batch.draw as usize].source {
            InstanceSource::Node(node) => node,
            InstanceSource::Cell { .. } | InstanceSource::Prop => self.node_count,
        };
        sample_map(simd, variant, TextureSlot::BaseColor, batch, colors);
        for (block, pixels) in colors.iter_mut().enumerate() {
            let fragment = batch.fragment(simd, block);
            let sample = SurfaceSample::interpolate(variant, variant.material(), &fragment, pixels.load(simd));
            let code: i32x16<S> = match self.aov {
                Aov::Depth => (saturate((-sample.position.z - self.near) / self.span) * MAX_CODE).to_int(),
                Aov::Normal => {
                    let normal = sample.normal.normalized();
                    let zero = f32x16::splat(simd, 0.0);
                    Rgba8x16::pack_floats([signed_byte(normal.x), signed_byte(normal.y), signed_byte(normal.z), zero])
                }
                Aov::Id => i32x16::splat(simd, id as i32 & 0xFF_FFFF),
            };
            let alpha: i32x16<S> = to_byte(sample.base_color.alpha).to_int();
            *pixels = (code | alpha << 24).into();
        }
    }
}

/// The number whose whole part is the byte for `component`, with 127 for 0.
#[inline(always)]
fn signed_byte<S: Simd>(component: f32x16<S>) -> f32x16<S> {
    saturate(component * 0.5 + 0.5) * 254.0 + 0.5
}
