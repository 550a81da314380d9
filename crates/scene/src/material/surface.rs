//! The parameters by which a surface is shaded.

use glam::{Vec3, Vec4};

use super::slot::{PerSlot, TextureSlot};
use super::texture::TextureMap;
use crate::extension::Extensions;

/// The colour and finish of a surface.
///
/// Every material has Blinn-Phong parameters, so that any look can draw it; some have [`Pbr`] parameters as well.
#[derive(Clone, Debug, PartialEq)]
pub struct Material {
    /// The name in the file; may be empty.
    pub name: String,
    /// Red, green, blue and alpha. Vertex colours and the base colour map multiply it.
    pub base_color: Vec4,
    /// The colour of Blinn-Phong highlights; zero for a matt surface.
    pub specular: Vec3,
    /// The Blinn-Phong exponent: higher gives smaller highlights.
    pub shininess: f32,
    /// The metallic-roughness model, which replaces `specular` and `shininess` in looks that support it.
    pub pbr: Option<Pbr>,
    /// The colour that the surface emits.
    pub emissive: Vec3,
    /// The textures.
    pub maps: PerSlot<Option<TextureMap>>,
    /// How alpha is interpreted.
    pub alpha_mode: AlphaMode,
    /// Whether the back of a polygon is drawn, and lit as a front.
    pub double_sided: bool,
    /// Whether the colour is shown as it is, whatever the lights.
    pub unlit: bool,
    /// Above 0 for a decal: a polygon that lies on the one before it, and must show over those of lower layers.
    pub decal_layer: u8,
    /// Engine-specific data.
    pub extensions: Extensions,
}

impl Default for Material {
    /// Light grey satin, for models that name no material.
    fn default() -> Self {
        Self {
            name: String::new(),
            base_color: Vec4::new(0.8, 0.8, 0.8, 1.0),
            specular: Vec3::splat(0.5),
            shininess: 48.0,
            pbr: None,
            emissive: Vec3::ZERO,
            maps: PerSlot::default(),
            alpha_mode: AlphaMode::Opaque,
            double_sided: true,
            unlit: false,
            decal_layer: 0,
            extensions: Extensions::default(),
        }
    }
}

impl Material {
    /// The texture in `slot`.
    #[inline]
    pub fn map(&self, slot: TextureSlot) -> Option<TextureMap> {
        self.maps[slot]
    }

    /// The texture in [`TextureSlot::BaseColor`], which is the only one that most formats and looks know.
    #[inline]
    pub fn base_color_map(&self) -> Option<TextureMap> {
        self.map(TextureSlot::BaseColor)
    }
}

/// The factors of glTF's metallic-roughness model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pbr {
    /// From 0 for a dielectric to 1 for a metal.
    pub metallic: f32,
    /// Perceptual roughness, from 0 for a mirror to 1 for chalk.
    pub roughness: f32,
    /// Multiplies the x and y of the normal map.
    pub normal_scale: f32,
    /// How much of the occlusion map is applied, from 0 to 1.
    pub occlusion_strength: f32,
}

impl Default for Pbr {
    fn default() -> Self {
        Self { metallic: 0.0, roughness: 1.0, normal_scale: 1.0, occlusion_strength: 1.0 }
    }
}

/// How a material's alpha is interpreted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AlphaMode {
    /// It is ignored.
    Opaque,
    /// The surface has holes where alpha is below this cutoff, and is opaque elsewhere.
    Mask(f32),
    /// The surface is blended over what lies behind it.
    Blend,
}
