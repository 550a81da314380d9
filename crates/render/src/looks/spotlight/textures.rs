//! Textures in 256 colours, which all images of a library share as they shared the VGA's one palette.

use std::sync::Arc;

use rastrum_pool::ThreadPool;
use rastrum_scene::{Image, Palette, PaletteMatcher};

use crate::prepare::materials::{MaterialLibrary, TextureSet, texture_of};

const COLORS: usize = 256;

struct PalettedTextures(TextureSet);

pub(super) fn paletted(library: &MaterialLibrary, pool: &ThreadPool) -> TextureSet {
    let textures = library.cache.get_or_init(|| {
        let images = &library.source().images;
        let palette = Palette::for_colors(images.iter().flat_map(|image| image.colors()), COLORS);
        let mut matcher = PaletteMatcher::new(&palette, COLORS);
        let mut quantized: Vec<Image> = images.iter().map(|image| Image::clone(image)).collect();
        for pixel in quantized.iter_mut().flat_map(Image::pixels_mut) {
            let [red, green, blue, _] = *pixel;
            let index = matcher.index([red, green, blue]);
            pixel[..3].copy_from_slice(&palette.0[usize::from(index)]);
        }
        PalettedTextures(pool.map(&quantized, texture_of).into())
    });
    Arc::clone(&textures.0)
}
