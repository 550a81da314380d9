//! Images with their mipmaps, as the physical pipeline samples them.

use std::sync::Arc;

use rastrum_pool::ThreadPool;
use rastrum_raster::texture::{AlphaUse, LinearTexture, Texture};
use rastrum_scene::{AlphaMode, Asset, Image, Material, PerSlot, TextureSlot};

use crate::prepare::materials::MaterialLibrary;

/// One map's image.
#[derive(Clone)]
pub(crate) enum PhysicalTexture {
    /// sRGB colour, which is decoded before it is filtered.
    Color(Arc<LinearTexture>),
    /// Numbers, which are filtered as they are.
    Data(Arc<Texture>),
}

/// The textures of one material.
pub(crate) type MaterialTextures = Arc<PerSlot<Option<PhysicalTexture>>>;

/// An image, and how a map reads it. One image may be read in several ways.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Reading {
    image: usize,
    is_color: bool,
    is_alpha_coverage: bool,
}

impl Reading {
    fn of(material: &Material, slot: TextureSlot) -> Option<Self> {
        let is_alpha_coverage = slot == TextureSlot::BaseColor && material.alpha_mode != AlphaMode::Opaque;
        Some(Self { image: material.map(slot)?.image, is_color: slot.is_color(), is_alpha_coverage })
    }

    /// The mipmaps are kept with the image, for every library that holds it.
    fn texture(self, images: &[Asset<Image>]) -> PhysicalTexture {
        let image = &images[self.image];
        let width = image.width() as usize;
        let alpha_use = if self.is_alpha_coverage { AlphaUse::Coverage } else { AlphaUse::Data };
        let key = self.is_alpha_coverage.into();
        // Shadows need the same pixels for a texture of their own.
        let pixels = || if self.is_alpha_coverage { image.pixels().into() } else { image.take_pixels() };
        if self.is_color {
            let build = || Arc::new(LinearTexture::new(width, pixels(), alpha_use));
            PhysicalTexture::Color(Arc::clone(image.cache().keyed(key, build)))
        } else {
            let build = || Arc::new(Texture::with_alpha_use(width, pixels(), alpha_use));
            PhysicalTexture::Data(Arc::clone(image.cache().keyed(key, build)))
        }
    }
}

impl MaterialLibrary {
    /// The textures of one of its materials. Those of all are built together, on all threads.
    pub(crate) fn physical_textures(&self, material: u32, pool: &ThreadPool) -> MaterialTextures {
        let all: &Vec<MaterialTextures> = self.cache.get_or_init(|| {
            let source = self.source();
            let readings_of =
                |material| TextureSlot::ALL.into_iter().filter_map(move |slot| Reading::of(material, slot));
            let mut readings: Vec<Reading> = source.materials.iter().flat_map(readings_of).collect();
            readings.sort_unstable();
            readings.dedup();
            pool.for_each(readings.iter(), |_, reading| {
                reading.texture(&source.images);
            });

            let textures_of = |material: &Material| {
                Arc::new(PerSlot::from_fn(|slot| Some(Reading::of(material, slot)?.texture(&source.images))))
            };
            source.materials.iter().map(textures_of).collect()
        });
        Arc::clone(&all[material as usize])
    }
}
