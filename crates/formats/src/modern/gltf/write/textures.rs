//! Writing textures. An image keeps the bytes of its file if glTF can hold them, and otherwise becomes a PNG.

use std::collections::HashMap;
use std::io;

use glam::Affine2;
use rastrum_scene::{Encoding, MagFilter, Scene, TextureMap};
use serde_json::{Value, json};

use super::document::Document;
use crate::modern::gltf::constants::{extension, min_filter_code, sampler, wrap_code};
use crate::picture::png;

/// Adds each image, sampler and texture once, however many maps use it.
pub(super) struct TextureWriter<'a> {
    scene: &'a Scene,
    /// The document's index for each of the scene's images that has been written.
    images: HashMap<usize, usize>,
    /// The document's index for each sampler and texture, by the key of its array and its JSON.
    known: HashMap<(&'static str, String), usize>,
}

impl<'a> TextureWriter<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        Self { scene, images: HashMap::new(), known: HashMap::new() }
    }

    /// Adds what `map` needs, and returns the `textureInfo` that refers to it.
    pub fn texture_info(
        &mut self,
        document: &mut Document,
        map: TextureMap,
        is_transform_baked: bool,
    ) -> io::Result<Value> {
        let mut info = json!({"index": self.add_texture(document, map)?, "texCoord": map.uv_set});
        if !is_transform_baked && map.transform != Affine2::IDENTITY {
            let (scale, angle, offset) = map.transform.to_scale_angle_translation();
            let transform = json!({"offset": offset.to_array(), "rotation": -angle, "scale": scale.to_array()});
            info["extensions"] = document.extension(extension::TEXTURE_TRANSFORM, transform);
        }
        Ok(info)
    }

    fn add_texture(&mut self, document: &mut Document, map: TextureMap) -> io::Result<usize> {
        let [wrap_s, wrap_t] = map.wrap.map(wrap_code);
        let sampler = json!({
            "wrapS": wrap_s,
            "wrapT": wrap_t,
            "magFilter": (map.mag_filter == MagFilter::Nearest).then_some(sampler::NEAREST),
            "minFilter": map.min_filter.and_then(min_filter_code),
        });
        let mut texture = json!({"sampler": self.add_once(document, "samplers", sampler)});

        let image = self.add_image(document, map.image)?;
        match self.scene.images[map.image].file().and_then(|file| extension_for(file.encoding)) {
            Some(name) => {
                document.require_extension(name);
                texture["extensions"] = json!({name: {"source": image}});
            }
            None => texture["source"] = image.into(),
        }
        Ok(self.add_once(document, "textures", texture))
    }

    fn add_once(&mut self, document: &mut Document, array: &'static str, item: Value) -> usize {
        *self.known.entry((array, item.to_string())).or_insert_with(|| document.add(array, item))
    }

    /// Returns the document's index for the scene's image.
    fn add_image(&mut self, document: &mut Document, index: usize) -> io::Result<usize> {
        if let Some(&known) = self.images.get(&index) {
            return Ok(known);
        }
        let image = &self.scene.images[index];
        let (view, encoding) = match image.file() {
            Some(file) => (document.add_view(&file.bytes, None), file.encoding),
            None => (document.add_view(&png::encode(image, 1)?, None), Encoding::Png),
        };
        let added = document.add("images", json!({"bufferView": view, "mimeType": media_type(encoding)}));
        self.images.insert(index, added);
        Ok(added)
    }
}

fn media_type(encoding: Encoding) -> &'static str {
    match encoding {
        Encoding::Png => "image/png",
        Encoding::Jpeg => "image/jpeg",
        Encoding::WebP => "image/webp",
        Encoding::BasisKtx2 => "image/ktx2",
    }
}

/// The extension through which a texture names an image in `encoding`, if it needs one.
fn extension_for(encoding: Encoding) -> Option<&'static str> {
    match encoding {
        Encoding::Png | Encoding::Jpeg => None,
        Encoding::WebP => Some(extension::TEXTURE_WEBP),
        Encoding::BasisKtx2 => Some(extension::TEXTURE_BASISU),
    }
}
