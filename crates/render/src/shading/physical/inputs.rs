//! From a material's factors and sixteen pixels' texels to the inputs of each of its layers, as glTF combines them.

use fearless_simd::{f32x16, prelude::*};
use glam::{Vec3, Vec4};
use rastrum_raster::shade::PixelRows;
use rastrum_raster::texture::unpack_linear;
use rastrum_scene::{SpecularGlossiness, TextureSlot};

use crate::lighting::physical::layers::{Clearcoat, Sheen};
use crate::lighting::physical::refraction::Glass;
use crate::lighting::physical::surface::{Anisotropy, BaseLayer, ThinFilm};
use crate::math::vector::{Vec3x16, lerp, one_minus, saturate};
use crate::shading::physical::material::{PhysicalMaterial, Texels, row};
use crate::shading::physical::tangent_frame::TangentFrame;
use crate::shading::rgba::Rgba;

/// One vector of a batch's rows, and the material that reads it.
#[derive(Clone, Copy)]
pub(super) struct Inputs<'a, S: Simd> {
    pub simd: S,
    pub material: &'a PhysicalMaterial,
    pub rows: &'a PixelRows<'a>,
    pub vector: usize,
    /// Whether the material [may have extensions](PhysicalMaterial::has_extensions). Each kernel passes a constant.
    pub is_extended: bool,
}

