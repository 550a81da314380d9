//! Finding the MTL definitions that an OBJ file uses, and converting them to the scene's materials.

use std::collections::{HashMap, HashSet};

use glam::{Vec3, Vec4};
use rastrum_scene::{AlphaMode, Asset, Image, Material, PerSlot};

use super::mtl::{self, Definition};
use super::outline::Outline;
use super::textures::{self, Texture};
use crate::base::error::{Error, quoted};
use crate::base::files::{file_stem, normalized};
use crate::base::warnings::Warnings;
use crate::model::source::Source;

/// What Blender writes after `usemtl` for having no material.
const NAMES_FOR_NO_MATERIAL: [&str; 3] = ["", "None", "(null)"];

/// A material for each of [`Outline::materials`], and the images that their maps index.
pub(super) fn load(
    source: &Source,
    outline: &Outline,
    has_vertex_colors: bool,
    warnings: &mut Warnings,
) -> (Vec<Material>, Vec<Asset<Image>>) {
    let mut libraries = Libraries { source, warnings, definitions: HashMap::new(), paths_read: HashSet::new() };
    if outline.materials.iter().any(Option::is_some) {
        libraries.read_all(&outline.libraries);
    }
    let definitions = libraries.definitions;
    let used: Vec<_> = outline.materials.iter().map(|&name| definitions.get(name?)).collect();
    let (textures, images) = textures::load(source, &used, warnings);

    let mut default = Material::default();
    if has_vertex_colors {
        default.base_color = Vec4::ONE;
    }
    let mut materials = Vec::new();
    for (index, name) in outline.materials.iter().enumerate() {
        let name = name.unwrap_or_default();
        let mut warn = |problem: &str| warnings.add(source.name, &format!("material {} {problem}", quoted(name)));
        let material = match used[index] {
            Some(definition) => convert(definition, textures[index], &default),
            None => default.clone(),
        };
        if used[index].is_none() && !NAMES_FOR_NO_MATERIAL.contains(&name) {
            warn("is not defined");
        } else if material.base_color.w == 0.0 {
            warn("is invisible: its opacity (d, or 1 - Tr) is 0");
        } else if material.base_color_map().is_some() && material.base_color.truncate() == Vec3::ZERO {
            warn("has Kd 0 0 0, which turns its texture black");
        }
        materials.push(Material { name: name.to_owned(), ..material });
    }
    (materials, images)
}

/// The libraries that have been read so far.
struct Libraries<'a> {
    source: &'a Source<'a>,
    warnings: &'a mut Warnings,
    definitions: HashMap<String, Definition>,
    /// Normalised, so that no library is read twice.
    paths_read: HashSet<String>,
}

impl Libraries<'_> {
    /// Reads what the `mtllib` `statements` name. If none of it is found, tries the model's own name.
    fn read_all(&mut self, statements: &[&str]) {
        for statement in statements {
            for error in self.read_statement(statement.trim_matches('"')) {
                self.warnings.add(self.source.name, &format!("material library {error}"));
            }
        }
        // Files are often renamed in pairs, which leaves the old name inside.
        let namesake = format!("{}.mtl", file_stem(self.source.name));
        if self.paths_read.is_empty() && self.read(&namesake).is_ok() {
            self.warnings.add(self.source.name, &format!("took the materials from {}", quoted(namesake)));
        }
    }

    /// Reads what one `mtllib` names, and returns the failures. Blanks should separate several names, but more often
    /// they are part of one, so that is tried first.
    fn read_statement(&mut self, statement: &str) -> Vec<Error> {
        let Err(error) = self.read(statement) else { return Vec::new() };
        if statement.contains([' ', '\t']) {
            let outcomes: Vec<_> = statement.split_whitespace().map(|path| self.read(path.trim_matches('"'))).collect();
            if outcomes.iter().any(Result::is_ok) {
                return outcomes.into_iter().filter_map(Result::err).collect();
            }
        }
        vec![error]
    }

    fn read(&mut self, path: &str) -> Result<(), Error> {
        let key = normalized(path);
        if !self.paths_read.contains(&key) {
            mtl::parse(path, &self.source.files.read(path)?, &mut self.definitions, self.warnings);
            self.paths_read.insert(key);
        }
        Ok(())
    }
}

/// `default` supplies whatever the definition leaves out.
fn convert(definition: &Definition, texture: Option<Texture>, default: &Material) -> Material {
    let has_color_map = texture.is_some() && definition.color_map.is_some();
    let diffuse = definition.diffuse.unwrap_or(if has_color_map { Vec3::ONE } else { default.base_color.truncate() });
    // Exporters disagree on which way Tr runs, so d has the last word.
    let opacity = definition.opacity.or(definition.transparency.map(|tr| 1.0 - tr)).unwrap_or(1.0).clamp(0.0, 1.0);
    let texture_alpha_mode = texture.map_or(AlphaMode::Opaque, |texture| texture.alpha_mode);
    let shininess = definition.shininess.unwrap_or(default.shininess);
    // Illumination models 0 and 1 have no highlights, and an exponent below 1 would spread one over the whole surface.
    let has_highlights = shininess >= 1.0 && !matches!(definition.illumination, Some(0 | 1));
    Material {
        base_color: diffuse.extend(opacity),
        maps: PerSlot::base_color(texture.map(|texture| texture.map)),
        specular: definition.specular.filter(|_| has_highlights).unwrap_or(Vec3::ZERO),
        shininess: shininess.max(1.0),
        // Beside a map, which is not drawn, Ke is only its multiplier and would wash the surface out.
        emissive: definition.emissive.filter(|_| !definition.has_emissive_map).unwrap_or(Vec3::ZERO),
        alpha_mode: if opacity < 1.0 { AlphaMode::Blend } else { texture_alpha_mode },
        unlit: definition.illumination == Some(0),
        ..default.clone()
    }
}
