//! Where a glTF material's JSON keeps each factor and each map. The reader and the writer both follow these tables.

use glam::Vec3;
use rastrum_scene::{Pbr, TextureSlot};

use super::constants::extension::{
    ANISOTROPY, CLEARCOAT, DISPERSION, EMISSIVE_STRENGTH, IOR, IRIDESCENCE, SHEEN, SPECULAR, SPECULAR_GLOSSINESS,
    TRANSMISSION, VOLUME,
};

/// The object in a material's JSON that holds a key.
#[derive(Clone, Copy)]
pub(super) enum Owner {
    Material,
    MetallicRoughness,
    /// The extension of this name.
    Extension(&'static str),
}

/// A key in a material's JSON.
#[derive(Clone, Copy)]
pub(super) struct Key {
    pub owner: Owner,
    pub name: &'static str,
}

/// A field of [`Pbr`].
#[derive(Clone, Copy)]
pub(super) enum Field {
    /// A number from 0 to 1.
    Fraction(fn(&mut Pbr) -> &mut f32),
    /// A number that is not negative.
    Magnitude(fn(&mut Pbr) -> &mut f32),
    /// Any number.
    Signed(fn(&mut Pbr) -> &mut f32),
    Color(fn(&mut Pbr) -> &mut Vec3),
}

const fn key_in(extension: &'static str, name: &'static str) -> Key {
    Key { owner: Owner::Extension(extension), name }
}

/// The factors of the extensions. Each has the same default in glTF as in [`Pbr::PLAIN`].
pub(super) const EXTENSION_FACTORS: &[(Key, Field)] = &[
    (key_in(EMISSIVE_STRENGTH, "emissiveStrength"), Field::Magnitude(|pbr| &mut pbr.emissive_strength)),
    (key_in(IOR, "ior"), Field::Magnitude(|pbr| &mut pbr.ior)),
    (key_in(SPECULAR, "specularFactor"), Field::Fraction(|pbr| &mut pbr.specular)),
    (key_in(SPECULAR, "specularColorFactor"), Field::Color(|pbr| &mut pbr.specular_color)),
    (key_in(TRANSMISSION, "transmissionFactor"), Field::Fraction(|pbr| &mut pbr.transmission)),
    (key_in(VOLUME, "thicknessFactor"), Field::Magnitude(|pbr| &mut pbr.thickness)),
    (key_in(VOLUME, "attenuationDistance"), Field::Magnitude(|pbr| &mut pbr.attenuation_distance)),
    (key_in(VOLUME, "attenuationColor"), Field::Color(|pbr| &mut pbr.attenuation_color)),
    (key_in(DISPERSION, "dispersion"), Field::Magnitude(|pbr| &mut pbr.dispersion)),
    (key_in(CLEARCOAT, "clearcoatFactor"), Field::Fraction(|pbr| &mut pbr.clearcoat)),
    (key_in(CLEARCOAT, "clearcoatRoughnessFactor"), Field::Fraction(|pbr| &mut pbr.clearcoat_roughness)),
    (key_in(SHEEN, "sheenColorFactor"), Field::Color(|pbr| &mut pbr.sheen_color)),
    (key_in(SHEEN, "sheenRoughnessFactor"), Field::Fraction(|pbr| &mut pbr.sheen_roughness)),
    (key_in(IRIDESCENCE, "iridescenceFactor"), Field::Fraction(|pbr| &mut pbr.iridescence)),
    (key_in(IRIDESCENCE, "iridescenceIor"), Field::Magnitude(|pbr| &mut pbr.iridescence_ior)),
    (key_in(IRIDESCENCE, "iridescenceThicknessMinimum"), Field::Magnitude(|pbr| &mut pbr.iridescence_min_thickness)),
    (key_in(IRIDESCENCE, "iridescenceThicknessMaximum"), Field::Magnitude(|pbr| &mut pbr.iridescence_max_thickness)),
    (key_in(ANISOTROPY, "anisotropyStrength"), Field::Fraction(|pbr| &mut pbr.anisotropy)),
    (key_in(ANISOTROPY, "anisotropyRotation"), Field::Signed(|pbr| &mut pbr.anisotropy_rotation)),
];

/// The key of a map's `textureInfo`. Under specular-glossiness, the diffuse map is the base colour's.
pub(super) fn map_key(slot: TextureSlot, is_specular_glossiness: bool) -> Key {
    match slot {
        TextureSlot::BaseColor if is_specular_glossiness => key_in(SPECULAR_GLOSSINESS, "diffuseTexture"),
        TextureSlot::BaseColor => Key { owner: Owner::MetallicRoughness, name: "baseColorTexture" },
        TextureSlot::MetallicRoughness => Key { owner: Owner::MetallicRoughness, name: "metallicRoughnessTexture" },
        TextureSlot::Normal => Key { owner: Owner::Material, name: "normalTexture" },
        TextureSlot::Occlusion => Key { owner: Owner::Material, name: "occlusionTexture" },
        TextureSlot::Emissive => Key { owner: Owner::Material, name: "emissiveTexture" },
        TextureSlot::Specular => key_in(SPECULAR, "specularTexture"),
        TextureSlot::SpecularColor => key_in(SPECULAR, "specularColorTexture"),
        TextureSlot::Transmission => key_in(TRANSMISSION, "transmissionTexture"),
        TextureSlot::Thickness => key_in(VOLUME, "thicknessTexture"),
        TextureSlot::Clearcoat => key_in(CLEARCOAT, "clearcoatTexture"),
        TextureSlot::ClearcoatRoughness => key_in(CLEARCOAT, "clearcoatRoughnessTexture"),
        TextureSlot::ClearcoatNormal => key_in(CLEARCOAT, "clearcoatNormalTexture"),
        TextureSlot::SheenColor => key_in(SHEEN, "sheenColorTexture"),
        TextureSlot::SheenRoughness => key_in(SHEEN, "sheenRoughnessTexture"),
        TextureSlot::Iridescence => key_in(IRIDESCENCE, "iridescenceTexture"),
        TextureSlot::IridescenceThickness => key_in(IRIDESCENCE, "iridescenceThicknessTexture"),
        TextureSlot::Anisotropy => key_in(ANISOTROPY, "anisotropyTexture"),
        TextureSlot::SpecularGlossiness => key_in(SPECULAR_GLOSSINESS, "specularGlossinessTexture"),
    }
}

/// A number that glTF keeps in a map's `textureInfo`, and the scene in [`Pbr`].
pub(super) struct MapFactor {
    pub name: &'static str,
    pub field: fn(&mut Pbr) -> &mut f32,
}

pub(super) fn map_factor(slot: TextureSlot) -> Option<MapFactor> {
    match slot {
        TextureSlot::Normal => Some(MapFactor { name: "scale", field: |pbr| &mut pbr.normal_scale }),
        TextureSlot::Occlusion => Some(MapFactor { name: "strength", field: |pbr| &mut pbr.occlusion_strength }),
        TextureSlot::ClearcoatNormal => Some(MapFactor { name: "scale", field: |pbr| &mut pbr.clearcoat_normal_scale }),
        _ => None,
    }
}
