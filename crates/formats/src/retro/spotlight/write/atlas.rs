//! A scene's materials as world.dat has them: textures of palette indices, packed on shelves in one bitmap.

use std::cmp::Reverse;
use std::collections::HashMap;

use glam::Vec2;
use rastrum_scene::{Image, Material, Palette, PaletteMatcher, Scene};

use super::output::Output;
use crate::retro::spotlight::layout::{BITMAP_STRIDE, MAX_VGA_LEVEL, Region};

const PALETTE_SIZE: usize = 256;
const MAX_TEXTURE_SIDE: u32 = 256;

pub(super) struct Atlas<'a> {
    materials: &'a [Material],
    palette: Palette,
    bitmap: Vec<u8>,
    /// The texture of each material; one texel for a material without a map.
    regions: Vec<Region>,
    /// Whether any texture had to change its size.
    pub has_resized: bool,
}

impl<'a> Atlas<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        let mut images = Vec::new();
        let mut image_by_key = HashMap::new();
        let mut image_of_material = Vec::with_capacity(scene.materials.len());
        let mut has_resized = false;
        for material in &scene.materials {
            let index = image_by_key.entry(material.image_key()).or_insert_with(|| {
                let image = material.image(scene);
                let width = image.width().next_power_of_two().min(MAX_TEXTURE_SIDE);
                let height = image.height().next_power_of_two().min(MAX_TEXTURE_SIDE);
                has_resized |= width != image.width() || height != image.height();
                images.push(image.resized(width, height));
                images.len() - 1
            });
            image_of_material.push(*index);
        }

        let mut palette = Palette::for_colors(images.iter().flat_map(Image::colors), PALETTE_SIZE);
        let mut bitmap = Vec::new();
        let packed = pack(&images, &palette, &mut bitmap);
        // A palette this dark would be taken for one of six bits.
        if palette.0.as_flattened().iter().all(|&level| level <= MAX_VGA_LEVEL) {
            palette.0[PALETTE_SIZE - 1][0] = MAX_VGA_LEVEL + 1;
        }
        let regions = image_of_material.into_iter().map(|image| packed[image]).collect();
        Self { materials: &scene.materials, palette, bitmap, regions, has_resized }
    }

    /// Writes the palette, the bitmap and the table of textures, which is indexed as the scene's materials are.
    pub fn write(&self, out: &mut Output) {
        out.bytes.extend(self.palette.0.as_flattened());
        out.count(self.bitmap.len());
        out.bytes.extend(&self.bitmap);
        out.count(self.regions.len());
        for &region in &self.regions {
            out.region(region);
        }
    }

    pub fn region(&self, material: u32) -> Region {
        self.regions[material as usize]
    }

    pub fn is_textured(&self, material: u32) -> bool {
        self.materials[material as usize].base_color_map().is_some()
    }

    /// A mesh's texture coordinates in the file's unit, with the transform of the material's map baked in.
    pub fn raw_uv(&self, material: u32, uv: Vec2) -> Vec2 {
        let map = self.materials[material as usize].base_color_map();
        map.map_or(uv, |map| map.transform.transform_point2(uv)) * self.region(material).uv_scale()
    }
}

/// Appends `images` to `bitmap` side by side, the tallest first, and returns the region of each.
fn pack(images: &[Image], palette: &Palette, bitmap: &mut Vec<u8>) -> Vec<Region> {
    let mut tallest_first: Vec<usize> = (0..images.len()).collect();
    tallest_first.sort_by_key(|&index| Reverse(images[index].height()));

    let mut matcher = PaletteMatcher::new(palette, PALETTE_SIZE);
    let mut regions = vec![Region::default(); images.len()];
    let mut shelf_offset = 0;
    let mut shelf_used = BITMAP_STRIDE;
    for index in tallest_first {
        let image = &images[index];
        let width = image.width() as usize;
        if shelf_used + width > BITMAP_STRIDE {
            shelf_offset = bitmap.len();
            shelf_used = 0;
            bitmap.resize(shelf_offset + image.height() as usize * BITMAP_STRIDE, 0);
        }
        let offset = shelf_offset + shelf_used;
        for (texel, color) in image.colors().enumerate() {
            bitmap[offset + texel / width * BITMAP_STRIDE + texel % width] = matcher.index(color);
        }
        regions[index] = Region::new(offset as u32, image.width(), image.height());
        shelf_used += width;
    }
    regions
}
