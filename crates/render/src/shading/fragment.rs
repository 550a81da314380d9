//! The forward fragment shaders, and the steps that they share.
//!
//! Each takes a batch of 4x4 blocks. If the draw is textured, `colors` comes in holding the base colour map's texels; it
//! goes out holding finished RGBA8 pixels.

use fearless_simd::{f32x16, i32x16, prelude::*};
use fearless_simd_macros::simd;
use rastrum_raster::shade::{Batch, Fragment};
use rastrum_raster::simd::{Lanes, Rgba8x16};
use rastrum_scene::{Material, TextureSlot};

use crate::lighting::lights::{FrameLights, SurfacePoints};
use crate::lighting::model::ShadingModel;
use crate::math::vector::Vec3x16;
use crate::shading::rgba::Rgba;
use crate::shading::variant::{LitColorRows, ShaderVariant};

/// The varyings of sixteen pixels that are lit per pixel, once they are interpolated.
#[derive(Clone, Copy)]
pub(crate) struct SurfaceSample<S: Simd> {
    /// Of any length, on the side that is seen.
    pub normal: Vec3x16<S>,
    /// Meaningless if the shading model did not ask for it.
    pub position: Vec3x16<S>,
    pub base_color: Rgba<S>,
}

/// How many values a [`SurfaceSample`] has.
pub(crate) const SAMPLE_VALUES: usize = 10;

impl<S: Simd> SurfaceSample<S> {
    #[inline(always)]
    pub fn interpolate(
        variant: &ShaderVariant,
        material: &Material,
        fragment: &Fragment<'_, S>,
        texels: i32x16<S>,
    ) -> Self {
        let base_color = base_color(variant, material, fragment, texels);
        let mut normal = Vec3x16::new(fragment.varyings(variant.layout.normal.unwrap_or_default()));
        if fragment.corners.is_back_facing() {
            normal = -normal;
        }
        let position =
            if let Some(row) = variant.layout.position { Vec3x16::new(fragment.varyings(row)) } else { normal };
        Self { normal, position, base_color }
    }

    /// As plain values, which [`Batch::shade_compacted`] may move between lanes.
    #[inline(always)]
    pub fn to_array(self) -> [f32x16<S>; SAMPLE_VALUES] {
        let Self { normal, position, base_color: Rgba { rgb, alpha } } = self;
        [normal.x, normal.y, normal.z, position.x, position.y, position.z, rgb.x, rgb.y, rgb.z, alpha]
    }

    #[inline(always)]
    pub fn from_array(values: [f32x16<S>; SAMPLE_VALUES]) -> Self {
        let [normal @ .., x, y, z, red, green, blue, alpha] = values;
        let base_color = Rgba { rgb: Vec3x16::new([red, green, blue]), alpha };
        Self { normal: Vec3x16::new(normal), position: Vec3x16::new([x, y, z]), base_color }
    }

    #[inline(always)]
    pub fn surface_points(self, variant: &ShaderVariant) -> SurfacePoints<S> {
        let Self { normal, position, base_color } = self;
        SurfacePoints {
            position,
            normal: normal.normalized(),
            view_ray: variant.view_rays(position),
            base_color: base_color.rgb,
            shadow_group: variant.shadow_group,
        }
    }
}

/// The product of the material's colour, the vertices' and the texels, for one block of a draw that is lit per pixel.
#[inline(always)]
pub(crate) fn base_color<S: Simd>(
    variant: &ShaderVariant,
    material: &Material,
    fragment: &Fragment<'_, S>,
    texels: i32x16<S>,
) -> Rgba<S> {
    let mut rgb = match variant.layout.base_color {
        Some(row) => Vec3x16::new(fragment.varyings(row)),
        None => Vec3x16::splat(texels.simd, material.base_color.truncate()),
    };
    let [mut alpha] = match variant.layout.alpha {
        Some(row) => fragment.varyings(row),
        None => [f32x16::splat(texels.simd, material.base_color.w)],
    };
    if variant.is_textured() {
        let texels = Rgba::unpack(texels);
        rgb = rgb * texels.rgb;
        alpha *= texels.alpha;
    }
    Rgba { rgb, alpha }
}

/// Sets `texels` to the variant's map in `slot`, if it has one.
#[inline(always)]
pub(crate) fn sample_map<S: Simd>(
    simd: S,
    variant: &ShaderVariant,
    slot: TextureSlot,
    batch: &Batch<'_>,
    texels: &mut [Lanes<i32>],
) {
    if let (Some(map), Some(textures)) = (&variant.maps[slot], &variant.textures) {
        textures[map.image].sample(simd, batch, map.uv_row, map.sampler, texels);
    }
}

/// Phong shading: evaluates the model `M` at each pixel.
#[inline(never)]
#[simd]
pub(crate) fn shade_per_pixel<S: Simd, M: ShadingModel>(
    simd: S,
    lights: &FrameLights,
    variant: &ShaderVariant,
    batch: &Batch<'_>,
    colors: &mut [Lanes<i32>],
) {
    let material = variant.material();
    batch.shade_compacted(
        simd,
        colors,
        #[inline(always)]
        |block, texels| SurfaceSample::interpolate(variant, material, &batch.fragment(simd, block), texels).to_array(),
        #[inline(always)]
        |values| {
            let sample = SurfaceSample::from_array(values);
            let rgb = M::shade(simd, lights, material, &sample.surface_points(variant));
            Rgba { rgb, ..sample.base_color }.pack()
        },
    );
}

/// Gouraud shading: interpolates the colours that were lit at the vertices, in 16-bit fixed point.
#[inline(never)]
#[simd]
pub(super) fn shade_gouraud<S: Simd>(
    simd: S,
    rows: LitColorRows,
    is_textured: bool,
    batch: &Batch<'_>,
    colors: &mut [Lanes<i32>],
) {
    let rows = [rows.front, rows.back];
    if is_textured {
        batch.apply_vertex_colors(
            simd,
            rows,
            colors,
            #[inline(always)]
            |color, texels| Rgba8x16::unpack(texels).tint(color).pack(),
        );
    } else {
        batch.apply_vertex_colors(
            simd,
            rows,
            colors,
            #[inline(always)]
            |color, _| color.pixels(),
        );
    }
}
