//! The parameters by which a surface is shaded.

use glam::{Vec3, Vec4};

use super::pbr::Pbr;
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
    /// A material with these factors, and with the nearest Blinn-Phong parameters for the looks that have only those.
    pub fn physical(pbr: Pbr) -> Self {
        // The usual match between the two lobes is 2 / alpha^2 - 2. It is kept from a pinpoint and from a wash.
        let roughness = pbr.roughness.max(0.25);
        let alpha = roughness * roughness;
        Self {
            specular: Vec3::splat(0.6 * (1.0 - pbr.roughness)),
            shininess: (2.0 / (alpha * alpha) - 2.0).max(4.0),
            pbr: Some(pbr),
            ..Self::default()
        }
    }

    /// Its perceptual roughness. A Blinn-Phong material's is that of the GGX lobe which best matches its own.
    pub fn roughness(&self) -> f32 {
        match &self.pbr {
            Some(pbr) => pbr.roughness,
            None if self.specular == Vec3::ZERO => 1.0,
            None => libm::powf(2.0 / (self.shininess.max(0.0) + 2.0), 0.25),
        }
    }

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
