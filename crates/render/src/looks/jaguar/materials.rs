//! A library's materials in CRY colour.

use std::collections::HashMap;
use std::sync::Arc;

use rastrum_raster::texture::Texture;
use rastrum_scene::retro::jaguar::{self, Material, cry};

use crate::prepare::materials::MaterialLibrary;

/// The file's own CRY materials, or the nearest to its true-colour ones, index for index.
pub(super) fn cry_materials(library: &MaterialLibrary) -> &[Material] {
    library.cache.get_or_init::<Vec<Material>>(|| Material::all_of(library.without_emission()))
}

/// The texture of each of [`cry_materials`] for the rasteriser, with its texels [expanded](expand).
pub(super) fn expanded_textures(library: &MaterialLibrary) -> &[Option<Arc<Texture>>] {
    struct ExpandedTextures(Vec<Option<Arc<Texture>>>);

    let textures = library.cache.get_or_init(|| {
        let mut by_address = HashMap::new();
        let shared = |material: &Material| {
            let texture = material.texture.as_ref()?;
            Some(Arc::clone(by_address.entry(Arc::as_ptr(texture)).or_insert_with(|| expand_texture(texture))))
        };
        ExpandedTextures(cry_materials(library).iter().map(shared).collect())
    });
    &textures.0
}

/// A CRY pixel as four bytes: the red, green and blue of its chroma, and its intensity in place of alpha.
pub(super) fn expand(pixel: u16) -> [u8; 4] {
    let [chroma, intensity] = pixel.to_be_bytes();
    let [red, green, blue] = cry::chroma(chroma);
    [red, green, blue, intensity]
}

fn expand_texture(texture: &jaguar::Texture) -> Arc<Texture> {
    let [width, _] = texture.size();
    let texels: Vec<_> = texture.pixels().iter().copied().map(expand).collect();
    Arc::new(Texture::new(width as usize, &texels))
}
