//! The textures of MTL materials.
//!
//! MTL has a file for each quantity, and the scene packs them as glTF does. So the files are decoded first, each once
//! and in parallel, and then each image that a material needs is made of them by a [`Recipe`].

use std::collections::HashMap;

use rastrum_scene::{AlphaMode, Asset, Image, PerSlot, TextureMap, TextureSlot};

use super::bump;
use super::library::Used;
use super::map::{Channel, Map, Role};
use super::mtl::Definition;
use crate::base::files::normalized;
use crate::base::warnings::Warnings;
use crate::model::gallery::{Gallery, TextureFile};
use crate::model::opacity::{alpha_mode, merge, with_opacity};
use crate::model::source::Source;

/// Makes the scene's images for a model's materials.
pub(super) struct Textures<'a> {
    gallery: Gallery<'a>,
    /// Indices into `files`, by normalised path.
    file_numbers: HashMap<String, usize>,
    /// `None` for a file that could not be decoded.
    files: Vec<Option<Image>>,
    /// The index in `images` of what each recipe gave.
    made: HashMap<Recipe, Option<usize>>,
    /// What the alpha of each base colour image calls for.
    alpha_modes: HashMap<usize, AlphaMode>,
    pub images: Vec<Asset<Image>>,
}

/// How an image is made of decoded files, which are given by their numbers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Recipe {
    AsItIs(usize),
    WithOpacity { color: Option<usize>, opacity: usize, channel: Option<Channel> },
    NormalsFromHeights(usize),
    MetallicRoughness { metallic: Option<Scalar>, roughness: Option<Scalar> },
}

/// One channel of a decoded file.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Scalar {
    file: usize,
    channel: Channel,
}

impl<'a> Textures<'a> {
    /// Decodes the files that `materials` show.
    pub fn decode(source: &'a Source, materials: &[Used], warnings: &'a mut Warnings) -> Self {
        let mut paths = Vec::new();
        let mut file_numbers = HashMap::new();
        for map in materials.iter().filter_map(|used| used.definition.as_deref()).flat_map(shown_maps) {
            file_numbers.entry(normalized(&map.path)).or_insert_with(|| {
                paths.push(&map.path);
                paths.len() - 1
            });
        }
        let mut gallery = Gallery::new(source, warnings);
        let files = gallery.decode_all(paths.iter().map(|path| TextureFile::fetch(source, path)));
        Self { gallery, file_numbers, files, made: HashMap::new(), alpha_modes: HashMap::new(), images: Vec::new() }
    }

    /// Whether there is a `map`, and its file was decoded.
    pub fn has(&self, map: Option<&Map>) -> bool {
        self.file(map).is_some()
    }

    /// The scene's maps for those of a definition's files that were decoded.
    pub fn maps(&mut self, definition: &Definition) -> PerSlot<Option<TextureMap>> {
        let mut maps = PerSlot::base_color(self.base_color(definition));
        maps[TextureSlot::Normal] = self.normals(definition);
        maps[TextureSlot::MetallicRoughness] = self.metallic_roughness(definition);
        for (role, slot) in PLAIN_MAPS {
            let map = definition.map(role).filter(|_| definition.is_physical());
            maps[slot] = self.file(map).zip(map).and_then(|(file, map)| self.place(Recipe::AsItIs(file), map));
        }
        maps
    }

    /// What the alpha of a base colour map calls for.
    pub fn alpha_mode(&mut self, map: TextureMap) -> AlphaMode {
        *self.alpha_modes.entry(map.image).or_insert_with(|| alpha_mode(&self.images[map.image]))
    }

    fn base_color(&mut self, definition: &Definition) -> Option<TextureMap> {
        let color_map = definition.color_map();
        let opacity_map = definition.map(Role::Opacity);
        let color = self.file(color_map);
        // A file that is named as both maps carries its own alpha.
        let recipe = match self.file(opacity_map).filter(|&opacity| Some(opacity) != color) {
            Some(opacity) => {
                let channel = opacity_map?.channel.filter(|&it| !matches!(it, Channel::Matte | Channel::Luminance));
                Recipe::WithOpacity { color, opacity, channel }
            }
            None => Recipe::AsItIs(color?),
        };
        // One map's options must serve for both.
        self.place(recipe, color.and(color_map).or(opacity_map)?)
    }

