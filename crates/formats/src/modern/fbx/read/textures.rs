//! From FBX's textures to the scene's maps.
//!
//! FBX has a file for each property, where the scene packs several properties into the channels of one image. So the
//! files are decoded first, each once and in parallel, and then packed as the materials ask.

use std::collections::HashMap;

use glam::{Affine2, Vec2};
use rastrum_scene::{AlphaMode, Asset, Image, TextureMap, Wrap};

use super::texture_files;
use crate::base::error::quoted;
use crate::base::warnings::Warnings;
use crate::model::gallery::Gallery;
use crate::model::opacity::{alpha_mode, grey_level};
use crate::model::source::Source;

/// The texture with a file that drives a material's property. Of layers, or of a shader's inputs, it is the first.
pub(super) fn texture_of(property: &ufbx::MaterialMap) -> Option<&ufbx::Texture> {
    let texture = property.texture.as_ref().filter(|_| property.texture_enabled)?;
    texture.file_textures.iter().map(|texture| &**texture).find(|texture| texture.has_file)
}

/// How a value is read from a texel.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Reading {
    /// Red, green, blue or alpha, counted from 0.
    Channel(usize),
    Grey,
    InverseGrey,
}

impl Reading {
    pub const ALPHA: Self = Self::Channel(3);

    fn of(self, texel: [u8; 4]) -> u8 {
        match self {
            Self::Channel(channel) => texel[channel],
            Self::Grey => grey_level(texel),
            Self::InverseGrey => u8::MAX - grey_level(texel),
        }
    }
}

/// Where each channel of a map comes from. One that has no source is full.
pub(super) type Packing<'a> = [Option<(&'a ufbx::Texture, Reading)>; 4];

/// A [`Packing`] with the index of each texture's file.
type PackingKey = [Option<(u32, Reading)>; 4];

/// The packing that leaves a texture as it is.
pub(super) fn whole(texture: Option<&ufbx::Texture>) -> Packing<'_> {
    std::array::from_fn(|channel| Some((texture?, Reading::Channel(channel))))
}

/// A file that has been decoded.
struct Decoded {
    image: Image,
    has_alpha: bool,
    is_normal_map: bool,
}

impl Decoded {
    fn new(image: Image) -> Self {
        let has_alpha = image.pixels().iter().fold(u8::MAX, |least, &[.., alpha]| least.min(alpha)) < u8::MAX;
        // Normals in tangent space average to about (128, 128, 255), where heights are grey.
        let [red, green, blue] = image.mean_color();
        let is_normal_map = blue.saturating_sub(red.max(green)) > 48;
        Self { image, has_alpha, is_normal_map }
    }
}

/// The decoded files of a model, and the images that have been made of them.
pub(super) struct Textures<'a> {
    source: &'a Source<'a>,
    warnings: &'a mut Warnings,
    /// By the document's index of the file.
    files: HashMap<u32, Decoded>,
    /// The texels of the files and of the packed images.
    texels: u64,
    /// The index in `images` of each packing, and what its alpha calls for.
    packed: HashMap<PackingKey, (usize, AlphaMode)>,
    pub images: Vec<Asset<Image>>,
}

impl<'a> Textures<'a> {
    /// Decodes the files of the `wanted` textures.
    pub fn decode(
        source: &'a Source<'a>,
        document: &ufbx::Scene,
        mut wanted: Vec<&ufbx::Texture>,
        warnings: &'a mut Warnings,
    ) -> Self {
        wanted.sort_by_key(|texture| texture.file_index);
        wanted.dedup_by_key(|texture| texture.file_index);
        let fetched = wanted.iter().map(|texture| texture_files::fetch(source, document, texture));
        let images = Gallery::new(source, warnings).decode_all(fetched);
        let mut files = HashMap::new();
        let mut texels = 0;
        for (texture, image) in wanted.iter().zip(images) {
            let Some(image) = image else { continue };
            texels += image.pixels().len() as u64;
            files.insert(texture.file_index, Decoded::new(image));
        }
        Self { source, warnings, files, texels, packed: HashMap::new(), images: Vec::new() }
    }

