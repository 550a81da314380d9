//! The file's palette and bitmap, from which materials are made as meshes and walls need them.

use std::collections::HashMap;

use glam::{Vec3, Vec4};
use rastrum_scene::{Image, Material, Palette, PerSlot, Scene, TextureMap};

use super::fields::{counted, region};
use crate::base::cursor::Cursor;
use crate::base::error::Error;
use crate::model::source::Source;
use crate::retro::spotlight::layout::{MAX_VGA_LEVEL, PALETTE_BYTES, Region};

/// How a surface uses a region of the bitmap.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Surface {
    /// As a texture.
    Textured(Region),
    /// For the colour of its first texel.
    Plain(Region),
}

pub(super) struct Materials<'a> {
    source: &'a Source<'a>,
    pub palette: Palette,
    bitmap: Vec<u8>,
    /// The regions that meshes name by number.
    pub table: Vec<Region>,
    /// The index of each material that has been added to the scene.
    added: HashMap<Surface, u32>,
    /// The texels of all textures so far. Regions may overlap, so a small file could stand for any number.
    texel_count: u64,
}

impl<'a> Materials<'a> {
    pub fn read(file: &mut Cursor, source: &'a Source<'a>) -> Result<Self, Error> {
        let palette = decode_palette(file.bytes(PALETTE_BYTES)?);
        let bitmap = counted(file, Cursor::u8)?;
        let table = counted(file, region)?;
        Ok(Self { source, palette, bitmap, table, added: HashMap::new(), texel_count: 0 })
    }

    /// The index in `scene` of the material for `surface`, which is added if it is new. An error is put at `field`.
    pub fn index_of(&mut self, surface: Surface, field: Cursor, scene: &mut Scene) -> Result<u32, Error> {
        if let Some(&index) = self.added.get(&surface) {
            return Ok(index);
        }
        let matt = Material { base_color: Vec4::ONE, specular: Vec3::ZERO, double_sided: false, ..Material::default() };
        let material = match surface {
            Surface::Textured(region) => {
                let map = TextureMap::new(scene.images.len());
                scene.images.push(self.texture(region, field)?.into());
                Material { maps: PerSlot::base_color(Some(map)), ..matt }
            }
            Surface::Plain(region) => {
                let first_texel = bytes_of(&self.bitmap, Region { mask: 0, ..region }, field)?[0];
                Material { base_color: self.palette.color(first_texel).extend(1.0), ..matt }
            }
        };
        let index = scene.materials.len() as u32;
        scene.materials.push(material);
        self.added.insert(surface, index);
        Ok(index)
    }

    fn texture(&mut self, region: Region, field: Cursor) -> Result<Image, Error> {
        let mask = region.mask & 0xFFFF;
        let bytes = bytes_of(&self.bitmap, Region { mask, ..region }, field)?;
        let size = region.size();
        self.texel_count += u64::from(size.element_product());
        self.source.options.limits.check_repeats(self.source.name, 4 * self.texel_count)?;
        Ok(Image::from_fn(size.x, size.y, |x, y| self.palette.pixel(bytes[((y << 8 | x) & mask) as usize])))
    }
}

/// The bytes of `bitmap` from the first texel of `region` to its last.
fn bytes_of<'a>(bitmap: &'a [u8], region: Region, field: Cursor) -> Result<&'a [u8], Error> {
    let first = region.offset as usize;
    let bytes = bitmap.get(first..=first + region.mask as usize);
    bytes.ok_or_else(|| field.fault("this texture reaches past the end of the bitmap data"))
}

/// A palette of either six or eight bits a channel.
fn decode_palette(bytes: &[u8]) -> Palette {
    let is_vga = bytes.iter().all(|&level| level <= MAX_VGA_LEVEL);
    let max_level = u32::from(if is_vga { MAX_VGA_LEVEL } else { u8::MAX });
    let to_byte = |level: u8| ((u32::from(level) * 255 + max_level / 2) / max_level) as u8;
    let (colors, _) = bytes.as_chunks::<3>();
    Palette(std::array::from_fn(|index| colors[index].map(to_byte)))
}
