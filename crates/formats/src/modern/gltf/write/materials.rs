//! Writing materials, with their textures as PNGs in the buffer. A Blinn-Phong material becomes a dielectric.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::io;

use glam::{Affine2, Vec3, Vec4};
use rastrum_scene::{AlphaMode, MagFilter, Material, Pbr, Scene, TextureMap, TextureSlot, srgb_to_linear};
use serde_json::{Value, json};

use super::document::Document;
use crate::modern::gltf::constants::{extension, sampler, wrap_code};
use crate::modern::gltf::maps;
use crate::picture::png;

/// Adds every material, under the index that it has in the scene.
pub(super) fn add_all(document: &mut Document, scene: &Scene) -> io::Result<()> {
    let mut writer = Writer { document, scene, image_indices: HashMap::new() };
    for material in &scene.materials {
        writer.add_material(material)?;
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

/// The inverse of the usual match between the two lobes: exponent = 2 / alpha^2 - 2, where alpha is roughness squared.
fn roughness_of_blinn_phong(material: &Material) -> f32 {
    if material.specular == Vec3::ZERO {
        return 1.0;
    }
    libm::powf(2.0 / (material.shininess.max(0.0) + 2.0), 0.25)
}

struct Writer<'a> {
    document: &'a mut Document,
    scene: &'a Scene,
    /// The document's index for each of the scene's images that has been written.
    image_indices: HashMap<usize, usize>,
}

impl Writer<'_> {
    fn add_material(&mut self, material: &Material) -> io::Result<()> {
        let mut pbr =
            material.pbr.unwrap_or_else(|| Pbr { roughness: roughness_of_blinn_phong(material), ..Pbr::default() });
        let mut object = json!({
            "name": material.name,
            "pbrMetallicRoughness": {
                "baseColorFactor": linear_rgba(material.base_color),
                "metallicFactor": pbr.metallic,
                "roughnessFactor": pbr.roughness,
            },
            "emissiveFactor": linear_rgb(material.emissive).to_array(),
            "doubleSided": material.double_sided,
        });
        if material.unlit {
            object["extensions"] = self.document.extension(extension::UNLIT, json!({}));
        }
        match material.alpha_mode {
            AlphaMode::Opaque => {}
            AlphaMode::Mask(cutoff) => {
                object["alphaMode"] = "MASK".into();
                object["alphaCutoff"] = cutoff.max(0.0).into();
            }
            AlphaMode::Blend => object["alphaMode"] = "BLEND".into(),
        }

        for slot in TextureSlot::ALL {
            let Some(map) = material.map(slot) else { continue };
            let row = maps::row(slot);
            let mut info = self.add_texture(map, baked_transform(material).is_some())?;
            if let Some(factor) = row.factor {
                info[factor.key] = (*(factor.field)(&mut pbr)).into();
            }
            *row.keys.iter().fold(&mut object, |parent, &key| &mut parent[key]) = info;
        }
        self.document.add("materials", object);
        Ok(())
    }

    /// Adds a texture with a sampler of its own, and returns the `textureInfo` that refers to it.
    fn add_texture(&mut self, map: TextureMap, is_transform_baked: bool) -> io::Result<Value> {
        let image = self.add_image(map.image)?;
        let [wrap_s, wrap_t] = map.wrap.map(wrap_code);
        let mag_filter = (map.mag_filter == MagFilter::Nearest).then_some(sampler::NEAREST);
        let sampler = self.document.add("samplers", json!({"wrapS": wrap_s, "wrapT": wrap_t, "magFilter": mag_filter}));
        let texture = self.document.add("textures", json!({"source": image, "sampler": sampler}));

        let mut info = json!({"index": texture, "texCoord": map.uv_set});
        if !is_transform_baked && map.transform != Affine2::IDENTITY {
            let (scale, angle, offset) = map.transform.to_scale_angle_translation();
            let transform = json!({"offset": offset.to_array(), "rotation": -angle, "scale": scale.to_array()});
            info["extensions"] = self.document.extension(extension::TEXTURE_TRANSFORM, transform);
        }
        Ok(info)
    }

    /// Returns the document's index for the scene's `image`, which is encoded on its first use.
    fn add_image(&mut self, image: usize) -> io::Result<usize> {
        Ok(match self.image_indices.entry(image) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                let view = self.document.add_view(&png::encode(&self.scene.images[image])?, None);
                *new.insert(self.document.add("images", json!({"bufferView": view, "mimeType": "image/png"})))
            }
        })
    }
}