    pub fn warn(&mut self, cause: &str) {
        self.warnings.add(self.source.name, cause);
    }

    pub fn is_decoded(&self, texture: &ufbx::Texture) -> bool {
        self.files.contains_key(&texture.file_index)
    }

    pub fn has_alpha(&self, texture: &ufbx::Texture) -> bool {
        self.files.get(&texture.file_index).is_some_and(|file| file.has_alpha)
    }

    /// Whether a texture looks like normals rather than heights.
    pub fn is_normal_map(&self, texture: &ufbx::Texture) -> bool {
        self.files.get(&texture.file_index).is_some_and(|file| file.is_normal_map)
    }

    /// The map of a `packing` of decoded textures, and what its alpha calls for. The first texture places it, on the
    /// set among `uv_sets` that it names.
    pub fn map(&mut self, packing: Packing, uv_sets: &[&str]) -> Option<(TextureMap, AlphaMode)> {
        let &(first, _) = packing.iter().flatten().next()?;
        let key = packing.map(|source| source.map(|(texture, reading)| (texture.file_index, reading)));
        if !self.packed.contains_key(&key) {
            let image = self.pack(key)?;
            self.packed.insert(key, (self.images.len(), alpha_mode(&image)));
            self.images.push(Asset::new(image));
        }
        let (image, alpha_mode) = self.packed[&key];
        let wrap = |mode| if mode == ufbx::WrapMode::Clamp { Wrap::Clamp } else { Wrap::Repeat };
        let map = TextureMap {
            wrap: [wrap(first.wrap_u), wrap(first.wrap_v)],
            transform: self.uv_transform(first),
            uv_set: uv_sets.iter().position(|&name| first.uv_set == name).unwrap_or(0),
            ..TextureMap::new(image)
        };
        Some((map, alpha_mode))
    }

    /// An image as large as the largest of its sources; the others are enlarged by nearest-neighbour sampling.
    fn pack(&mut self, key: PackingKey) -> Option<Image> {
        let sources =
            key.map(|source| source.and_then(|(file, reading)| Some((&self.files.get(&file)?.image, reading))));
        let largest = sources.iter().flatten().map(|&(image, _)| image).max_by_key(|image| image.pixels().len())?;
        let first_file = key[0].map(|(file, _)| file);
        if key == std::array::from_fn(|channel| Some((first_file?, Reading::Channel(channel)))) {
            return Some(largest.clone());
        }

        let texels = self.texels + largest.pixels().len() as u64;
        if let Err(error) = self.source.options.limits.check_textures("of several files", texels) {
            self.warnings.add(self.source.name, &format!("texture {error}"));
            return None;
        }
        self.texels = texels;
        Some(Image::from_fn(largest.width(), largest.height(), |x, y| {
            sources.map(|source| {
                let Some((image, reading)) = source else { return u8::MAX };
                let column = u64::from(x) * u64::from(image.width()) / u64::from(largest.width());
                let row = u64::from(y) * u64::from(image.height()) / u64::from(largest.height());
                reading.of(image.pixel(column as u32, row as u32))
            })
        }))
    }

    /// A texture's scale, rotation and translation, restated for a v that runs down the image.
    fn uv_transform(&mut self, texture: &ufbx::Texture) -> Affine2 {
        // A scale of 2 repeats the image twice, so this is the matrix to apply, whatever its name suggests.
        let matrix = &texture.texture_to_uv;
        let columns = [matrix.m00, matrix.m10, matrix.m01, matrix.m11, matrix.m03, matrix.m13];
        let transform = Affine2::from_cols_array(&columns.map(|value| value as f32));
        if !transform.is_finite() || transform.matrix2.determinant() == 0.0 {
            self.warn(&format!("the UV transform of texture {} is ignored", quoted(&*texture.element.name)));
            return Affine2::IDENTITY;
        }
        let flip = Affine2::from_cols(Vec2::X, Vec2::NEG_Y, Vec2::Y);
        flip * transform * flip
    }
}
