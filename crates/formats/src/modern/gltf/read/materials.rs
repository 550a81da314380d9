//! Reading glTF's materials. Its base and emissive colours are linear, and the scene's are sRGB.

use glam::{Vec3, Vec4};
use rastrum_scene::{AlphaMode, Material, Pbr, PerSlot, Scene, SpecularGlossiness, TextureSlot, linear_to_srgb};
use serde::Deserialize;
use serde_json::Value;

use super::data::Data;
use super::textures::{load_images, texture_map};
use crate::base::error::Error;
use crate::base::warnings::Warnings;
use crate::modern::gltf::constants::extension::{SPECULAR_GLOSSINESS, UNLIT};
use crate::modern::gltf::material_keys::{EXTENSION_FACTORS, Field, Key, Owner, map_factor, map_key};

/// Gives `scene` the document's materials, then glTF's default one, and the images that they use.
pub(super) fn read(data: &Data, scene: &mut Scene, warnings: &mut Warnings) -> Result<(), Error> {
    for (number, json) in data.document.materials.iter().chain([&Value::Null]).enumerate() {
        scene.materials.push(MaterialReader { data, number, json }.material()?);
    }
    load_images(data, scene, warnings)
}

struct MaterialReader<'a> {
    data: &'a Data<'a>,
    number: usize,
    json: &'a Value,
}

impl<'a> MaterialReader<'a> {
    /// The maps of the result have the document's numbers of textures in place of images.
    fn material(&self) -> Result<Material, Error> {
        let mut pbr = self.factors()?;
        let is_specular_glossiness = pbr.specular_glossiness.is_some();
        let mut maps = PerSlot::default();
        for slot in TextureSlot::ALL {
            let key = map_key(slot, is_specular_glossiness);
            let Some(info) = self.get(key.owner, key.name)? else { continue };
            maps[slot] = Some(texture_map(self.data, &info)?);
            if let Some(factor) = map_factor(slot)
                && let Some(value) = self.parse(&self.object(key.owner)[key.name][factor.name], factor.name)?
            {
                *(factor.field)(&mut pbr) = value;
            }
        }
        if is_specular_glossiness {
            // It belongs to the fallback for viewers that lack the extension.
            maps[TextureSlot::MetallicRoughness] = None;
        }

        let color = if is_specular_glossiness {
            self.get(Owner::Extension(SPECULAR_GLOSSINESS), "diffuseFactor")?
        } else {
            self.get(Owner::MetallicRoughness, "baseColorFactor")?
        };
        let color = color.map_or(Vec4::ONE, Vec4::from_array);
        let emissive = self.get(Owner::Material, "emissiveFactor")?.map_or(Vec3::ZERO, Vec3::from_array);
        Ok(Material {
            name: self.get(Owner::Material, "name")?.unwrap_or_default(),
            base_color: linear_to_srgb(color.truncate()).extend(color.w),
            emissive: linear_to_srgb(emissive),
            maps,
            alpha_mode: self.alpha_mode()?,
            double_sided: self.get(Owner::Material, "doubleSided")?.unwrap_or(false),
            unlit: self.has_extension(UNLIT),
            ..Material::physical(pbr)
        })
    }

    fn factors(&self) -> Result<Pbr, Error> {
        let mut pbr = Pbr::PLAIN;
        if self.has_extension(SPECULAR_GLOSSINESS) {
            let owner = Owner::Extension(SPECULAR_GLOSSINESS);
            let specular = self.get(owner, "specularFactor")?.map_or(Vec3::ONE, Vec3::from_array);
            let glossiness = self.fraction_or_one(owner, "glossinessFactor")?;
            pbr.specular_glossiness = Some(SpecularGlossiness { specular, glossiness });
            pbr.roughness = 1.0 - glossiness;
        } else {
            pbr.metallic = self.fraction_or_one(Owner::MetallicRoughness, "metallicFactor")?;
            pbr.roughness = self.fraction_or_one(Owner::MetallicRoughness, "roughnessFactor")?;
        }
        for &(key, field) in EXTENSION_FACTORS {
            self.read_factor(key, field, &mut pbr)?;
        }
        Ok(pbr)
    }

    fn read_factor(&self, Key { owner, name }: Key, field: Field, pbr: &mut Pbr) -> Result<(), Error> {
        let (factor, min, max) = match field {
            Field::Fraction(factor) => (factor(pbr), 0.0, 1.0),
            Field::Magnitude(factor) => (factor(pbr), 0.0, f32::MAX),
            Field::Signed(factor) => (factor(pbr), f32::MIN, f32::MAX),
            Field::Color(color) => {
                if let Some(value) = self.get(owner, name)? {
                    *color(pbr) = Vec3::from_array(value).clamp(Vec3::ZERO, Vec3::MAX);
                }
                return Ok(());
            }
        };
        if let Some(value) = self.get::<f32>(owner, name)? {
            *factor = value.clamp(min, max);
        }
        Ok(())
    }

    fn alpha_mode(&self) -> Result<AlphaMode, Error> {
        Ok(match self.get(Owner::Material, "alphaMode")? {
            Some("MASK") => AlphaMode::Mask(self.get(Owner::Material, "alphaCutoff")?.unwrap_or(0.5)),
            Some("BLEND") => AlphaMode::Blend,
            _ => AlphaMode::Opaque,
        })
    }

    fn has_extension(&self, name: &'static str) -> bool {
        !self.object(Owner::Extension(name)).is_null()
    }

    fn fraction_or_one(&self, owner: Owner, name: &str) -> Result<f32, Error> {
        Ok(self.get(owner, name)?.map_or(1.0, |value: f32| value.clamp(0.0, 1.0)))
    }

    /// Null if the material lacks it.
    fn object(&self, owner: Owner) -> &'a Value {
        match owner {
            Owner::Material => self.json,
            Owner::MetallicRoughness => &self.json["pbrMetallicRoughness"],
            Owner::Extension(name) => &self.json["extensions"][name],
        }
    }

    fn get<T: Deserialize<'a>>(&self, owner: Owner, name: &str) -> Result<Option<T>, Error> {
        self.parse(&self.object(owner)[name], name)
    }

    /// `None` for null. An error calls the value `name`.
    fn parse<T: Deserialize<'a>>(&self, value: &'a Value, name: &str) -> Result<Option<T>, Error> {
        Option::deserialize(value)
            .map_err(|error| self.data.fault(format_args!("the {name} of material {} is wrong: {error}", self.number)))
    }
}
