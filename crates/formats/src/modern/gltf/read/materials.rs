//! Reading glTF's materials and images. Its colour factors are linear, and the scene's are sRGB.

use std::collections::{BTreeMap, BTreeSet};

use glam::{Affine2, Vec2, Vec3, Vec4};
use rastrum_scene::{AlphaMode, MagFilter, Material, Pbr, PerSlot, Scene, TextureMap, TextureSlot, linear_to_srgb};

use super::data::Data;
use crate::base::error::Error;
use crate::base::warnings::Warnings;
use crate::model::gallery::{Gallery, TextureFile};
use crate::modern::gltf::constants::{sampler, wrap_from_code};
use crate::modern::gltf::{maps, schema};

/// Transmission is drawn as alpha blending. Perfectly clear glass loses this much of its alpha, so that it still shows.
const GLASS_TRANSPARENCY: f32 = 0.75;

/// Gives `scene` the document's materials, then glTF's default one, and the images that they use.
pub(super) fn read(data: &Data, scene: &mut Scene, warnings: &mut Warnings) -> Result<(), Error> {
    for source in data.document.materials.iter().chain([&schema::Material::default()]) {
        scene.materials.push(material(data, source)?);
    }
    load_images(data, scene, warnings)
}

/// Decodes the images that the materials' maps name by the document's numbers, and renumbers the maps. A map whose
/// image cannot be read is dropped.
fn load_images(data: &Data, scene: &mut Scene, warnings: &mut Warnings) -> Result<(), Error> {
    let used_maps = scene.materials.iter().flat_map(|material| material.maps.values().flatten());
    let numbers: BTreeSet<usize> = used_maps.map(|map| map.image).collect();
    let files: Vec<_> = numbers.iter().map(|&number| fetch_image(data, number)).collect::<Result<_, _>>()?;

    let mut indices = BTreeMap::new();
    for (number, image) in numbers.into_iter().zip(Gallery::new(data.source, warnings).decode_all(files)) {
        if let Some(image) = image {
            indices.insert(number, scene.images.len());
            scene.images.push(image.into());
        }
    }
    for slot in scene.materials.iter_mut().flat_map(|material| material.maps.values_mut()) {
        *slot = slot.and_then(|map| Some(TextureMap { image: *indices.get(&map.image)?, ..map }));
    }
    Ok(())
}

fn fetch_image(data: &Data, number: usize) -> Result<TextureFile, Error> {
    let image = data.item(&data.document.images, number, "image")?;
    let bytes = match image.buffer_view {
        Some(view) => data.view(view).map(|view| view.bytes.to_vec()),
        None => data.fetch(image.uri.as_deref().unwrap_or_default()),
    };
    data.charge(bytes.as_ref().map_or(0, Vec::len))?;
    let name = match &image.uri {
        Some(uri) if !uri.starts_with("data:") => uri.clone(),
        _ => format!("image {number}"),
    };
    Ok(TextureFile { name, bytes })
}

/// The maps of the result have the document's numbers for their images.
fn material(data: &Data, source: &schema::Material) -> Result<Material, Error> {
    let extensions = &source.extensions;
    let (mut color, mut pbr) = factors(source);
    let transparency = extensions.transmission.transmission_factor.clamp(0.0, 1.0) * GLASS_TRANSPARENCY;
    color.w *= 1.0 - transparency;

    let mut texture_maps = PerSlot::default();
    for slot in TextureSlot::ALL {
        let row = maps::row(slot);
        let Some(info) = (row.info)(source) else { continue };
        texture_maps[slot] = texture_map(data, info)?;
        if let Some(factor) = row.factor
            && let Some(value) = (factor.value)(info)
        {
            *(factor.field)(&mut pbr) = value;
        }
    }

    let emissive = Vec3::from(source.emissive_factor) * extensions.emissive_strength.emissive_strength.unwrap_or(1.0);
    Ok(Material {
        name: source.name.clone(),
        base_color: linear_to_srgb(color.truncate()).extend(color.w),
        // For the looks that have only Blinn-Phong.
        specular: Vec3::splat(0.6 * (1.0 - pbr.roughness)),
        shininess: blinn_phong_exponent(pbr.roughness),
        pbr: Some(pbr),
        emissive: linear_to_srgb(emissive),
        maps: texture_maps,
        alpha_mode: match source.alpha_mode.as_str() {
            "MASK" => AlphaMode::Mask(source.alpha_cutoff.unwrap_or(0.5)),
            "BLEND" => AlphaMode::Blend,
            _ if transparency > 0.0 => AlphaMode::Blend,
            _ => AlphaMode::Opaque,
        },
        double_sided: source.double_sided,
        unlit: extensions.unlit.is_some(),
        ..Material::default()
    })
}

/// The linear base colour, and the metallic and roughness factors. Specular-glossiness is approximated as a dielectric
/// that is never very smooth.
fn factors(source: &schema::Material) -> (Vec4, Pbr) {
    let color;
    let metallic;
    let roughness;
    if let Some(model) = &source.extensions.specular_glossiness {
        color = model.diffuse_factor;
        metallic = 0.0;
        roughness = (1.0 - model.glossiness_factor.unwrap_or(0.5)).max(0.3);
    } else {
        let model = &source.pbr_metallic_roughness;
        color = model.base_color_factor;
        metallic = model.metallic_factor.unwrap_or(1.0);
        roughness = model.roughness_factor.unwrap_or(1.0);
    }
    let pbr = Pbr { metallic: metallic.clamp(0.0, 1.0), roughness: roughness.clamp(0.0, 1.0), ..Pbr::default() };
    (color.map_or(Vec4::ONE, Vec4::from), pbr)
}

/// The usual match between the two lobes, 2 / alpha^2 - 2, kept from the extremes of a pinpoint and a wash.
fn blinn_phong_exponent(roughness: f32) -> f32 {
    let roughness = roughness.max(0.25);
    let alpha = roughness * roughness;
    (2.0 / (alpha * alpha) - 2.0).max(4.0)
}

/// `None` for a texture that has no image.
fn texture_map(data: &Data, info: &schema::TextureInfo) -> Result<Option<TextureMap>, Error> {
    let texture = data.item(&data.document.textures, info.index, "texture")?;
    let state = match texture.sampler {
        Some(number) => data.item(&data.document.samplers, number, "sampler")?,
        None => &schema::Sampler::default(),
    };
    let Some(image) = texture.source else { return Ok(None) };
    let transform = &info.extensions.texture_transform;
    let scale = transform.scale.map_or(Vec2::ONE, Vec2::from);
    Ok(Some(TextureMap {
        image,
        wrap: [state.wrap_s, state.wrap_t].map(wrap_from_code),
        // glTF's rotation is anticlockwise in an image whose v runs down.
        transform: Affine2::from_scale_angle_translation(scale, -transform.rotation, transform.offset.into()),
        // A mesh has two sets of coordinates, and the second stands in for any later one.
        uv_set: transform.tex_coord.unwrap_or(info.tex_coord).min(1) as usize,
        mag_filter: if state.mag_filter == sampler::NEAREST { MagFilter::Nearest } else { MagFilter::Linear },
    }))
}
