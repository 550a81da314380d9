//! The factors of a physical material: glTF's metallic-roughness model, and the extensions that refine it.

use glam::Vec3;

/// The factors of a physical material. Its colours are linear, and a [`TextureSlot`](crate::TextureSlot) may multiply
/// each factor.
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
    /// Multiplies the emitted light.
    pub emissive_strength: f32,

    /// The index of refraction, which also sets how much a dielectric reflects. 0 stands for infinity.
    pub ior: f32,
    /// Multiplies a dielectric's reflection, from 0 to 1.
    pub specular: f32,
    /// Tints a dielectric's reflection at normal incidence.
    pub specular_color: Vec3,

    /// The fraction of a dielectric's diffuse light that passes through it instead.
    pub transmission: f32,
    /// The depth of the volume behind the surface, in the mesh's own units; 0 for a thin wall.
    pub thickness: f32,
    /// The distance in world space over which the volume turns white light into `attenuation_color`; may be infinite.
    pub attenuation_distance: f32,
    /// The colour of white light after `attenuation_distance`.
    pub attenuation_color: Vec3,
    /// 20 over the Abbe number; 0 where all wavelengths are refracted alike.
    pub dispersion: f32,

    /// The strength of a clear layer on top, from 0 to 1.
    pub clearcoat: f32,
    /// The perceptual roughness of the clear layer.
    pub clearcoat_roughness: f32,
    /// Multiplies the x and y of the clear layer's normal map.
    pub clearcoat_normal_scale: f32,

    /// The colour that the fibres of cloth scatter at grazing angles; black for none.
    pub sheen_color: Vec3,
    /// The perceptual roughness of the sheen.
    pub sheen_roughness: f32,

    /// The strength of thin-film interference, from 0 to 1.
    pub iridescence: f32,
    /// The film's index of refraction.
    pub iridescence_ior: f32,
    /// The film's thickness in nanometres where its map is black.
    pub iridescence_min_thickness: f32,
    /// The film's thickness in nanometres where its map is white, or if it has none.
    pub iridescence_max_thickness: f32,

    /// How much rougher the surface is along one direction, from 0 to 1.
    pub anisotropy: f32,
    /// That direction, in radians counter-clockwise from the tangent.
    pub anisotropy_rotation: f32,

    /// The older workflow, which replaces `metallic` and `roughness`. The base colour is then the diffuse colour.
    pub specular_glossiness: Option<SpecularGlossiness>,
}

/// The factors of the specular-glossiness workflow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SpecularGlossiness {
    /// The linear reflectance at normal incidence.
    pub specular: Vec3,
    /// One minus the perceptual roughness.
    pub glossiness: f32,
}

impl Pbr {
    /// A rough dielectric with no extension.
    pub const PLAIN: Self = Self {
        metallic: 0.0,
        roughness: 1.0,
        normal_scale: 1.0,
        occlusion_strength: 1.0,
        emissive_strength: 1.0,
        ior: 1.5,
        specular: 1.0,
        specular_color: Vec3::ONE,
        transmission: 0.0,
        thickness: 0.0,
        attenuation_distance: f32::INFINITY,
        attenuation_color: Vec3::ONE,
        dispersion: 0.0,
        clearcoat: 0.0,
        clearcoat_roughness: 0.0,
        clearcoat_normal_scale: 1.0,
        sheen_color: Vec3::ZERO,
        sheen_roughness: 0.0,
        iridescence: 0.0,
        iridescence_ior: 1.3,
        iridescence_min_thickness: 100.0,
        iridescence_max_thickness: 400.0,
        anisotropy: 0.0,
        anisotropy_rotation: 0.0,
        specular_glossiness: None,
    };

    /// Whether it is more than a dielectric of some roughness, which is all that Blinn-Phong can stand for.
    pub fn exceeds_blinn_phong(&self) -> bool {
        let Self { roughness, normal_scale, occlusion_strength, .. } = *self;
        *self != Self { roughness, normal_scale, occlusion_strength, ..Self::PLAIN }
    }
}

impl Default for Pbr {
    fn default() -> Self {
        Self::PLAIN
    }
}