impl<S: Simd> Inputs<'_, S> {
    #[inline(always)]
    pub fn load<const N: usize>(self, first_row: usize) -> [f32x16<S>; N] {
        self.rows.load(self.simd, first_row, self.vector)
    }

    /// The product of the material's colour, its map's and, if there are any, the vertices'.
    #[inline(always)]
    pub fn base_color(self, has_vertex_colors: bool) -> Rgba<S> {
        let Rgba { mut rgb, mut alpha } = self.times_map(self.material.base_color, TextureSlot::BaseColor);
        if has_vertex_colors {
            let [color @ .., vertex_alpha] = self.load::<4>(row::VERTEX_COLOR);
            rgb = rgb * Vec3x16::new(color);
            alpha *= vertex_alpha;
        }
        Rgba { rgb, alpha }
    }

    /// `None` for a material that emits nothing.
    #[inline(always)]
    pub fn emission(self) -> Option<Vec3x16<S>> {
        if self.material.emissive == Vec3::ZERO {
            return None;
        }
        Some(self.times_map(self.material.emissive.extend(1.0), TextureSlot::Emissive).rgb)
    }

    /// The fraction of the environment's light that the occlusion map lets through.
    #[inline(always)]
    pub fn baked_occlusion(self) -> f32x16<S> {
        (self.times_map(Vec4::ONE, TextureSlot::Occlusion).rgb.x - 1.0) * self.material.pbr.occlusion_strength + 1.0
    }

    #[inline(always)]
    pub fn base_layer(self, base_color: Vec3x16<S>, geometric_normal: Vec3x16<S>) -> BaseLayer<S> {
        let pbr = &self.material.pbr;
        let has_normal_map = matches!(self.material.texels[TextureSlot::Normal], Texels::Rows(_));
        let normal = Vec3x16::new(self.load(if has_normal_map { row::MAPPED_NORMAL } else { row::NORMAL }));
        if !self.is_extended {
            return self.metallic_roughness(normal, base_color);
        }
        let mut layer = match pbr.specular_glossiness {
            Some(factors) => self.specular_glossiness(normal, base_color, factors),
            None => self.metallic_roughness(normal, base_color),
        };
        if pbr.anisotropy > 0.0 {
            layer.anisotropy = Some(self.anisotropy(geometric_normal, normal));
        }
        if pbr.iridescence > 0.0 {
            let from_thinnest = self.times_map(Vec4::ONE, TextureSlot::IridescenceThickness).rgb.y;
            let thinnest = pbr.iridescence_min_thickness;
            layer.film = Some(ThinFilm {
                strength: self.times_map(Vec4::splat(pbr.iridescence), TextureSlot::Iridescence).rgb.x,
                ior: pbr.iridescence_ior,
                thickness: from_thinnest * (pbr.iridescence_max_thickness - thinnest) + thinnest,
            });
        }
        layer
    }

    #[inline(always)]
    fn metallic_roughness(self, normal: Vec3x16<S>, base_color: Vec3x16<S>) -> BaseLayer<S> {
        let pbr = &self.material.pbr;
        let finish = self.times_map(Vec4::new(0.0, pbr.roughness, pbr.metallic, 0.0), TextureSlot::MetallicRoughness);
        let metallic = finish.rgb.z;

        let ratio = (pbr.ior - 1.0) / (pbr.ior + 1.0);
        let tint_factor = pbr.specular_color * (ratio * ratio);
        let mut tint = Vec3x16::splat(self.simd, tint_factor);
        let mut weight = f32x16::splat(self.simd, pbr.specular);
        if self.is_extended {
            tint = self.times_map(tint_factor.extend(1.0), TextureSlot::SpecularColor).rgb;
            weight = self.times_map(Vec4::splat(pbr.specular), TextureSlot::Specular).alpha;
        }
        let dielectric_f0 = Vec3x16::new([tint.x.min(1.0), tint.y.min(1.0), tint.z.min(1.0)]) * weight;
        BaseLayer {
            normal,
            roughness: finish.rgb.y,
            diffuse: base_color * one_minus(metallic),
            f0: dielectric_f0.lerp(base_color, metallic),
            f90: lerp(weight, f32x16::splat(self.simd, 1.0), metallic),
            dielectric_f0: dielectric_f0.max_element(),
            dielectric_f90: weight,
            anisotropy: None,
            film: None,
        }
    }

    #[inline(always)]
    fn specular_glossiness(self, normal: Vec3x16<S>, diffuse: Vec3x16<S>, factors: SpecularGlossiness) -> BaseLayer<S> {
        let finish = self.times_map(factors.specular.extend(factors.glossiness), TextureSlot::SpecularGlossiness);
        let f0 = finish.rgb.saturated();
        let f90 = f32x16::splat(self.simd, 1.0);
        BaseLayer {
            normal,
            roughness: one_minus(finish.alpha),
            diffuse,
            f0,
            f90,
            dielectric_f0: f0.max_element(),
            dielectric_f90: f90,
            anisotropy: None,
            film: None,
        }
    }

    #[inline(always)]
    fn anisotropy(self, geometric_normal: Vec3x16<S>, normal: Vec3x16<S>) -> Anisotropy<S> {
        let pbr = &self.material.pbr;
        let mut grain = Vec3x16::splat(self.simd, Vec3::new(1.0, 0.0, 1.0));
        if let Some(texel) = self.texel(TextureSlot::Anisotropy) {
            grain = Vec3x16::new([texel.rgb.x - 0.5, texel.rgb.y - 0.5, texel.rgb.z]);
        }
        let [cos, sin] = self.material.anisotropy_direction.to_array();
        let turned = [grain.x * cos - grain.y * sin, grain.x * sin + grain.y * cos, f32x16::splat(self.simd, 0.0)];
        let tangent = self.tangent_frame(geometric_normal).to_view(Vec3x16::new(turned));
        Anisotropy { strength: grain.z * pbr.anisotropy, tangent: tangent.orthogonal_to(normal).normalized() }
    }

    #[inline(always)]
    pub fn sheen(self, normal: Vec3x16<S>) -> Sheen<S> {
        let pbr = &self.material.pbr;
        Sheen {
            normal,
            color: self.times_map(pbr.sheen_color.extend(1.0), TextureSlot::SheenColor).rgb,
            roughness: self.times_map(Vec4::splat(pbr.sheen_roughness), TextureSlot::SheenRoughness).alpha,
        }
    }

    #[inline(always)]
    pub fn clearcoat(self, geometric_normal: Vec3x16<S>) -> Clearcoat<S> {
        let pbr = &self.material.pbr;
        Clearcoat {
            normal: self.normal(geometric_normal, TextureSlot::ClearcoatNormal, pbr.clearcoat_normal_scale),
            strength: self.times_map(Vec4::splat(pbr.clearcoat), TextureSlot::Clearcoat).rgb.x,
            roughness: self.times_map(Vec4::splat(pbr.clearcoat_roughness), TextureSlot::ClearcoatRoughness).rgb.y,
        }
    }

    /// The fraction of the diffuse lobe's light that passes through instead.
    #[inline(always)]
    pub fn transmission(self) -> f32x16<S> {
        saturate(self.times_map(Vec4::splat(self.material.pbr.transmission), TextureSlot::Transmission).rgb.x)
    }

    #[inline(always)]
    pub fn glass(self, base: &BaseLayer<S>) -> Glass<S> {
        let pbr = &self.material.pbr;
        let mut thickness = f32x16::splat(self.simd, 0.0);
        if self.material.has_volume() {
            let [mesh_scale] = self.load(row::MESH_SCALE);
            thickness = self.times_map(Vec4::splat(pbr.thickness), TextureSlot::Thickness).rgb.y * mesh_scale;
        }
        Glass {
            normal: base.normal,
            roughness: base.roughness,
            thickness,
            ior: pbr.ior.max(1.0),
            dispersion: pbr.dispersion,
            absorption: self.material.absorption,
        }
    }

    /// The unit normal that the map in `slot` makes of `geometric_normal`.
    #[inline(always)]
    pub fn normal(self, geometric_normal: Vec3x16<S>, slot: TextureSlot, scale: f32) -> Vec3x16<S> {
        match self.texel(slot) {
            Some(texel) => self.tangent_frame(geometric_normal).mapped_normal(texel.rgb, scale),
            None => geometric_normal,
        }
    }

    #[inline(always)]
    fn tangent_frame(self, geometric_normal: Vec3x16<S>) -> TangentFrame<S> {
        TangentFrame::new(geometric_normal, self.load(row::TANGENT))
    }

    /// `factor` times the map in `slot`, if there is one.
    #[inline(always)]
    fn times_map(self, factor: Vec4, slot: TextureSlot) -> Rgba<S> {
        let factor = if let Texels::Mean(mean) = self.material.texels[slot] { factor * mean } else { factor };
        let rgb = Vec3x16::splat(self.simd, factor.truncate());
        let alpha = f32x16::splat(self.simd, factor.w);
        match self.texel(slot) {
            Some(texel) => Rgba { rgb: rgb * texel.rgb, alpha: alpha * texel.alpha },
            None => Rgba { rgb, alpha },
        }
    }

    /// The texels of the map in `slot`, from 0 to 1, if it is sampled.
    #[inline(always)]
    fn texel(self, slot: TextureSlot) -> Option<Rgba<S>> {
        let Texels::Rows(first) = self.material.texels[slot] else { return None };
        if slot.is_color() {
            let [low, high] = self.load(first);
            let [rgb @ .., alpha] = unpack_linear([low.bitcast(), high.bitcast()]);
            return Some(Rgba { rgb: Vec3x16::new(rgb), alpha });
        }
        let [packed] = self.load(first);
        Some(Rgba::unpack(packed.bitcast()))
    }
}
