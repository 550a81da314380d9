//! A scene's materials as world.dat has them: textures of palette indices, side by side in rows of 256 bytes.

use std::collections::HashMap;

use glam::Vec2;
use rastrum_scene::{Image, Material, Palette, PaletteMatcher, Scene};

use super::ROW;

pub(super) struct Atlas {
    pub palette: Palette,
    pub bitmap: Vec<u8>,
    /// Each material's offset into the bitmap, and its mask.
    pub maps: Vec<[u32; 2]>,
    /// Whether a texture had to change its size.
    pub has_resized: bool,
}

impl Atlas {
    pub fn new(scene: &Scene) -> Self {
        let (mut images, mut known, mut has_resized) = (Vec::new(), HashMap::new(), false);
        let mut image_of = |material: &Material| {
            *known.entry(material.image_key()).or_insert_with(|| {
                let original = material.image(scene);
                let [width, height] =
                    [original.width(), original.height()].map(|side| side.next_power_of_two().min(ROW as u32));
                has_resized |= [width, height] != [original.width(), original.height()];
                images.push(original.resized(width, height));
                images.len() - 1
            })
        };
        let choices: Vec<_> = scene.materials.iter().map(&mut image_of).collect();

        let mut palette = Palette::for_colors(images.iter().flat_map(Image::colors), 256);
        let mut matcher = PaletteMatcher::new(&palette, 256);
        let (mut bitmap, mut places) = (Vec::new(), vec![[0; 2]; images.len()]);
        let mut tallest_first: Vec<_> = images.iter().zip(&mut places).collect();
        tallest_first.sort_by_key(|(image, _)| std::cmp::Reverse(image.height()));
        let (mut shelf, mut x) = (0, ROW);
        for (image, place) in tallest_first {
            let width = image.width() as usize;
            if x + width > ROW {
                (shelf, x) = (bitmap.len(), 0);
                bitmap.resize(shelf + image.height() as usize * ROW, 0);
            }
            for (at, color) in image.colors().enumerate() {
                bitmap[shelf + x + at / width * ROW + at % width] = matcher.index(color);
            }
            (*place, x) = ([(shelf + x) as u32, (image.height() - 1) << 8 | (image.width() - 1)], x + width);
        }

        // A palette with no value over 63 would be taken for one of six bits.
        if palette.0.as_flattened().iter().all(|&channel| channel <= 63) {
            palette.0[255][0] = 64;
        }
        Self { palette, bitmap, maps: choices.into_iter().map(|image| places[image]).collect(), has_resized }
    }

    /// Texture coordinates in 256ths of a texel.
    pub fn coordinates(&self, scene: &Scene, material: u32, uv: Vec2) -> [f32; 2] {
        let [_, mask] = self.maps[material as usize];
        let uv =
            scene.materials[material as usize].base_color_map().map_or(uv, |map| map.transform.transform_point2(uv));
        (uv * Vec2::new((mask & 0xFF) as f32 + 1.0, (mask >> 8) as f32 + 1.0) * ROW as f32).into()
    }
}
