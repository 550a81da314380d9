//! The library's materials and textures, and conversions between them and the scene's.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Vec3, Vec4};

use super::cry;
use crate::color::srgb::from_rgba;
use crate::extension::{Extension, Extensions};
use crate::graph::scene::Scene;
use crate::material::image::Image;
use crate::material::slot::PerSlot;
use crate::material::surface::Material as SceneMaterial;
use crate::material::texture::TextureMap;

/// Whether `scene` was read from an N3D file, and still has that file's shapes and materials.
pub fn has_n3d_materials(scene: &Scene) -> bool {
    scene.materials.first().is_some_and(|material| material.extensions.contains::<Material>())
}

/// What a face is drawn with.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Material {
    /// A CRY colour. The renderers that show no textures use it for every face.
    pub color: u16,
    /// The texture, which is shared so that tables of materials are cheap to copy.
    pub texture: Option<Arc<Texture>>,
}

impl Material {
    /// A material of one CRY colour.
    pub fn new(color: u16) -> Self {
        Self { color, texture: None }
    }

    /// This material with a texture, which may be one that other materials share.
    #[must_use]
    pub fn textured(self, texture: impl Into<Arc<Texture>>) -> Self {
        Self { texture: Some(texture.into()), ..self }
    }

    /// One for each of the scene's materials: the N3D file's own, or else the nearest to it.
    #[doc(hidden)]
    pub fn all_of(scene: &Scene) -> Vec<Self> {
        let mut converted = HashMap::new();
        let mut table = Vec::with_capacity(scene.materials.len());
        for material in &scene.materials {
            let entry: &Self = match material.extensions.get() {
                Some(native) => native,
                None => converted.entry(material.image_key()).or_insert_with(|| Self::nearest(scene, material)),
            };
            table.push(entry.clone());
        }
        table
    }

    fn nearest(scene: &Scene, material: &SceneMaterial) -> Self {
        let image = material.image(scene);
        let texture = material.base_color_map().is_some().then(|| Arc::new(Texture::encode(&image)));
        Self { color: cry::encode(image.mean_color()), texture }
    }

    /// The nearest scene material, which keeps this one as an extension. `image` indexes its decoded texture.
    #[doc(hidden)]
    pub fn for_scene(&self, image: Option<usize>) -> SceneMaterial {
        SceneMaterial {
            base_color: if image.is_some() { Vec4::ONE } else { from_rgba(cry::decode(self.color)) },
            maps: PerSlot::base_color(image.map(TextureMap::new)),
            specular: Vec3::ZERO,
            double_sided: false,
            extensions: Extensions::of(self.clone()),
            ..SceneMaterial::default()
        }
    }
}

impl Extension for Material {
    fn survives_repaint(&self) -> bool {
        false
    }
}

/// An image of plain (not relative) CRY pixels.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Texture {
    width: u32,
    pixels: Vec<u16>,
}

impl Texture {
    /// Wraps `pixels`, unless they are not one or more whole rows of `width`.
    pub fn new(width: u32, pixels: Vec<u16>) -> Option<Self> {
        let is_whole_rows = !pixels.is_empty() && pixels.len().is_multiple_of(width as usize);
        is_whole_rows.then_some(Self { width, pixels })
    }

    /// Its width and height.
    pub fn size(&self) -> [u32; 2] {
        [self.width, self.pixels.len() as u32 / self.width]
    }

    /// Its pixels row by row, top row first.
    pub fn pixels(&self) -> &[u16] {
        &self.pixels
    }

    /// Its pixels, to write. [`Arc::make_mut`] reaches those of a [`Material`]'s texture.
    pub fn pixels_mut(&mut self) -> &mut [u16] {
        &mut self.pixels
    }

    /// The nearest texture to `image`, whose alpha is dropped.
    #[doc(hidden)]
    pub fn encode(image: &Image) -> Self {
        Self { width: image.width(), pixels: image.colors().map(cry::encode).collect() }
    }

    /// The opaque image that it shows.
    #[doc(hidden)]
    pub fn decode(&self) -> Image {
        let [width, height] = self.size();
        Image::from_fn(width, height, |x, y| cry::decode(self.pixels[(y * width + x) as usize]))
    }
}
