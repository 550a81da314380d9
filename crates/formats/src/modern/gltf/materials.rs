//! glTF's materials and images. Its factors are linear, and the scene's colours are not.

use std::collections::BTreeMap;

use glam::{Affine2, Vec2, Vec3, Vec4};
use rastrum_scene::{
    AlphaMode, Image, MagFilter, Material, Pbr, PerSlot, TextureMap, TextureSlot, Wrap, linear_to_srgb,
};

use super::data::Data;
use super::schema;
use crate::base::error::Error;
use crate::base::warnings::Warnings;
use crate::model::gallery::read_textures;

const NEAREST: u32 = 9728;
pub(super) const WRAPS: [(u32, Wrap); 3] = [(10_497, Wrap::Repeat), (33_071, Wrap::Clamp), (33_648, Wrap::Mirror)];

/// The document's materials, then the default one, with the images that they use.
pub(super) fn read(data: &Data, warnings: &mut Warnings) -> Result<(Vec<Material>, Vec<Image>), Error> {
    let plain = schema::Material::default();
    let mut materials = data
        .document
        .materials
        .iter()
        .chain([&plain])
        .map(|source| material(data, source))
        .collect::<Result<Vec<_>, _>>()?;

    let mut places: BTreeMap<_, Option<usize>> = maps(&mut materials).flatten().map(|map| (map.image, None)).collect();
    let mut files = Vec::new();
    for &index in places.keys() {
        let image = data.item(&data.document.images, index, "image")?;
        let bytes = match (&image.uri, image.buffer_view) {
            (_, Some(view)) => data.view(view).map(|(bytes, _)| bytes.to_vec()),
            (uri, None) => data.fetch(uri.as_deref().unwrap_or_default()),
        };
        data.spend(bytes.as_ref().map_or(0, Vec::len))?;
        files.push((
            image.uri.clone().filter(|uri| !uri.starts_with("data:")).unwrap_or(format!("image {index}")),
            bytes,
        ));
    }
    let mut images = Vec::new();
    for (place, image) in places.values_mut().zip(read_textures(data.source, files.into_iter(), &mut 0, warnings)) {
        *place = image.is_some().then_some(images.len());
        images.extend(image);
    }
    for slot in maps(&mut materials) {
        *slot = slot.and_then(|map| Some(TextureMap { image: places[&map.image]?, ..map }));
    }
    Ok((materials, images))
}

fn maps(materials: &mut [Material]) -> impl Iterator<Item = &mut Option<TextureMap>> {
    materials.iter_mut().flat_map(|material| material.maps.values_mut())
}

/// Its maps still have the document's numbers for their images.
fn material(data: &Data, source: &schema::Material) -> Result<Material, Error> {
    let (base, extensions) = (&source.base, &source.extensions);
    let (color, texture, metallic, roughness) = match &extensions.glossy {
        Some(glossy) => (
            glossy.diffuse_factor,
            &glossy.diffuse_texture,
            0.0,
            (1.0 - glossy.glossiness_factor.unwrap_or(0.5)).max(0.3),
        ),
        None => (
            base.base_color_factor,
            &base.base_color_texture,
            base.metallic_factor.unwrap_or(1.0),
            base.roughness_factor.unwrap_or(1.0),
        ),
    };
    let mut color = color.map_or(Vec4::ONE, Vec4::from);
    // Glass is drawn as a surface that is mostly transparent.
    let clearness = extensions.transmission.transmission_factor.clamp(0.0, 1.0) * 0.75;
    color.w *= 1.0 - clearness;
    let map = |map: &Option<schema::Map>| map.as_ref().map_or(Ok(None), |map| texture_map(data, map));
    let physical = Pbr {
        metallic: metallic.clamp(0.0, 1.0),
        roughness: roughness.clamp(0.0, 1.0),
        normal_scale: source.normal_texture.as_ref().and_then(|map| map.scale).unwrap_or(1.0),
        occlusion_strength: source.occlusion_texture.as_ref().and_then(|map| map.strength).unwrap_or(1.0),
    };
    let mut maps = PerSlot::default();
    maps[TextureSlot::MetallicRoughness] = map(&base.metallic_roughness_texture)?;
    maps[TextureSlot::Normal] = map(&source.normal_texture)?;
    maps[TextureSlot::Occlusion] = map(&source.occlusion_texture)?;
    maps[TextureSlot::Emissive] = map(&source.emissive_texture)?;
    maps[TextureSlot::BaseColor] = map(texture)?;
    let emissive =
        linear_to_srgb(Vec3::from(source.emissive_factor) * extensions.emission.emissive_strength.unwrap_or(1.0));
    Ok(Material {
        name: source.name.clone(),
        base_color: linear_to_srgb(color.truncate()).extend(color.w),
        maps,
        specular: Vec3::splat(0.6 * (1.0 - physical.roughness)),
        shininess: (2.0 / physical.roughness.max(0.25).powi(4) - 2.0).max(4.0),
        emissive,
        alpha_mode: match &*source.alpha_mode {
            "MASK" => AlphaMode::Mask(source.alpha_cutoff.unwrap_or(0.5)),
            mode if mode == "BLEND" || clearness > 0.0 => AlphaMode::Blend,
            _ => AlphaMode::Opaque,
        },
        double_sided: source.double_sided,
        unlit: extensions.unlit.is_some(),
        pbr: Some(physical),
        ..Material::default()
    })
}

fn texture_map(data: &Data, map: &schema::Map) -> Result<Option<TextureMap>, Error> {
    let (texture, moved) = (data.item(&data.document.textures, map.index, "texture")?, &map.extensions.transform);
    let sampler = texture.sampler.map(|index| data.item(&data.document.samplers, index, "sampler")).transpose()?;
    let wrap = |code| WRAPS.into_iter().find(|row| row.0 == code).map_or(Wrap::Repeat, |row| row.1);
    Ok(texture.source.map(|image| TextureMap {
        image,
        wrap: sampler.map_or([0; 2], |sampler| [sampler.wrap_s, sampler.wrap_t]).map(wrap),
        transform: Affine2::from_scale_angle_translation(
            moved.scale.map_or(Vec2::ONE, Vec2::from),
            -moved.rotation,
            moved.offset.into(),
        ),
        uv_set: usize::from(moved.tex_coord.unwrap_or(map.tex_coord) > 0),
        mag_filter: if sampler.is_some_and(|sampler| sampler.mag_filter == NEAREST) {
            MagFilter::Nearest
        } else {
            MagFilter::Linear
        },
    }))
}
