//! The steps that need whole blocks: interpolating varyings, sampling maps and looking up ambient occlusion.

use fearless_simd::{Level, f32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::Vec4;
use rastrum_raster::shade::{Batch, Fragment, PixelRows};
use rastrum_raster::texture::{MapTexture, RowMap, sample_maps};
use rastrum_scene::TextureSlot;

use crate::lighting::occlusion_map::OcclusionMap;
use crate::math::vector::Vec3x16;
use crate::prepare::physical_textures::PhysicalTexture;
use crate::shading::physical::material::{PhysicalMaterial, Texels, row};
use crate::shading::physical::tangent_frame::triangle_tangent;
use crate::shading::variant::ShaderVariant;

/// Stores the varyings of each of a batch's `blocks`. Normals and tangents are those of the side that is seen.
#[inline(never)]
#[simd]
pub(super) fn gather_varyings<S: Simd>(
    simd: S,
    variant: &ShaderVariant,
    material: &PhysicalMaterial,
    batch: &Batch<'_>,
    blocks: usize,
    rows: &mut PixelRows,
) {
    let layout = &variant.layout;
    for block in 0..blocks {
        let fragment = rows.reordered_fragment(simd, batch, block);
        let side = if fragment.corners.is_back_facing() { -1.0 } else { 1.0 };
        if let Some(first) = layout.normal {
            let normal = Vec3x16::new(fragment.varyings(first)) * f32x16::splat(simd, side);
            rows.store_reordered(row::NORMAL, block, normal.to_array());
        }
        if let Some(first) = layout.position {
            rows.store_reordered::<S, 3>(row::POSITION, block, fragment.varyings(first));
        }
        if let Some(first) = layout.base_color {
            let [red, green, blue] = fragment.varyings(first);
            let [alpha] =
                if let Some(alpha) = layout.alpha { fragment.varyings(alpha) } else { [f32x16::splat(simd, 1.0)] };
            rows.store_reordered(row::VERTEX_COLOR, block, [red, green, blue, alpha]);
        }
        if material.needs_tangents() {
            // The back of a face has the opposite frame, which is of the other hand.
            let [x, y, z, sign] = tangent(simd, variant, &fragment);
            rows.store_reordered(row::TANGENT, block, [x * side, y * side, z * side, sign * side]);
        }
        if let Some(first) = layout.mesh_scale {
            rows.store_reordered::<S, 1>(row::MESH_SCALE, block, fragment.varyings(first));
        }
    }
}

/// The mesh's tangent, else the triangle's, else any that is level.
#[inline(always)]
fn tangent<S: Simd>(simd: S, variant: &ShaderVariant, fragment: &Fragment<'_, S>) -> [f32x16<S>; 4] {
    let layout = &variant.layout;
    if let Some(first) = layout.tangent {
        return fragment.varyings(first);
    }
    let maps = &variant.maps;
    let map = maps[TextureSlot::Normal].or(maps[TextureSlot::ClearcoatNormal]).or(maps[TextureSlot::Anisotropy]);
    let tangent = match (layout.position, layout.normal, map.or(maps[TextureSlot::BaseColor])) {
        (Some(position), Some(normal), Some(map)) => triangle_tangent(fragment.corners, position, normal, map.uv_row),
        _ => Vec4::new(1.0, 0.0, 0.0, 1.0),
    };
    let [x, y, z, sign] = tangent.to_array();
    [f32x16::splat(simd, x), f32x16::splat(simd, y), f32x16::splat(simd, z), f32x16::splat(simd, sign)]
}

/// Stores the texels of each map that is sampled. Their bits stay packed, so that there is less to compact.
pub(super) fn gather_texels(
    level: Level,
    variant: &ShaderVariant,
    material: &PhysicalMaterial,
    batch: &Batch<'_>,
    rows: &mut PixelRows,
) {
    let Some(textures) = &material.textures else { return };
    let mut maps = material.texels.iter().filter_map(|(slot, &texels)| {
        let Texels::Rows(first_row) = texels else { return None };
        let map = variant.maps[slot].as_ref()?;
        let texture = match textures[slot].as_ref()? {
            PhysicalTexture::Color(texture) => MapTexture::Color(texture),
            PhysicalTexture::Data(texture) => MapTexture::Data(texture),
        };
        Some(RowMap { texture, u_row: map.uv_row, sampler: map.sampler, first_row })
    });
    sample_maps(level, batch, &mut maps, rows);
}

#[inline(always)]
pub(super) fn gather_occlusion<S: Simd>(
    simd: S,
    occlusion: &OcclusionMap,
    batch: &Batch<'_>,
    blocks: usize,
    rows: &mut PixelRows,
) {
    for block in 0..blocks {
        rows.store_block(row::OCCLUSION, block, [occlusion.at_block(simd, batch.block_origin(block))]);
    }
}
