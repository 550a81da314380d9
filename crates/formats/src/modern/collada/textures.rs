//! Textures: from a `<texture>` through its sampler and surface to an `<image>`, and from those to a material's maps.

use std::collections::HashMap;

use glam::{Affine2, Vec2, Vec3};
use rastrum_scene::{AlphaMode, Asset, Image, Material, Pbr, TextureMap, TextureSlot, Wrap};

use super::document::Element;
use super::effect::{PerRole, parameter};
use crate::base::error::{Error, quoted};
use crate::base::files::{normalized, percent_decoded};
use crate::base::warnings::Warnings;
use crate::model::gallery::{Gallery, TextureFile};
use crate::model::opacity::{alpha_mode, with_opacity};
use crate::model::source::Source;

/// The images that materials use, each fetched once.
#[derive(Default)]
pub(super) struct Files {
    files: Vec<TextureFile>,
    /// Indices into `files`, by normalised name.
    numbers: HashMap<String, usize>,
}

impl Files {
    /// The map for a `<texture>` of `effect`. Its image is a number among these files.
    pub fn map(&mut self, source: &Source, effect: Element, texture: Element) -> Option<TextureMap> {
        let name = texture.attribute("texture").unwrap_or_default();
        let sampler = parameter(effect, &name).and_then(|parameter| parameter.child("sampler2D"));
        // Many exporters name the image itself, where a sampler should be named.
        let id = sampler.and_then(|sampler| image_id(effect, sampler)).unwrap_or(name);
        let Some(image) = effect.document.find("image", &id) else {
            texture.warn(&format!("the image {} is not in this file", quoted(&id)));
            return None;
        };
        let wrap = ["wrap_s", "wrap_t"].map(|axis| match sampler.and_then(|it| it.child(axis)).map(Element::text) {
            Some(mode) if mode == "CLAMP" || mode == "BORDER" => Wrap::Clamp,
            Some(mode) if mode.starts_with("MIRROR") => Wrap::Mirror,
            _ => Wrap::Repeat,
        });
        Some(TextureMap { wrap, transform: placement(texture), ..TextureMap::new(self.number(source, image)) })
    }

    fn number(&mut self, source: &Source, image: Element) -> usize {
        let embedded = image.descendant("hex").or_else(|| image.child("data"));
        let location = image.descendant("ref").or_else(|| image.child("init_from"));
        let name = match (embedded, location) {
            (None, Some(location)) => location.text(),
            // The extension is all that tells a TGA.
            _ => {
                let format = embedded.and_then(|data| data.attribute("format")).or_else(|| image.attribute("format"));
                format!("{}.{}", image.attribute("id").unwrap_or_default(), format.unwrap_or_default())
            }
        };
        *self.numbers.entry(normalized(&name)).or_insert_with(|| {
            self.files.push(match embedded {
                Some(data) => TextureFile { bytes: from_hex(&name, &data.content()), name },
                None => fetch(source, &name),
            });
            self.files.len() - 1
        })
    }

    pub fn decode(self, source: &Source, warnings: &mut Warnings) -> Images {
        let files = Gallery::new(source, warnings).decode_all(self.files);
        let is_normal_map = vec![None; files.len()];
        Images { files, is_normal_map, made: HashMap::new(), texels: 0, assets: Vec::new() }
    }
}

/// The image of a `<sampler2D>`, which 1.5 names at once and 1.4 by way of a surface.
fn image_id(effect: Element, sampler: Element) -> Option<String> {
    if let Some(instance) = sampler.child("instance_image") {
        return instance.attribute("url");
    }
    let surface = sampler.child("source")?.text();
    let image = parameter(effect, &surface).and_then(|parameter| parameter.descendant("init_from"));
    Some(image.map_or(surface, Element::text))
}

/// The tiling and offset in Maya's extension of a `<texture>`, which other exporters write too.
fn placement(texture: Element) -> Affine2 {
    let value = |name, default: f32| texture.descendant(name).and_then(Element::number).map_or(default, |it| it as f32);
    let scale = Vec2::new(value("repeatU", 1.0), value("repeatV", 1.0));
    // The scene's v runs the other way.
    let offset = Vec2::new(value("offsetU", 0.0), 1.0 - scale.y - value("offsetV", 0.0));
    Affine2::from_translation(offset) * Affine2::from_scale(scale)
}

/// Fetches the file at `url`. As many exporters write a plain path there as encode it.
fn fetch(source: &Source, url: &str) -> TextureFile {
    let path = url.strip_prefix("file://").or_else(|| url.strip_prefix("file:")).unwrap_or(url);
    let decoded = TextureFile::fetch(source, &percent_decoded(path));
    if decoded.bytes.is_err() && decoded.name != path { TextureFile::fetch(source, path) } else { decoded }
}

