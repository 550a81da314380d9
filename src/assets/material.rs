//! What a surface is made of.

use std::sync::{Arc, OnceLock};

use glam::Vec3;
use rastrum_render::{MaterialLibrary, PyrenderFactors};
use rastrum_scene::{
    self as inner, AlphaMode, Asset, Extensions, PerSlot, TextureMap, TextureSlot, from_rgb, from_rgba,
};

use crate::assets::palette::{Palette, Ramp};
use crate::assets::texture::Texture;
use crate::error::{Error, Result};

/// The colour and finish of a surface. Colours are sRGB. Values are checked when a [`Shape`](crate::Shape) takes it.
///
/// ```
/// use rastrum::Material;
///
/// let brass = Material::new().color([225, 180, 90, 255]).metallic_roughness(1.0, 0.3);
/// let glass = Material::new().color([180, 220, 255, 90]);
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Material(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    description: Description,
    /// A library of this material alone, which all shapes that have no other share.
    library: OnceLock<Arc<MaterialLibrary>>,
}

#[derive(Clone, Debug, Default)]
struct Description {
    /// Without its maps.
    surface: inner::Material,
    textures: PerSlot<Option<Texture>>,
    /// Whether the base colour was given. If not, it gives way to a texture's or the vertices'.
    has_color: bool,
    /// Whether the alpha mode was given. If not, the material blends when anything about it is less than opaque.
    has_alpha_mode: bool,
}

/// What a [`Material`]'s alpha does.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Alpha {
    /// Nothing: the surface is solid.
    Opaque,
    /// The surface has holes where alpha, from 0 to 1, is below this, and is solid elsewhere.
    Mask(f32),
    /// What lies behind shows through. A blended surface casts no shadow.
    Blend,
}

/// What one of a [`Material`]'s textures holds. All but the first make the material physical, as in glTF.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Map {
    /// A factor of the colour and the alpha.
    Color,
    /// Factors of the roughness in green, and of the metalness in blue.
    MetallicRoughness,
    /// The normal, with red along u and green against v.
    Normal,
    /// In red, the fraction of ambient light that arrives. The `voodoo` look takes it for a light map.
    Occlusion,
    /// A factor of the emissive colour.
    Emissive,
}

impl Map {
    fn slot(self) -> TextureSlot {
        match self {
            Self::Color => TextureSlot::BaseColor,
            Self::MetallicRoughness => TextureSlot::MetallicRoughness,
            Self::Normal => TextureSlot::Normal,
            Self::Occlusion => TextureSlot::Occlusion,
            Self::Emissive => TextureSlot::Emissive,
        }
    }
}

impl Material {
    /// Light grey satin, seen from both sides.
    pub fn new() -> Self {
        Self::default()
    }

    /// The name that it is saved under.
    pub fn named(self, name: impl Into<String>) -> Self {
        self.edited(|it| it.surface.name = name.into())
    }

    /// Red, green, blue and alpha, which a texture and vertex colours multiply. Unset: white under those, else light grey.
    pub fn color(self, color: [u8; 4]) -> Self {
        self.recolored(|it| {
            it.surface.base_color = from_rgba(color);
            it.has_color = true;
        })
    }

    /// The picture on the surface; short for [`map`](Self::map) with [`Map::Color`].
    pub fn texture(self, texture: &Texture) -> Self {
        self.map(Map::Color, texture)
    }

    /// One of its textures. Only a mesh with texture coordinates shows it.
    pub fn map(self, map: Map, texture: &Texture) -> Self {
        let set_texture = |it: &mut Description| it.textures[map.slot()] = Some(texture.clone());
        if map == Map::Color {
            return self.recolored(set_texture);
        }
        self.edited(|it| {
            set_texture(it);
            it.surface.pbr.get_or_insert_default();
        })
    }

    /// Blinn-Phong highlights of this colour, which is black for a matt surface. A greater `shininess`, such as 200 for
    /// gloss against 10 for rubber, makes them smaller. A physical material ignores it.
    pub fn specular(self, color: [u8; 3], shininess: f32) -> Self {
        self.edited(|it| {
            it.surface.specular = from_rgb(color);
            it.surface.shininess = shininess;
        })
    }

    /// Makes it physical, as in glTF. `metallic` runs from 0 for paint to 1 for metal, and `roughness` from 0 for a
    /// mirror to 1 for chalk.
    pub fn metallic_roughness(self, metallic: f32, roughness: f32) -> Self {
        self.edited(|it| {
            let pbr = it.surface.pbr.get_or_insert_default();
            pbr.metallic = metallic;
            pbr.roughness = roughness;
        })
    }

    /// Light that the surface gives off. It lights nothing else.
    pub fn emissive(self, color: [u8; 3]) -> Self {
        self.edited(|it| it.surface.emissive = from_rgb(color))
    }

    /// What alpha does. Unset: it blends if its colour, its texture or a vertex's colour is less than opaque.
    pub fn alpha(self, alpha: Alpha) -> Self {
        self.edited(|it| {
            it.has_alpha_mode = true;
            it.surface.alpha_mode = match alpha {
                Alpha::Opaque => AlphaMode::Opaque,
                Alpha::Mask(cutoff) => AlphaMode::Mask(cutoff),
                Alpha::Blend => AlphaMode::Blend,
            };
        })
    }

