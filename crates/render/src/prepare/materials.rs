//! The materials and images that a group of meshes refers to.

use std::borrow::Cow;
use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, LazyLock, OnceLock};

use glam::Vec4;
use rastrum_pool::ThreadPool;
use rastrum_raster::texture::Texture;
use rastrum_scene::{AlphaMode, Asset, Cache, Environment, Image, Material, Palette, Scene};

/// The material index of the lines that are drawn over polygons when edges are asked for.
pub(crate) const EDGE_MATERIAL: u32 = u32::MAX;

/// A mipmapped texture for each image of a [`MaterialLibrary`].
pub(crate) type TextureSet = Arc<[Arc<Texture>]>;

/// What a polygon's material index, and a map's image index, refer to. All meshes of one file share one library.
pub struct MaterialLibrary {
    /// A scene with no nodes and no meshes.
    source: Scene,
    /// `source` with its materials [simplified](Material::simplified), if that changes any.
    simplified: Option<Box<Scene>>,
    blend_key: u64,
    textures: OnceLock<TextureSet>,
    /// What looks derive from the materials.
    pub(crate) cache: Cache,
}

impl MaterialLibrary {
    /// The library of `scene`'s materials, images and palette.
    pub fn of(scene: &Scene) -> Self {
        let palette = Some(Box::new(scene.environment.palette().clone()));
        Self::new(Scene {
            materials: scene.materials.clone(),
            images: scene.images.clone(),
            environment: Environment { palette, ..Environment::default() },
            ..Scene::default()
        })
    }

    /// Takes a scene that holds only materials and images, and the palette that they were made for if there is one.
    pub fn new(source: Scene) -> Self {
        let materials: Vec<Cow<Material>> = source.materials.iter().map(Material::simplified).collect();
        let mut hasher = DefaultHasher::new();
        for (index, material) in materials.iter().enumerate() {
            if material.alpha_mode == AlphaMode::Blend {
                index.hash(&mut hasher);
            }
        }
        let simplified = materials.iter().any(|material| matches!(material, Cow::Owned(_))).then(|| {
            Box::new(Scene { materials: materials.into_iter().map(Cow::into_owned).collect(), ..source.clone() })
        });
        Self { source, simplified, blend_key: hasher.finish(), textures: OnceLock::new(), cache: Cache::default() }
    }

    /// The materials, images and palette, as a scene with no nodes and no meshes.
    pub fn source(&self) -> &Scene {
        &self.source
    }

    /// The [`source`](Self::source), with its materials [simplified](Material::simplified).
    #[inline]
    pub(crate) fn simplified(&self) -> &Scene {
        self.simplified.as_deref().unwrap_or(&self.source)
    }

    /// One of the library's simplified materials, or that of [`EDGE_MATERIAL`].
    #[inline]
    pub(crate) fn material(&self, index: u32) -> &Material {
        static EDGE: LazyLock<Material> =
            LazyLock::new(|| Material { base_color: Vec4::new(0.06, 0.06, 0.08, 1.0), ..Material::default() });
        if index == EDGE_MATERIAL { &EDGE } else { &self.simplified().materials[index as usize] }
    }

    /// Whether the entries that its materials name mean the same in `palette`.
    pub(crate) fn suits_palette(&self, palette: &Palette) -> bool {
        self.source.environment.palette.as_deref().is_none_or(|own| own == palette)
    }

    /// A hash of which materials blend, which is all that clustering needs to know of them.
    pub(crate) fn blend_key(&self) -> u64 {
        self.blend_key
    }

    /// The images with their mipmaps. An image that several libraries hold gets them once.
    pub(crate) fn textures(&self, pool: &ThreadPool) -> TextureSet {
        let mipmapped = |image: &Asset<Image>| Arc::clone(image.cache().get_or_init(|| texture_of(image)));
        Arc::clone(self.textures.get_or_init(|| pool.map(&self.source.images, mipmapped).into()))
    }
}

pub(crate) fn texture_of(image: &Image) -> Arc<Texture> {
    Arc::new(Texture::new(image.width() as usize, image.pixels()))
}

impl fmt::Debug for MaterialLibrary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MaterialLibrary").field("materials", &self.source.materials.len()).finish_non_exhaustive()
    }
}