fn from_hex(name: &str, text: &[u8]) -> Result<Vec<u8>, Error> {
    let digits = text.iter().filter(|byte| !byte.is_ascii_whitespace());
    let nibbles: Option<Vec<u8>> = digits.map(|&digit| Some(char::from(digit).to_digit(16)? as u8)).collect();
    let nibbles = nibbles.ok_or_else(|| Error::new(name, "its data is not hexadecimal"))?;
    Ok(nibbles.as_chunks().0.iter().map(|&[high, low]| (high << 4) | low).collect())
}

/// The numbers of the files that make up one of the scene's images.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Recipe {
    color: Option<usize>,
    opacity: Option<usize>,
    is_opacity_inverted: bool,
}

/// The decoded [`Files`], and the scene's images that are made of them.
pub(super) struct Images {
    /// `None` for a file that could not be decoded.
    files: Vec<Option<Image>>,
    /// For each file that has served as a bump map, whether it holds normals.
    is_normal_map: Vec<Option<bool>>,
    /// The index in `assets` of each recipe's image, and what its alpha calls for.
    made: HashMap<Recipe, (usize, AlphaMode)>,
    /// The texels of the images that have been combined from two files.
    texels: u64,
    pub assets: Vec<Asset<Image>>,
}

impl Images {
    /// Gives `material` those of `maps` whose files could be decoded.
    pub fn apply(
        &mut self,
        source: &Source,
        warnings: &mut Warnings,
        material: &mut Material,
        maps: PerRole<Option<TextureMap>>,
        is_opacity_inverted: bool,
    ) -> Result<(), Error> {
        let maps = maps.map(|map| map.filter(|map| self.files[map.image].is_some()));
        if let Some(map) = maps.color.or(maps.opacity) {
            let files = maps.map(|map| Some(map?.image));
            let recipe = Recipe { color: files.color, opacity: files.opacity, is_opacity_inverted };
            let (image, alpha_mode) = self.make(source, recipe)?;
            material.maps[TextureSlot::BaseColor] = Some(TextureMap { image, ..map });
            if material.alpha_mode == AlphaMode::Opaque {
                material.alpha_mode = alpha_mode;
            }
        }
        if let Some(map) = maps.emission {
            material.maps[TextureSlot::Emissive] = Some(self.plain(source, map)?);
            material.emissive = Vec3::ONE;
        }
        match maps.bump {
            Some(map) if self.holds_normals(map.image) => {
                material.maps[TextureSlot::Normal] = Some(self.plain(source, map)?);
                material.pbr = Some(Pbr { roughness: material.roughness(), ..Pbr::PLAIN });
            }
            Some(_) => warnings.add(source.name, "bump maps that hold heights are ignored"),
            None => {}
        }
        Ok(())
    }

    fn plain(&mut self, source: &Source, map: TextureMap) -> Result<TextureMap, Error> {
        let recipe = Recipe { color: Some(map.image), opacity: None, is_opacity_inverted: false };
        let (image, _alpha_mode) = self.make(source, recipe)?;
        Ok(TextureMap { image, ..map })
    }

    fn make(&mut self, source: &Source, recipe: Recipe) -> Result<(usize, AlphaMode), Error> {
        if let Some(&made) = self.made.get(&recipe) {
            return Ok(made);
        }
        let color = recipe.color.and_then(|number| self.files[number].as_ref());
        let opacity = recipe.opacity.and_then(|number| self.files[number].as_ref());
        // A file that is named for both carries its own alpha, whatever the mode says.
        let image = match opacity.filter(|_| recipe.opacity != recipe.color) {
            None => color.cloned().expect("a recipe without a separate opacity map has a colour map"),
            Some(opacity) => {
                self.texels += opacity.pixels().len().max(color.map_or(0, |color| color.pixels().len())) as u64;
                source.options.limits.check_repeats(source.name, self.texels * size_of::<[u8; 4]>() as u64)?;
                let mut image = with_opacity(color, opacity);
                if recipe.is_opacity_inverted {
                    for [.., alpha] in image.pixels_mut() {
                        *alpha = u8::MAX - *alpha;
                    }
                }
                image
            }
        };
        let made = (self.assets.len(), if opacity.is_some() { alpha_mode(&image) } else { AlphaMode::Opaque });
        self.assets.push(Asset::new(image));
        self.made.insert(recipe, made);
        Ok(made)
    }

    /// Whether a file holds normals, which are mostly blue. Exporters use `<bump>` for grey heights too.
    fn holds_normals(&mut self, file: usize) -> bool {
        const MIN_EXCESS_OF_BLUE: u8 = 32;
        *self.is_normal_map[file].get_or_insert_with(|| {
            let [red, green, blue] = self.files[file].as_ref().map_or([0; 3], Image::mean_color);
            blue.saturating_sub(red.max(green)) >= MIN_EXCESS_OF_BLUE
        })
    }
}
