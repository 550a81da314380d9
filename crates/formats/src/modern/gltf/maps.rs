//! Where a glTF material keeps each of its texture maps: a row for each [`TextureSlot`].
//!
//! The reader and the writer both loop over the slots and follow these rows, so neither names a map.

use rastrum_scene::{Pbr, TextureSlot};

use super::schema::{Material, TextureInfo};

pub(super) struct MapRow {
    /// The keys that lead from a material's JSON to the map's `textureInfo`.
    pub keys: &'static [&'static str],
    /// Finds that `textureInfo` in a parsed material.
    pub info: fn(&Material) -> Option<&TextureInfo>,
    pub factor: Option<MapFactor>,
}

/// A number that glTF keeps in a map's `textureInfo`, and the scene in [`Pbr`].
pub(super) struct MapFactor {
    /// Its key in the JSON.
    pub key: &'static str,
    /// Finds it in a parsed `textureInfo`.
    pub value: fn(&TextureInfo) -> Option<f32>,
    pub field: fn(&mut Pbr) -> &mut f32,
}

pub(super) fn row(slot: TextureSlot) -> MapRow {
    match slot {
        TextureSlot::BaseColor => MapRow {
            keys: &["pbrMetallicRoughness", "baseColorTexture"],
            info: |material| match &material.extensions.specular_glossiness {
                Some(specular_glossiness) => specular_glossiness.diffuse_texture.as_ref(),
                None => material.pbr_metallic_roughness.base_color_texture.as_ref(),
            },
            factor: None,
        },
        TextureSlot::MetallicRoughness => MapRow {
            keys: &["pbrMetallicRoughness", "metallicRoughnessTexture"],
            info: |material| material.pbr_metallic_roughness.metallic_roughness_texture.as_ref(),
            factor: None,
        },
        TextureSlot::Normal => MapRow {
            keys: &["normalTexture"],
            info: |material| material.normal_texture.as_ref(),
            factor: Some(MapFactor { key: "scale", value: |info| info.scale, field: |pbr| &mut pbr.normal_scale }),
        },
        TextureSlot::Occlusion => MapRow {
            keys: &["occlusionTexture"],
            info: |material| material.occlusion_texture.as_ref(),
            factor: Some(MapFactor {
                key: "strength",
                value: |info| info.strength,
                field: |pbr| &mut pbr.occlusion_strength,
            }),
        },
        TextureSlot::Emissive => {
            MapRow { keys: &["emissiveTexture"], info: |material| material.emissive_texture.as_ref(), factor: None }
        }
    }
}
