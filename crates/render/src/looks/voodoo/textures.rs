//! A library's images as the board holds them: 16 bits a texel, and at most 256 texels a side.

use std::sync::Arc;

use rastrum_pool::ThreadPool;
use rastrum_scene::{Image, TextureSlot};
use rastrum_texels::File;
use rastrum_voodoo::pipeline::Texture;

use crate::prepare::materials::MaterialLibrary;

/// The forms in which materials use one image.
pub(super) struct BoardImage {
    pub base_color: Option<Arc<Texture>>,
    /// Its red channel as grey: an occlusion map serves as a light map.
    pub light_map: Option<Arc<Texture>>,
}

/// One for each image of `library`.
pub(super) fn board_images<'a>(library: &'a MaterialLibrary, pool: &ThreadPool) -> &'a [BoardImage] {
    struct Use<'a> {
        image: &'a Image,
        as_base_color: bool,
        as_light_map: bool,
    }

    library.cache.get_or_init(|| {
        let source = library.simplified();
        let unused = source.images.iter().map(|image| Use { image, as_base_color: false, as_light_map: false });
        let mut uses: Vec<_> = unused.collect();
        for material in &source.materials {
            if let Some(map) = material.map(TextureSlot::BaseColor) {
                uses[map.image].as_base_color = true;
            }
            if let Some(map) = material.map(TextureSlot::Occlusion) {
                uses[map.image].as_light_map = true;
            }
        }
        pool.map(&uses, |usage| BoardImage {
            base_color: usage.as_base_color.then(|| download(usage.image.clone())),
            light_map: usage.as_light_map.then(|| download(red_as_grey(usage.image))),
        })
    }) as &Vec<_>
}

fn red_as_grey(image: &Image) -> Image {
    Image::from_fn(image.width(), image.height(), |x, y| {
        let [red, ..] = image.pixel(x, y);
        [red, red, red, u8::MAX]
    })
}

/// Each mipmap is shrunk from the one before it.
fn download(mut image: Image) -> Arc<Texture> {
    let file = File::from_picture(image.width(), image.height(), |width, height| {
        image = image.resized(width, height);
        image.pixels().to_vec()
    });
    Arc::new(Texture::of(&file))
}