    fn normals(&mut self, definition: &Definition) -> Option<TextureMap> {
        let map = definition.relief_map()?;
        let file = self.file(Some(map))?;
        let image = self.files[file].as_ref()?;
        let is_said_to_be_normals = definition.map(Role::Normal).is_some();
        let holds_normals = if is_said_to_be_normals { !bump::is_grey(image) } else { bump::looks_like_normals(image) };
        self.place(if holds_normals { Recipe::AsItIs(file) } else { Recipe::NormalsFromHeights(file) }, map)
    }

    fn metallic_roughness(&mut self, definition: &Definition) -> Option<TextureMap> {
        let metallic_map = definition.map(Role::Metallic);
        let roughness_map = definition.map(Role::Roughness);
        let scalar = |map: Option<&Map>, default| {
            Some(Scalar { file: self.file(map)?, channel: map?.channel.unwrap_or(default) })
        };
        // glTF's channels serve for a grey file, and for one that was packed for glTF.
        let metallic = scalar(metallic_map, Channel::Blue);
        let roughness = scalar(roughness_map, Channel::Green);
        let map = roughness.and(roughness_map).or(metallic.and(metallic_map))?;
        self.place(Recipe::MetallicRoughness { metallic, roughness }, map)
    }

    fn file(&self, map: Option<&Map>) -> Option<usize> {
        let &number = self.file_numbers.get(&normalized(&map?.path))?;
        self.files[number].is_some().then_some(number)
    }

    /// The image that `recipe` gives, placed as `map` says.
    fn place(&mut self, recipe: Recipe, map: &Map) -> Option<TextureMap> {
        if !self.made.contains_key(&recipe) {
            let image = self.make(recipe, &map.path);
            self.made.insert(recipe, image.is_some().then_some(self.images.len()));
            self.images.extend(image.map(Asset::new));
        }
        Some(map.placement.of(self.made[&recipe]?))
    }

    /// `None` if the image would bring the textures over their limit. A warning then calls it `name`.
    fn make(&mut self, recipe: Recipe, name: &str) -> Option<Image> {
        let file = |number: Option<usize>| self.files[number?].as_ref();
        match recipe {
            Recipe::AsItIs(number) => file(Some(number)).cloned(),
            Recipe::WithOpacity { color, opacity, channel } => {
                let color = file(color);
                let opacity = file(Some(opacity))?;
                self.gallery.admit_derived(name, [color, Some(opacity)]).then(|| match channel {
                    Some(channel) => merge(color, Some(opacity), |[r, g, b, _], mask| [r, g, b, channel.of(mask)]),
                    None => with_opacity(color, opacity),
                })
            }
            Recipe::NormalsFromHeights(number) => {
                let heights = file(Some(number))?;
                self.gallery.admit_derived(name, [Some(heights)]).then(|| bump::normals_from_heights(heights))
            }
            Recipe::MetallicRoughness { metallic, roughness } => {
                let sources = [metallic, roughness].map(|scalar| file(scalar.map(|scalar| scalar.file)));
                let value = |scalar: Option<Scalar>, pixel| scalar.map_or(u8::MAX, |scalar| scalar.channel.of(pixel));
                let pack = |first, second| [u8::MAX, value(roughness, second), value(metallic, first), u8::MAX];
                self.gallery.admit_derived(name, sources).then(|| merge(sources[0], sources[1], pack))
            }
        }
    }
}

/// The textures that a physical material takes as they are.
const PLAIN_MAPS: [(Role, TextureSlot); 4] = [
    (Role::Emissive, TextureSlot::Emissive),
    (Role::Occlusion, TextureSlot::Occlusion),
    (Role::Specular, TextureSlot::SpecularColor),
    (Role::Sheen, TextureSlot::SheenColor),
];

/// The textures of a definition that the scene will hold.
fn shown_maps(definition: &Definition) -> impl Iterator<Item = &Map> {
    let chosen = [definition.color_map(), definition.map(Role::Opacity), definition.relief_map()];
    let roles = [Role::Roughness, Role::Metallic].into_iter().chain(PLAIN_MAPS.map(|(role, _)| role));
    let physical = roles.filter(|_| definition.is_physical()).map(|role| definition.map(role));
    chosen.into_iter().chain(physical).flatten()
}
