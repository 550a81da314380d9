//! Writing materials. A Blinn-Phong material becomes a dielectric.

use std::io;

use glam::{Affine2, Vec3, Vec4};
use rastrum_scene::{AlphaMode, Material, Pbr, Scene, TextureSlot, srgb_to_linear};
use serde_json::{Value, json};

use super::document::Document;
use super::textures::TextureWriter;
use crate::modern::gltf::constants::extension::{SPECULAR_GLOSSINESS, UNLIT};
use crate::modern::gltf::material_keys::{EXTENSION_FACTORS, Field, Key, Owner, map_factor, map_key};

/// Adds every material, under the index that it has in the scene.
pub(super) fn add_all(document: &mut Document, scene: &Scene) -> io::Result<()> {
    let mut textures = TextureWriter::new(scene);
    for material in &scene.materials {
        let mut writer = MaterialWriter { document, json: json!({}) };
        let pbr = material.pbr.unwrap_or_else(|| Pbr { roughness: material.roughness(), ..Pbr::PLAIN });
        writer.set_core(material, &pbr);
        writer.set_extension_factors(pbr);
        writer.set_maps(material, pbr, &mut textures)?;
        let json = writer.json;
        document.add("materials", json);
    }
    Ok(())
}

/// The texture transform that is to be applied to the mesh's coordinates instead of being written.
///
/// Baking needs no glTF extension and can hold a shear, but serves only one map, so PBR materials get `None`.
pub(super) fn baked_transform(material: &Material) -> Option<Affine2> {
    material.pbr.is_none().then(|| material.base_color_map().map_or(Affine2::IDENTITY, |map| map.transform))
}

/// An sRGB colour with alpha as glTF's linear factor, from 0 to 1.
pub(super) fn linear_rgba(color: Vec4) -> [f32; 4] {
    linear_rgb(color.truncate()).extend(color.w.clamp(0.0, 1.0)).to_array()
}

fn linear_rgb(color: Vec3) -> Vec3 {
    srgb_to_linear(color).max(Vec3::ZERO).min(Vec3::ONE)
}

struct MaterialWriter<'a> {
    document: &'a mut Document,
    json: Value,
}

impl MaterialWriter<'_> {
    fn set_core(&mut self, material: &Material, pbr: &Pbr) {
        let color = linear_rgba(material.base_color);
        self.json = json!({
            "name": material.name,
            "pbrMetallicRoughness": {
                "baseColorFactor": color,
                "metallicFactor": pbr.metallic,
                "roughnessFactor": pbr.roughness,
            },
            "emissiveFactor": linear_rgb(material.emissive).to_array(),
            "doubleSided": material.double_sided,
        });
        match material.alpha_mode {
            AlphaMode::Opaque => {}
            AlphaMode::Mask(cutoff) => {
                self.json["alphaMode"] = "MASK".into();
                self.json["alphaCutoff"] = cutoff.max(0.0).into();
            }
            AlphaMode::Blend => self.json["alphaMode"] = "BLEND".into(),
        }
        if material.unlit {
            *self.object(Owner::Extension(UNLIT)) = json!({});
        }
        if let Some(workflow) = pbr.specular_glossiness {
            *self.object(Owner::Extension(SPECULAR_GLOSSINESS)) = json!({
                "diffuseFactor": color,
                "specularFactor": workflow.specular.to_array(),
                "glossinessFactor": workflow.glossiness,
            });
        }
    }

    /// Writes the factors that differ from their defaults.
    fn set_extension_factors(&mut self, pbr: Pbr) {
        for &(key, field) in EXTENSION_FACTORS {
            let value = factor_of(pbr, field);
            if value != factor_of(Pbr::PLAIN, field) {
                self.set(key, value);
            }
        }
    }

    fn set_maps(&mut self, material: &Material, mut pbr: Pbr, textures: &mut TextureWriter) -> io::Result<()> {
        for slot in TextureSlot::ALL {
            let Some(map) = material.map(slot) else { continue };
            let mut info = textures.texture_info(self.document, map, baked_transform(material).is_some())?;
            if let Some(factor) = map_factor(slot) {
                info[factor.name] = (*(factor.field)(&mut pbr)).into();
            }
            if pbr.specular_glossiness.is_some() {
                self.set(map_key(slot, true), info.clone());
            }
            // Under specular-glossiness, this is the fallback for viewers that lack the extension.
            self.set(map_key(slot, false), info);
        }
        Ok(())
    }

    fn set(&mut self, key: Key, value: Value) {
        self.object(key.owner)[key.name] = value;
    }

    /// The JSON of `owner`, which is added if it is not there. An extension is recorded as used.
    fn object(&mut self, owner: Owner) -> &mut Value {
        match owner {
            Owner::Material => &mut self.json,
            Owner::MetallicRoughness => &mut self.json["pbrMetallicRoughness"],
            Owner::Extension(name) => {
                self.document.use_extension(name);
                &mut self.json["extensions"][name]
            }
        }
    }
}

fn factor_of(mut pbr: Pbr, field: Field) -> Value {
    match field {
        Field::Fraction(number) | Field::Magnitude(number) | Field::Signed(number) => (*number(&mut pbr)).into(),
        Field::Color(color) => json!(color(&mut pbr).to_array()),
    }
}
