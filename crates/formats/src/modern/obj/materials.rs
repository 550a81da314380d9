//! Finding the materials that an OBJ file uses, and giving them the scene's terms.

use std::collections::{HashMap, HashSet};

use glam::{Vec3, Vec4};
use rastrum_scene::{AlphaMode, Image, Material, PerSlot};

use super::mtl::{self, Definition};
use super::outline::Outline;
use super::textures::{self, Texture};
use crate::base::error::quoted;
use crate::base::files::{file_name, normalized};
use crate::base::warnings::Warnings;
use crate::model::source::Source;

/// A material for each of [`Outline::materials`], and the images that they show.
pub(super) fn load(
    source: &Source,
    outline: &Outline,
    has_vertex_colors: bool,
    warnings: &mut Warnings,
) -> (Vec<Material>, Vec<Image>) {
    let definitions = read_libraries(source, outline, warnings);
    let used: Vec<_> = outline.materials.iter().map(|&name| definitions.get(name?)).collect();
    let (textures, images) = textures::load(source, &used, warnings);

    let plain =
        if has_vertex_colors { Material { base_color: Vec4::ONE, ..Material::default() } } else { Material::default() };
    let mut materials = Vec::new();
    for ((name, definition), texture) in outline.materials.iter().zip(used).zip(textures) {
        let material = definition.map_or_else(|| plain.clone(), |definition| convert(definition, texture, &plain));
        let trouble = match (name, definition) {
            // Blender's names for having no material.
            (None | Some("" | "None" | "(null)"), None) => None,
            (_, None) => Some("is not defined"),
            _ if material.base_color.w == 0.0 => Some("is invisible: its opacity (d, or 1 - Tr) is 0"),
            _ if material.base_color_map().is_some() && material.base_color.truncate() == Vec3::ZERO => {
                Some("has Kd 0 0 0, which turns its texture black")
            }
            _ => None,
        };
        let name = name.unwrap_or_default();
        if let Some(trouble) = trouble {
            warnings.add(source.name, &format!("material {} {trouble}", quoted(name)));
        }
        materials.push(Material { name: name.to_owned(), ..material });
    }
    (materials, images)
}

fn read_libraries(source: &Source, outline: &Outline, warnings: &mut Warnings) -> HashMap<String, Definition> {
    let mut definitions = HashMap::new();
    if outline.materials.iter().all(Option::is_none) {
        return definitions;
    }
    let mut read_already = HashSet::new();
    let mut read = |path: &str, warnings: &mut Warnings| {
        if !read_already.contains(&normalized(path)) {
            mtl::parse(path, &source.files.read(path)?, &mut definitions, warnings);
            read_already.insert(normalized(path));
        }
        Ok::<_, crate::base::error::Error>(())
    };

    let mut any_found = false;
    for statement in outline.libraries.iter().map(|statement| statement.trim_matches('"')) {
        // The statement is one name with blanks in it more often than it is the several names that it should be.
        let mut outcomes = vec![read(statement, warnings)];
        if outcomes[0].is_err() && statement.contains([' ', '\t']) {
            let each: Vec<_> =
                statement.split_whitespace().map(|path| read(path.trim_matches('"'), warnings)).collect();
            if each.iter().any(Result::is_ok) {
                outcomes = each;
            }
        }
        any_found |= outcomes.iter().any(Result::is_ok);
        for error in outcomes.into_iter().filter_map(Result::err) {
            warnings.add(source.name, &format!("material library {error}"));
        }
    }
    // Files are often renamed in pairs, which leaves the old name inside.
    let name = file_name(source.name);
    let namesake = format!("{}.mtl", name.rsplit_once('.').map_or(name, |(stem, _)| stem));
    if !any_found && read(&namesake, warnings).is_ok() {
        warnings.add(source.name, &format!("took the materials from {}", quoted(namesake)));
    }
    definitions
}

fn convert(definition: &Definition, texture: Option<Texture>, plain: &Material) -> Material {
    let is_pictured = texture.is_some() && definition.color_map.is_some();
    let diffuse = definition.diffuse.unwrap_or(if is_pictured { Vec3::ONE } else { plain.base_color.truncate() });
    // Exporters disagree on which way Tr runs, so d has the last word.
    let opacity = definition.opacity.or(definition.transparency.map(|tr| 1.0 - tr)).unwrap_or(1.0).clamp(0.0, 1.0);
    let shininess = definition.shininess.unwrap_or(plain.shininess);
    // Models 0 and 1 have no highlights, and an exponent below 1 would spread one over the whole surface.
    let has_highlights = shininess >= 1.0 && !matches!(definition.illumination, Some(0 | 1));
    Material {
        base_color: diffuse.extend(opacity),
        maps: PerSlot::base_color(texture.map(|texture| texture.map)),
        specular: definition.specular.filter(|_| has_highlights).unwrap_or(Vec3::ZERO),
        shininess: shininess.max(1.0),
        // Beside a map, which is not drawn, Ke is only its multiplier and would wash the surface out.
        emissive: definition.emissive.filter(|_| !definition.has_emissive_map).unwrap_or(Vec3::ZERO),
        alpha_mode: if opacity < 1.0 {
            AlphaMode::Blend
        } else {
            texture.map_or(AlphaMode::Opaque, |texture| texture.alpha)
        },
        unlit: definition.illumination == Some(0),
        ..plain.clone()
    }
}
