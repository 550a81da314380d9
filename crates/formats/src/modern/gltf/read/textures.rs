//! Reading glTF's textures: their samplers, their transforms and their images.

use std::collections::{BTreeMap, BTreeSet};

use glam::{Affine2, Vec2};
use rastrum_scene::{Scene, TextureMap};

use super::data::Data;
use crate::base::error::Error;
use crate::base::warnings::Warnings;
use crate::model::gallery::{Gallery, TextureFile};
use crate::modern::gltf::constants::{mag_filter_from_code, min_filter_from_code, wrap_from_code};
use crate::modern::gltf::schema;

/// A map that names a later set of texture coordinates names this one, so that a writer need not make up millions.
const MAX_UV_SET: u32 = 31;

/// The map that `info` describes. Until [`load_images`], it has the number of its texture in place of an image.
pub(super) fn texture_map(data: &Data, info: &schema::TextureInfo) -> Result<TextureMap, Error> {
    let texture = data.item(&data.document.textures, info.index, "texture")?;
    let sampler = match texture.sampler {
        Some(number) => data.item(&data.document.samplers, number, "sampler")?,
        None => &schema::Sampler::default(),
    };
    let transform = &info.extensions.texture_transform;
    let scale = transform.scale.map_or(Vec2::ONE, Vec2::from);
    Ok(TextureMap {
        image: info.index,
        wrap: [sampler.wrap_s, sampler.wrap_t].map(wrap_from_code),
        // glTF's rotation is anticlockwise in an image whose v runs down.
        transform: Affine2::from_scale_angle_translation(scale, -transform.rotation, transform.offset.into()),
        uv_set: transform.tex_coord.unwrap_or(info.tex_coord).min(MAX_UV_SET) as usize,
        mag_filter: mag_filter_from_code(sampler.mag_filter),
        min_filter: min_filter_from_code(sampler.min_filter),
    })
}

/// Decodes the images of the textures that the materials' maps name, and has the maps name those images. A map is
/// dropped if none of its texture's images can be read.
pub(super) fn load_images(data: &Data, scene: &mut Scene, warnings: &mut Warnings) -> Result<(), Error> {
    let used_maps = scene.materials.iter().flat_map(|material| material.maps.values().flatten());
    let textures: BTreeSet<usize> = used_maps.map(|map| map.image).collect();
    let sources = |texture: usize| image_numbers(&data.document.textures[texture]);
    for &texture in textures.iter().filter(|&&texture| sources(texture).next().is_none()) {
        warnings.add(data.source.name, &format!("texture {texture} has no image of a kind that can be read"));
    }

    // For each of the document's images that has been tried, its index in the scene if it could be read.
    let mut indices: BTreeMap<usize, Option<usize>> = BTreeMap::new();
    let mut gallery = Gallery::new(data.source, warnings);
    loop {
        let next_choices = textures.iter().filter_map(|&texture| {
            let choice = sources(texture).find(|number| indices.get(number) != Some(&None))?;
            (!indices.contains_key(&choice)).then_some(choice)
        });
        let numbers: BTreeSet<usize> = next_choices.collect();
        if numbers.is_empty() {
            break;
        }
        let files: Vec<_> = numbers.iter().map(|&number| fetch_image(data, number)).collect::<Result<_, _>>()?;
        for (number, image) in numbers.into_iter().zip(gallery.decode_all(files)) {
            indices.insert(number, image.is_some().then_some(scene.images.len()));
            scene.images.extend(image.map(Into::into));
        }
    }

    for slot in scene.materials.iter_mut().flat_map(|material| material.maps.values_mut()) {
        *slot = slot.and_then(|map| {
            let image = sources(map.image).find_map(|number| *indices.get(&number)?)?;
            Some(TextureMap { image, ..map })
        });
    }
    Ok(())
}

/// A texture's images, in the order in which they are tried. The plain one is the least lossy, and the quickest.
fn image_numbers(texture: &schema::Texture) -> impl Iterator<Item = usize> + use<> {
    let schema::TextureExtensions { webp, basisu, dds, avif } = &texture.extensions;
    [texture.source, webp.source, basisu.source, dds.source, avif.source].into_iter().flatten()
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
