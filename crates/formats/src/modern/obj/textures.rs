//! Loading the pictures that materials name: each once, and several at a time.

use std::collections::HashMap;

use glam::{Affine2, Vec2};
use rastrum_scene::{AlphaMode, Image, TextureMap, Wrap};

use super::mtl::{Definition, Map};
use crate::base::files::normalized;
use crate::base::warnings::Warnings;
use crate::model::gallery::read_textures;
use crate::model::source::Source;

/// A material's colour and opacity maps as one.
#[derive(Clone, Copy)]
pub(super) struct Texture {
    pub map: TextureMap,
    /// What the image's own opacity calls for.
    pub alpha: AlphaMode,
}

/// The texture of each definition, if it has one that can be read, and the images that those index.
pub(super) fn load(
    source: &Source,
    definitions: &[Option<&Definition>],
    warnings: &mut Warnings,
) -> (Vec<Option<Texture>>, Vec<Image>) {
    // Pictures are numbered, so a recipe is the number of a colour map and that of an opacity map.
    let (mut paths, mut numbers) = (Vec::new(), HashMap::new());
    let mut number = |map: &Map| {
        *numbers.entry(normalized(&map.path)).or_insert_with(|| {
            paths.push(map.path.clone());
            paths.len() - 1
        })
    };
    let maps = definitions.iter().map(|definition| {
        definition.map_or([None; 2], |definition| [definition.color_map.as_ref(), definition.opacity_map.as_ref()])
    });
    let recipes: Vec<_> = maps.clone().map(|maps| maps.map(|map| map.map(&mut number))).collect();
    let pictures = read_textures(source, paths.iter().map(|path| (path, source.files.read(path))), &mut 0, warnings);

    let mut images = Vec::new();
    let mut made = HashMap::new();
    let texture = |(maps, recipe): ([Option<&Map>; 2], [Option<usize>; 2])| {
        let recipe = recipe.map(|picture| picture.filter(|&picture| pictures[picture].is_some()));
        let map = maps.into_iter().zip(recipe).find_map(|(map, picture)| picture.and(map))?;
        let (image, alpha) = *made.entry(recipe).or_insert_with(|| {
            let [color, opacity] = recipe.map(|picture| pictures[picture?].as_ref());
            // A picture named as both maps carries its own opacity.
            let image = combine(color, opacity.filter(|_| recipe[0] != recipe[1]));
            let alpha = alpha_mode(&image);
            images.push(image);
            (images.len() - 1, alpha)
        });
        Some(Texture { map: placed(image, map), alpha })
    };
    (maps.zip(recipes).map(texture).collect(), images)
}

/// The colour map, or white, with the opacity map's alpha, or its grey if it has none.
fn combine(color: Option<&Image>, opacity: Option<&Image>) -> Image {
    let white = Image::from_fn(1, 1, |_, _| [u8::MAX; 4]);
    let color = color.unwrap_or(&white);
    let Some(opacity) = opacity else { return color.clone() };
    let has_alpha = opacity.pixels().iter().any(|pixel| pixel[3] < u8::MAX);
    let larger = if color.pixels().len() < opacity.pixels().len() { opacity } else { color };
    let (width, height) = (larger.width(), larger.height());
    let nearest = |image: &Image, x: u32, y: u32| {
        let column = x as usize * image.width() as usize / width as usize;
        let row = y as usize * image.height() as usize / height as usize;
        image.pixels()[row * image.width() as usize + column]
    };
    Image::from_fn(width, height, |x, y| {
        let ([red, green, blue, _], mask) = (nearest(color, x, y), nearest(opacity, x, y));
        let grey = mask[..3].iter().map(|&channel| u16::from(channel)).sum::<u16>() / 3;
        [red, green, blue, if has_alpha { mask[3] } else { grey as u8 }]
    })
}

/// Leaves and fences are cut out, which needs no sorting; only their smoothed outlines are partly clear.
fn alpha_mode(image: &Image) -> AlphaMode {
    let alphas = image.pixels().iter().map(|pixel| pixel[3]);
    if alphas.clone().fold(u8::MAX, u8::min) == u8::MAX {
        return AlphaMode::Opaque;
    }
    let partly_clear = alphas.clone().filter(|alpha| (16..240).contains(alpha)).count();
    let visible = alphas.filter(|&alpha| alpha >= 16).count();
    if partly_clear * 5 <= visible { AlphaMode::Mask(0.5) } else { AlphaMode::Blend }
}

fn placed(image: usize, map: &Map) -> TextureMap {
    // The file's v' = scale v + offset, for a v that has been turned over.
    let offset = Vec2::new(map.offset.x, 1.0 - map.scale.y - map.offset.y);
    TextureMap {
        wrap: [if map.clamp { Wrap::Clamp } else { Wrap::Repeat }; 2],
        transform: Affine2::from_translation(offset) * Affine2::from_scale(map.scale),
        ..TextureMap::new(image)
    }
}
