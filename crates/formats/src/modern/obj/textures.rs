//! The textures of MTL materials.
//!
//! MTL has separate maps for colour and opacity, and the scene has one RGBA base colour map. So the files are decoded
//! first, each once and in parallel, and then each pair that a material uses is combined into an image.

use std::collections::HashMap;

use glam::{Affine2, Vec2};
use rastrum_scene::{AlphaMode, Asset, Image, TextureMap, Wrap};

use super::mtl::{Definition, Map};
use crate::base::files::normalized;
use crate::base::warnings::Warnings;
use crate::model::gallery::{Gallery, TextureFile};
use crate::model::source::Source;

/// A material's colour and opacity maps as one.
#[derive(Clone, Copy)]
pub(super) struct Texture {
    pub map: TextureMap,
    /// What the image's own alpha calls for.
    pub alpha_mode: AlphaMode,
}

/// The texture of each definition, if it has one that can be read, and the images that those index.
pub(super) fn load(
    source: &Source,
    definitions: &[Option<&Definition>],
    warnings: &mut Warnings,
) -> (Vec<Option<Texture>>, Vec<Asset<Image>>) {
    let mut paths = Vec::new();
    let mut file_numbers = HashMap::new();
    for definition in definitions.iter().flatten() {
        for map in [&definition.color_map, &definition.opacity_map].into_iter().flatten() {
            file_numbers.entry(normalized(&map.path)).or_insert_with(|| {
                paths.push(&map.path);
                paths.len() - 1
            });
        }
    }
    let files = Gallery::new(source, warnings).decode_all(paths.iter().map(|path| TextureFile::fetch(source, path)));

    let mut combiner = Combiner { file_numbers, files, combined: HashMap::new(), images: Vec::new() };
    let textures = definitions.iter().map(|&definition| combiner.texture(definition?)).collect();
    (textures, combiner.images)
}

/// The numbers of the decoded files that make up one image.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct FilePair {
    color: Option<usize>,
    opacity: Option<usize>,
}

struct Combiner {
    /// Indices into `files`, by normalised path.
    file_numbers: HashMap<String, usize>,
    /// `None` for a file that could not be decoded.
    files: Vec<Option<Image>>,
    /// The index in `images` of each pair that has been combined, and its alpha mode.
    combined: HashMap<FilePair, (usize, AlphaMode)>,
    images: Vec<Asset<Image>>,
}

impl Combiner {
    fn texture(&mut self, definition: &Definition) -> Option<Texture> {
        let color_map = definition.color_map.as_ref();
        let opacity_map = definition.opacity_map.as_ref();
        let pair = FilePair { color: self.decoded_file(color_map), opacity: self.decoded_file(opacity_map) };
        // One map's options must serve for both.
        let options = pair.color.and(color_map).or(pair.opacity.and(opacity_map))?;

        let (image, alpha_mode) = *self.combined.entry(pair).or_insert_with(|| {
            let file = |number: Option<usize>| self.files[number?].as_ref();
            // A file that is named as both maps carries its own alpha.
            let opacity = if pair.opacity == pair.color { None } else { file(pair.opacity) };
            let image = combine(file(pair.color), opacity);
            let alpha_mode = alpha_mode(&image);
            self.images.push(Asset::new(image));
            (self.images.len() - 1, alpha_mode)
        });
        Some(Texture { map: texture_map(image, options), alpha_mode })
    }

    fn decoded_file(&self, map: Option<&Map>) -> Option<usize> {
        let number = self.file_numbers[&normalized(&map?.path)];
        self.files[number].is_some().then_some(number)
    }
}

/// The colour map, or white, with the opacity map's alpha, or its grey level if it has no alpha. The smaller of the two
/// is enlarged by nearest-neighbour sampling.
fn combine(color: Option<&Image>, opacity: Option<&Image>) -> Image {
    let white = Image::from_fn(1, 1, |_, _| [u8::MAX; 4]);
    let color = color.unwrap_or(&white);
    let Some(opacity) = opacity else { return color.clone() };
    let has_alpha = opacity.pixels().iter().any(|&[.., alpha]| alpha < u8::MAX);
    let larger = if color.pixels().len() < opacity.pixels().len() { opacity } else { color };
    let nearest = |image: &Image, x: u32, y: u32| {
        let column = u64::from(x) * u64::from(image.width()) / u64::from(larger.width());
        let row = u64::from(y) * u64::from(image.height()) / u64::from(larger.height());
        image.pixel(column as u32, row as u32)
    };
    Image::from_fn(larger.width(), larger.height(), |x, y| {
        let [red, green, blue, _] = nearest(color, x, y);
        let [mask @ .., mask_alpha] = nearest(opacity, x, y);
        let mask_grey = (mask.map(u16::from).iter().sum::<u16>() / 3) as u8;
        [red, green, blue, if has_alpha { mask_alpha } else { mask_grey }]
    })
}

/// Chooses an alpha test for leaves and fences, which needs no sorting. They are told from glass and smoke in that only
/// their antialiased outlines, at most a fifth of what shows, are partly transparent.
fn alpha_mode(image: &Image) -> AlphaMode {
    const VISIBLE: u8 = 16;
    const NEARLY_OPAQUE: u8 = 240;
    let alphas = image.pixels().iter().map(|&[.., alpha]| alpha);
    // A fold, unlike `all`, is vectorised.
    if alphas.clone().fold(u8::MAX, u8::min) == u8::MAX {
        return AlphaMode::Opaque;
    }
    let partly_transparent = alphas.clone().filter(|alpha| (VISIBLE..NEARLY_OPAQUE).contains(alpha)).count();
    let visible = alphas.filter(|&alpha| alpha >= VISIBLE).count();
    if partly_transparent * 5 <= visible { AlphaMode::Mask(0.5) } else { AlphaMode::Blend }
}

fn texture_map(image: usize, options: &Map) -> TextureMap {
    // The file's v' = scale * v + offset, restated for a v that runs the other way.
    let offset = Vec2::new(options.offset.x, 1.0 - options.scale.y - options.offset.y);
    TextureMap {
        wrap: [if options.is_clamped { Wrap::Clamp } else { Wrap::Repeat }; 2],
        transform: Affine2::from_translation(offset) * Affine2::from_scale(options.scale),
        ..TextureMap::new(image)
    }
}
