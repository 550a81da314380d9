//! The fragment shader of physical materials: it samples their maps, and hands the results to the BRDF.

use fearless_simd::{f32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::shade::{BATCH, Batch};
use rastrum_raster::simd::{LANES, Lanes};
use rastrum_scene::{Pbr, PerSlot, TextureSlot};

use crate::lighting::lights::FrameLights;
use crate::lighting::pbr::{self, PbrInputs};
use crate::math::vector::Vec3x16;
use crate::shading::fragment::{SAMPLE_VALUES, SurfaceSample, sample_map};
use crate::shading::normal_map::TangentFrame;
use crate::shading::rgba::Rgba;
use crate::shading::variant::ShaderVariant;

/// The maps that the BRDF reads. Their texels go through compaction still packed, as one value each.
const BRDF_SLOTS: [TextureSlot; 3] = [TextureSlot::MetallicRoughness, TextureSlot::Occlusion, TextureSlot::Emissive];

const VALUES: usize = SAMPLE_VALUES + BRDF_SLOTS.len();

/// A map that is not there is white, and so changes nothing.
const WHITE: [Lanes<i32>; BATCH] = [Lanes([!0; LANES]); BATCH];

/// Lights each pixel of a batch. If the draw is textured, `colors` comes in holding the base colour map's texels.
#[inline(never)]
#[simd]
pub(super) fn shade_pbr<S: Simd>(
    simd: S,
    lights: &FrameLights,
    variant: &ShaderVariant,
    factors: &Pbr,
    batch: &Batch<'_>,
    colors: &mut [Lanes<i32>],
) {
    let material = variant.material();
    let mut normal_texels = WHITE;
    sample_map(simd, variant, TextureSlot::Normal, batch, &mut normal_texels[..colors.len()]);
    let mut brdf_texels = [WHITE; BRDF_SLOTS.len()];
    for (slot, texels) in BRDF_SLOTS.into_iter().zip(&mut brdf_texels) {
        sample_map(simd, variant, slot, batch, &mut texels[..colors.len()]);
    }

    batch.shade_compacted(
        simd,
        colors,
        #[inline(always)]
        |block, base_texels| {
            let fragment = batch.fragment(simd, block);
            let mut sample = SurfaceSample::interpolate(variant, material, &fragment, base_texels);
            if let (Some(map), Some(position_row)) = (&variant.maps[TextureSlot::Normal], variant.layout.position) {
                let texel = Rgba::unpack(normal_texels[block % BATCH].load(simd)).rgb;
                let frame = TangentFrame::of_triangle(fragment.corners, position_row, map.uv_row);
                sample.normal = frame.perturb(sample.normal.normalized(), texel, factors.normal_scale);
            }
            let mut values = [f32x16::splat(simd, 0.0); VALUES];
            values[..SAMPLE_VALUES].copy_from_slice(&sample.to_array());
            for (value, texels) in values[SAMPLE_VALUES..].iter_mut().zip(&brdf_texels) {
                *value = texels[block % BATCH].load(simd).bitcast();
            }
            values
        },
        #[inline(always)]
        |values: [f32x16<S>; VALUES]| {
            let mut sample = [values[0]; SAMPLE_VALUES];
            sample.copy_from_slice(&values[..SAMPLE_VALUES]);
            let sample = SurfaceSample::from_array(sample);
            let mut texels = PerSlot::splat(values[0]);
            for (slot, &value) in BRDF_SLOTS.into_iter().zip(&values[SAMPLE_VALUES..]) {
                texels[slot] = value;
            }

            let metallic_roughness = unpack(texels[TextureSlot::MetallicRoughness]);
            let inputs = PbrInputs {
                metallic: metallic_roughness.z * factors.metallic,
                roughness: metallic_roughness.y * factors.roughness,
                ambient_occlusion: (unpack(texels[TextureSlot::Occlusion]).x - 1.0) * factors.occlusion_strength + 1.0,
                emissive: unpack(texels[TextureSlot::Emissive]) * Vec3x16::splat(simd, material.emissive),
            };
            let rgb = pbr::shade(simd, lights, &sample.surface_points(variant), &inputs);
            Rgba { rgb, ..sample.base_color }.pack()
        },
    );
}

/// The red, green and blue of RGBA8 texels whose bits travel in floats.
#[inline(always)]
fn unpack<S: Simd>(texels: f32x16<S>) -> Vec3x16<S> {
    Rgba::unpack(texels.bitcast()).rgb
}
