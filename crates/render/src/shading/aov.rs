//! The fragment stages that depth, normals and ids need, whether or not they share a pass with colour.

use fearless_simd::{f32x16, i32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::AlphaMode;
use rastrum_raster::shade::Batch;
use rastrum_raster::simd::Lanes;
use rastrum_scene::TextureSlot;

use crate::math::vector::{Vec3x16, reciprocal};
use crate::shading::fragment::{base_color, sample_map};
use crate::shading::rgba::to_byte;
use crate::shading::variant::ShaderVariant;

/// Sets `normals` to the unit normals of the side that is seen, in view space. Where there is none, it faces the eye.
#[inline(never)]
#[simd]
pub(super) fn unit_normals<S: Simd>(
    simd: S,
    variant: &ShaderVariant,
    batch: &Batch<'_>,
    normals: &mut [[Lanes<f32>; 3]],
) {
    let row = variant.layout.normal.expect("variants have normals when a buffer is given for them");
    let zero = f32x16::splat(simd, 0.0);
    let one = f32x16::splat(simd, 1.0);
    for (block, [x, y, z]) in normals.iter_mut().enumerate() {
        let fragment = batch.fragment(simd, block);
        let normal = Vec3x16::new(fragment.varyings(row));
        let length_squared = normal.dot(normal);
        let has_direction = length_squared.simd_gt(f32::MIN_POSITIVE);
        let side = if fragment.corners.is_back_facing() { -1.0 } else { 1.0 };
        let unit = normal * (reciprocal(length_squared.sqrt()) * side);
        *x = has_direction.select(unit.x, zero).into();
        *y = has_direction.select(unit.y, zero).into();
        *z = has_direction.select(unit.z, one).into();
    }
}

/// Sets the alpha of `colors` as shading per pixel would, unless the draw is opaque and nothing reads it.
#[inline(never)]
#[simd]
pub(super) fn shade_alpha<S: Simd>(simd: S, variant: &ShaderVariant, batch: &Batch<'_>, colors: &mut [Lanes<i32>]) {
    if variant.state.alpha_mode == AlphaMode::Opaque {
        return;
    }
    sample_map(simd, variant, TextureSlot::BaseColor, batch, colors);
    for (block, pixels) in colors.iter_mut().enumerate() {
        let color = base_color(variant, variant.material(), &batch.fragment(simd, block), pixels.load(simd));
        let alpha: i32x16<S> = to_byte(color.alpha).to_int();
        *pixels = (alpha << 24).into();
    }
}