    /// Whether the backs of polygons are drawn. Unset: they are; a closed solid is drawn faster without them.
    pub fn double_sided(self, on: bool) -> Self {
        self.edited(|it| it.surface.double_sided = on)
    }

    /// Whether its colour is shown as it is, whatever the lights.
    pub fn unlit(self, on: bool) -> Self {
        self.edited(|it| it.surface.unlit = on)
    }

    /// Has the `flythrough` look shade it along these entries of the scene's palette, whatever that palette then holds.
    /// The other looks show the colour that the ramp has in `palette`.
    pub fn ramp(self, ramp: Ramp, palette: &Palette) -> Self {
        self.recolored(|it| {
            it.surface.base_color = ramp.0.color(&palette.0).extend(it.surface.base_color.w);
            it.surface.extensions.insert(ramp.0);
            it.has_color = true;
        })
    }

    /// Gives it the factors of pyrender's shading. A later colour or texture drops them.
    #[doc(hidden)]
    pub fn pyrender(self, base_color: [f32; 3], emissive: [f32; 3], has_normals: bool) -> Self {
        self.edited(|it| it.surface.extensions.insert(PyrenderFactors { base_color, emissive, has_normals }))
    }

    /// Its name; may be empty.
    pub fn name(&self) -> &str {
        &self.0.description.surface.name
    }

    /// The texture that it has for `map`, if any.
    pub fn texture_for(&self, map: Map) -> Option<&Texture> {
        self.0.description.textures[map.slot()].as_ref()
    }

    /// The material with this index in `library`.
    pub(crate) fn of_library(library: &MaterialLibrary, index: usize) -> Self {
        let source = library.source();
        let mut surface = source.materials[index].clone();
        let maps = std::mem::take(&mut surface.maps);
        let textures =
            PerSlot::from_fn(|slot| maps[slot].map(|map| Texture { image: source.images[map.image].clone(), map }));
        let description = Description { surface, textures, has_color: true, has_alpha_mode: true };
        Self(Arc::new(Shared { description, library: OnceLock::new() }))
    }

    pub(crate) fn ptr_eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The library of `materials`, index for index, for a mesh with these vertex colours.
    pub(crate) fn library(materials: &[Self], vertex_colors: &[glam::Vec4]) -> Result<Arc<MaterialLibrary>> {
        for material in materials {
            material.check()?;
        }
        let build = || {
            let mut source = inner::Scene::default();
            for material in materials {
                let resolved = material.0.description.resolve(vertex_colors, &mut source.images);
                source.materials.push(resolved);
            }
            Arc::new(MaterialLibrary::new(source))
        };
        Ok(match materials {
            [only] if vertex_colors.is_empty() => Arc::clone(only.0.library.get_or_init(build)),
            _ => build(),
        })
    }

    fn check(&self) -> Result<()> {
        let Description { surface, textures, .. } = &self.0.description;
        let is_fraction = |value: f32| (0.0..=1.0).contains(&value);
        let fault = if !(surface.shininess.is_finite() && surface.shininess >= 0.0) {
            "shininess must be a finite number, 0 or more"
        } else if surface.pbr.as_ref().is_some_and(|pbr| !is_fraction(pbr.metallic) || !is_fraction(pbr.roughness)) {
            "metalness and roughness must be from 0 to 1"
        } else if matches!(surface.alpha_mode, AlphaMode::Mask(cutoff) if cutoff.is_nan()) {
            "alpha cutoff must be a number"
        } else if textures.values().flatten().any(|texture| !texture.map.transform.is_finite()) {
            "textures must be tiled a finite number of times"
        } else {
            return Ok(());
        };
        Err(Error::usage(format_args!("a material's {fault}")))
    }

    fn edited(self, edit: impl FnOnce(&mut Description)) -> Self {
        let mut description = self.0.description.clone();
        edit(&mut description);
        Self(Arc::new(Shared { description, library: OnceLock::new() }))
    }

    /// Edits the colour, and drops what a period engine's file said of the old one.
    fn recolored(self, edit: impl FnOnce(&mut Description)) -> Self {
        self.edited(|it| {
            it.surface.extensions = Extensions::default();
            edit(it);
        })
    }
}

impl Description {
    /// The material with its defaults settled, and its maps pointing into `images`, which gains those that it lacks.
    fn resolve(&self, vertex_colors: &[glam::Vec4], images: &mut Vec<Asset<inner::Image>>) -> inner::Material {
        let mut material = self.surface.clone();
        material.maps = PerSlot::from_fn(|slot| {
            let texture = self.textures[slot].as_ref()?;
            let known = images.iter().position(|image| image.ptr_eq(&texture.image));
            let image = known.unwrap_or_else(|| {
                images.push(texture.image.clone());
                images.len() - 1
            });
            Some(TextureMap { image, ..texture.map })
        });

        let texture = self.textures[TextureSlot::BaseColor].as_ref();
        if !self.has_color && (texture.is_some() || !vertex_colors.is_empty()) {
            material.base_color = Vec3::ONE.extend(1.0);
        }
        let is_translucent = || {
            material.base_color.w < 1.0
                || texture.is_some_and(Texture::has_alpha)
                || vertex_colors.iter().any(|color| color.w < 1.0)
        };
        if !self.has_alpha_mode && is_translucent() {
            material.alpha_mode = AlphaMode::Blend;
        }
        material
    }
}
