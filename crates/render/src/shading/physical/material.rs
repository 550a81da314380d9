//! A material as one draw of the physical pipeline has it: its factors in linear light, and its textures.

use glam::{Vec2, Vec3, Vec4};
use rastrum_raster::shade::MAX_COMPACTED_VALUES;
use rastrum_scene::{Material, Pbr, PerSlot, TextureSlot, srgb_to_linear};

use crate::lighting::physical::refraction::blur_per_roughness;
use crate::prepare::materials::MaterialLibrary;
use crate::prepare::physical_textures::MaterialTextures;

/// Where each of a pixel's values starts among a batch's [`PixelRows`](rastrum_raster::shade::PixelRows).
pub(super) mod row {
    /// Red, green, blue and alpha of the vertices' colours.
    pub const VERTEX_COLOR: usize = 0;
    pub const NORMAL: usize = 4;
    pub const POSITION: usize = 7;
    /// Four rows: the tangent, and the sign of the bitangent.
    pub const TANGENT: usize = 10;
    pub const OCCLUSION: usize = 14;
    pub const MESH_SCALE: usize = 15;
    /// Five rows: the finished red, green, blue, coverage and alpha.
    pub const RESULT: usize = 16;
    /// Three rows: V.
    pub const TO_EYE: usize = 21;
    /// Three rows: the normal that the normal map gives, if there is one.
    pub const MAPPED_NORMAL: usize = 24;
    /// The maps follow, with two rows for colour and one for data.
    pub const TEXELS: usize = 27;
}

const _: () = assert!(row::TEXELS + TextureSlot::COUNT + TextureSlot::COLOR_COUNT <= MAX_COMPACTED_VALUES);

/// What a draw makes of one of its material's maps.
pub(crate) enum MapUse {
    Sampled,
    /// Its mean stands in for it.
    Mean,
    Ignored,
}

/// Where a slot's texels come from.
#[derive(Clone, Copy)]
pub(super) enum Texels {
    /// The material has no such map.
    None,
    /// Its map is not sampled, and has this mean.
    Mean(Vec4),
    /// They are in the rows from this one on.
    Rows(usize),
}

pub(crate) struct PhysicalMaterial {
    /// Linear, with alpha.
    pub(super) base_color: Vec4,
    /// Linear, at its full strength.
    pub(super) emissive: Vec3,
    pub(super) pbr: Pbr,
    /// The cosine and the sine of its anisotropy's rotation.
    pub(super) anisotropy_direction: Vec2,
    pub(super) texels: PerSlot<Texels>,
    /// Present if any map is sampled.
    pub(super) textures: Option<MaterialTextures>,
    /// The base-2 logarithm of the light that is left after one unit of view space inside its volume.
    pub(super) absorption: Vec3,
}

impl PhysicalMaterial {
    /// `unit` is the length in world space of view space's unit.
    pub(crate) fn new(
        library: &MaterialLibrary,
        material: &Material,
        is_lit: bool,
        use_of: impl Fn(TextureSlot) -> MapUse,
        textures: Option<MaterialTextures>,
        unit: f64,
    ) -> Self {
        let mut next_row = row::TEXELS;
        let texels = PerSlot::from_fn(|slot| match (material.map(slot), use_of(slot)) {
            (None, _) | (_, MapUse::Ignored) => Texels::None,
            (Some(map), MapUse::Mean) => Texels::Mean(library.mean_of(map.image, slot.is_color())),
            (Some(_), MapUse::Sampled) => {
                let first_row = next_row;
                next_row += if slot.is_color() { 2 } else { 1 };
                Texels::Rows(first_row)
            }
        });

        let pbr = if is_lit { factors_of(material) } else { Pbr::PLAIN };
        let lengths_per_unit = (unit / f64::from(pbr.attenuation_distance).max(f64::MIN_POSITIVE)).min(1e30) as f32;
        let log2_color = if pbr.thickness > 0.0 { pbr.attenuation_color.map(log2_of_fraction) } else { Vec3::ZERO };
        Self {
            base_color: srgb_to_linear(material.base_color.truncate()).extend(material.base_color.w),
            emissive: srgb_to_linear(material.emissive) * pbr.emissive_strength,
            pbr,
            anisotropy_direction: Vec2::from_angle(pbr.anisotropy_rotation),
            texels,
            textures,
            absorption: log2_color * lengths_per_unit,
        }
    }

    /// Whether it shows what lies behind it by refraction.
    #[inline(always)]
    pub(crate) fn is_glass(&self) -> bool {
        self.pbr.transmission > 0.0
    }

    /// The most that it blurs what lies behind it, from 0 to 1. A map can only lessen a factor.
    pub(crate) fn max_blur(&self) -> f32 {
        if !self.is_glass() {
            return 0.0;
        }
        let max_roughness = if self.pbr.specular_glossiness.is_some() { 1.0 } else { self.pbr.roughness };
        max_roughness * blur_per_roughness(self.pbr.ior)
    }

    /// Whether it is more than glTF's core metallic-roughness material with an index of refraction.
    #[inline(always)]
    pub(super) fn has_extensions(&self) -> bool {
        let pbr = &self.pbr;
        let has_map = |slot| !matches!(self.texels[slot], Texels::None);
        let has_layers = pbr.sheen_color != Vec3::ZERO || pbr.clearcoat > 0.0 || pbr.iridescence > 0.0;
        let has_specular_maps = has_map(TextureSlot::Specular) || has_map(TextureSlot::SpecularColor);
        has_layers || has_specular_maps || self.is_glass() || pbr.anisotropy > 0.0 || pbr.specular_glossiness.is_some()
    }

    /// Whether anything in it has a direction along the surface.
    #[inline(always)]
    pub(crate) fn needs_tangents(&self) -> bool {
        let is_sampled = |slot| matches!(self.texels[slot], Texels::Rows(_));
        is_sampled(TextureSlot::Normal) || is_sampled(TextureSlot::ClearcoatNormal) || self.pbr.anisotropy > 0.0
    }

    /// Whether the depth of its volume depends on the scale of the mesh.
    #[inline(always)]
    pub(crate) fn has_volume(&self) -> bool {
        self.is_glass() && self.pbr.thickness > 0.0
    }
}

/// A material that has only Blinn-Phong parameters is a dielectric of the same gloss.
fn factors_of(material: &Material) -> Pbr {
    material.pbr.unwrap_or_else(|| Pbr { roughness: material.roughness(), ..Pbr::PLAIN })
}

fn log2_of_fraction(fraction: f32) -> f32 {
    libm::log2f(fraction.clamp(1e-20, 1.0))
}
