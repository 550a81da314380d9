//! The materials and images that a group of meshes refers to.

use std::borrow::Cow;
use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, LazyLock, OnceLock};

use glam::{Vec3, Vec4};
use rastrum_pool::ThreadPool;
use rastrum_raster::texture::{AlphaUse, Texture};
use rastrum_scene::{AlphaMode, Asset, Cache, Environment, Image, Material, Palette, Scene};

use crate::prepare::tangent_source::TangentSource;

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
    /// One for each material; empty if none needs tangents.
    tangent_sources: Vec<Option<TangentSource>>,
    cluster_key: u64,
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
        let materials: Vec<Cow<Material>> =
            source.materials.iter().map(|material| material.simplified(&source.images)).collect();
        let mut hasher = DefaultHasher::new();
        for (index, material) in materials.iter().enumerate() {
            if material.alpha_mode == AlphaMode::Blend {
                index.hash(&mut hasher);
            }
        }
        let mut tangent_sources: Vec<_> = source.materials.iter().map(TangentSource::of).collect();
        if tangent_sources.iter().all(Option::is_none) {
            tangent_sources.clear();
        }
        tangent_sources.hash(&mut hasher);
        let simplified = materials.iter().any(|material| matches!(material, Cow::Owned(_))).then(|| {
            Box::new(Scene { materials: materials.into_iter().map(Cow::into_owned).collect(), ..source.clone() })
        });
        Self {
            source,
            simplified,
            tangent_sources,
            cluster_key: hasher.finish(),
            textures: OnceLock::new(),
            cache: Cache::default(),
        }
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
        material_in(self.simplified(), index)
    }

    /// One of the library's materials as its source has it, or that of [`EDGE_MATERIAL`].
    #[inline]
    pub(crate) fn source_material(&self, index: u32) -> &Material {
        material_in(&self.source, index)
    }

    /// [`material`](Self::material), with the mean of its base colour map in place of that map.
    pub(crate) fn material_without_uvs(&self, index: u32) -> &Material {
        struct Unmapped(Vec<Material>);

        if index == EDGE_MATERIAL {
            return self.material(index);
        }
        let unmapped = self.cache.get_or_init(|| {
            let Scene { materials, images, .. } = self.simplified();
            Unmapped(materials.iter().map(|material| material.without_base_color_map(images)).collect())
        });
        &unmapped.0[index as usize]
    }

    /// [`material`](Self::material), with the base colour and the map of its source. No sheen or metal tints it.
    pub(crate) fn material_in_own_color(&self, index: u32) -> &Material {
        struct OwnColors(Vec<Material>);

        let Some(simplified) = self.simplified.as_ref().filter(|_| index != EDGE_MATERIAL) else {
            return self.material(index);
        };
        let in_own_color = |(simplified, source): (&Material, &Material)| Material {
            base_color: source.base_color.with_w(simplified.base_color.w),
            maps: source.maps,
            ..simplified.clone()
        };
        let pairs = || simplified.materials.iter().zip(&self.source.materials);
        &self.cache.get_or_init(|| OwnColors(pairs().map(in_own_color).collect())).0[index as usize]
    }

    /// [`simplified`](Self::simplified), for the looks whose materials have one colour and no emission.
    pub(crate) fn without_emission(&self) -> &Scene {
        struct WithoutEmission(Option<Scene>);

        let scene = self.simplified();
        let cached = self.cache.get_or_init(|| {
            let any_emits = scene.materials.iter().any(|material| material.emissive != Vec3::ZERO);
            let materials = scene.materials.iter().map(|material| material.without_emission(&scene.images));
            WithoutEmission(any_emits.then(|| Scene { materials: materials.collect(), ..scene.clone() }))
        });
        cached.0.as_ref().unwrap_or(scene)
    }

    /// The linear mean of an image, which stands in for a map that is not sampled. Alpha weighs nothing.
    pub fn mean_of(&self, image: usize, is_srgb: bool) -> Vec4 {
        self.source.images[image].mean(is_srgb)
    }

    /// Whether the entries that its materials name mean the same in `palette`.
    pub(crate) fn suits_palette(&self, palette: &Palette) -> bool {
        self.source.environment.palette.as_deref().is_none_or(|own| own == palette)
    }

    /// Whether any material has a [`tangent_source`](Self::tangent_source).
    pub(super) fn needs_tangents(&self) -> bool {
        !self.tangent_sources.is_empty()
    }

    /// What the tangents of a material are generated from, if it needs any.
    #[inline]
    pub(super) fn tangent_source(&self, index: u32) -> Option<TangentSource> {
        *self.tangent_sources.get(index as usize)?
    }

    /// A hash of all that clustering needs to know of the materials: which blend, and which need what tangents.
    pub(crate) fn cluster_key(&self) -> u64 {
        self.cluster_key
    }

    /// The images with their mipmaps. An image that several libraries hold gets them once.
    pub(crate) fn textures(&self, pool: &ThreadPool) -> TextureSet {
        let textures = self.textures.get_or_init(|| {
            let mut uses: Vec<_> = self.source.images.iter().map(|image| (image, false)).collect();
            for material in self.simplified().materials.iter().filter(|it| it.alpha_mode != AlphaMode::Opaque) {
                if let Some(map) = material.base_color_map() {
                    uses[map.image].1 = true;
                }
            }
            pool.map(&uses, |&(image, has_coverage)| Arc::clone(cached_texture(image, has_coverage))).into()
        });
        Arc::clone(textures)
    }
}

/// An image with its mipmaps. Alpha weighs their colours only if it is a surface's coverage, and is otherwise dropped.
pub(crate) fn cached_texture(image: &Asset<Image>, has_coverage: bool) -> &Arc<Texture> {
    struct Opaque(Arc<Texture>);

    if has_coverage {
        return image.cache().get_or_init(|| texture_of(image));
    }
    let build = || {
        let mut pixels = image.take_pixels();
        // A fold, unlike `any`, is vectorised.
        if pixels.iter().fold(u8::MAX, |least, &[.., alpha]| least.min(alpha)) < u8::MAX {
            for [.., alpha] in pixels.to_mut() {
                *alpha = u8::MAX;
            }
        }
        Opaque(Arc::new(Texture::with_alpha_use(image.width() as usize, pixels, AlphaUse::Data)))
    };
    &image.cache().get_or_init(build).0
}

#[inline]
fn material_in(scene: &Scene, index: u32) -> &Material {
    static EDGE: LazyLock<Material> =
        LazyLock::new(|| Material { base_color: Vec4::new(0.06, 0.06, 0.08, 1.0), ..Material::default() });
    if index == EDGE_MATERIAL { &EDGE } else { &scene.materials[index as usize] }
}

pub(crate) fn texture_of(image: &Image) -> Arc<Texture> {
    Arc::new(Texture::new(image.width() as usize, image.pixels()))
}

impl fmt::Debug for MaterialLibrary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MaterialLibrary").field("materials", &self.source.materials.len()).finish_non_exhaustive()
    }
}
