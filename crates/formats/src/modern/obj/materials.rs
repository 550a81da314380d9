//! Converting MTL definitions to the scene's materials, with allowance for what exporters mean by them.

use std::f32::consts::TAU;

use glam::{Vec3, Vec4};
use rastrum_scene::{AlphaMode, Asset, Image, Material, Pbr, TextureSlot};

use super::library::Used;
use super::map::Role;
use super::mtl::{Definition, PhysicalKeys};
use super::textures::Textures;
use crate::base::error::quoted;
use crate::base::files::normalized;
use crate::base::warnings::Warnings;
use crate::model::source::Source;

/// What Blender writes after `usemtl` for having no material.
const NAMES_FOR_NO_MATERIAL: [&str; 3] = ["", "None", "(null)"];
/// MTL has no key for it. This is Blender's default.
pub(super) const SHEEN_ROUGHNESS: f32 = 0.5;

/// A material for each that is `used`, and the images that their maps index.
pub(super) fn load(
    source: &Source,
    used: &[Used],
    has_vertex_colors: bool,
    warnings: &mut Warnings,
) -> (Vec<Material>, Vec<Asset<Image>>) {
    let mut default = Material::default();
    if has_vertex_colors {
        default.base_color = Vec4::ONE;
    }
    let mut textures = Textures::decode(source, used, warnings);
    let mut materials = Vec::new();
    for Used { name, definition } in used {
        let material = match definition {
            Some(definition) => convert(definition, &mut textures, &default),
            None => default.clone(),
        };
        materials.push(Material { name: (*name).to_owned(), ..material });
    }
    let images = textures.images;

    for Used { name, definition } in used {
        let mut warn = |cause: String| warnings.add(source.name, &cause);
        match definition {
            None if NAMES_FOR_NO_MATERIAL.contains(name) => {}
            None => warn(format!("material {} is not defined", quoted(name))),
            Some(definition) if opacity(definition) == 0.0 => {
                warn(format!("material {} is invisible: its opacity (d) is 0", quoted(name)));
            }
            Some(definition) => {
                for statement in ignored(definition) {
                    warn(format!("ignored a material's {statement}"));
                }
            }
        }
    }
    (materials, images)
}

/// `default` supplies whatever the definition leaves out.
fn convert(definition: &Definition, textures: &mut Textures, default: &Material) -> Material {
    let maps = textures.maps(definition);
    let opacity = opacity(definition);
    let texture_alpha_mode = maps[TextureSlot::BaseColor].map_or(AlphaMode::Opaque, |map| textures.alpha_mode(map));
    let shininess = definition.shininess.unwrap_or(default.shininess);
    // Illumination models 0 and 1 have no highlights, and an exponent below 1 would spread one over the whole surface.
    let has_highlights = shininess >= 1.0 && !matches!(definition.illumination, Some(0 | 1));

    let plain_diffuse = default.base_color.truncate();
    let diffuse = match definition.color_map() {
        None => definition.diffuse.unwrap_or(plain_diffuse),
        map if textures.has(map) => multiplier(definition.diffuse, Vec3::ONE),
        _ => multiplier(definition.diffuse, plain_diffuse),
    };
    let emissive = match (definition.map(Role::Emissive), maps[TextureSlot::Emissive]) {
        (None, _) => definition.emissive.unwrap_or_default(),
        (Some(_), Some(_)) => multiplier(definition.emissive, Vec3::ONE),
        // Without its map, the multiplier would wash the surface out.
        (Some(_), None) => Vec3::ZERO,
    };
    let mut material = Material {
        base_color: diffuse.extend(opacity),
        maps,
        specular: definition.specular.filter(|_| has_highlights).unwrap_or(Vec3::ZERO),
        shininess: shininess.max(1.0),
        emissive,
        alpha_mode: if opacity < 1.0 { AlphaMode::Blend } else { texture_alpha_mode },
        unlit: definition.illumination == Some(0),
        ..default.clone()
    };
    let has_further_maps = maps.iter().any(|(slot, map)| slot != TextureSlot::BaseColor && map.is_some());
    if has_further_maps || definition.physical != PhysicalKeys::default() {
        material.pbr = Some(physical_factors(definition, textures, material.roughness()));
    }
    material
}

/// The value that multiplies a texture. Maya and others write zero for a value that a texture replaces, so zero counts
/// as `absent`.
fn multiplier<T: Default + PartialEq>(value: Option<T>, absent: T) -> T {
    value.filter(|value| *value != T::default()).unwrap_or(absent)
}

fn opacity(definition: &Definition) -> f32 {
    // Exporters disagree on which way Tr runs, so d has the last word. Nobody exports a surface for it to be invisible,
    // and MeshLab and photogrammetry programs mean a solid one by `Tr 1`.
    let from_transparency = definition.transparency.filter(|&tr| tr < 1.0).map(|tr| 1.0 - tr);
    definition.opacity.or(from_transparency).unwrap_or(1.0).clamp(0.0, 1.0)
}

/// `phong_roughness` is that which matches the definition's specular exponent.
fn physical_factors(definition: &Definition, textures: &Textures, phong_roughness: f32) -> Pbr {
    let keys = &definition.physical;
    let is_mapped = |role| textures.has(definition.map(role));
    let factor = |role, value, absent| if is_mapped(role) { multiplier(value, 1.0) } else { value.unwrap_or(absent) };
    let sheen_color =
        if is_mapped(Role::Sheen) { multiplier(keys.sheen, Vec3::ONE) } else { keys.sheen.unwrap_or_default() };
    // Exporters that know nothing of refraction write 1, which would leave a surface with no reflection at all.
    let ior = definition.ior.filter(|&ior| ior > 1.0 && keys.roughness.is_some());
    Pbr {
        metallic: factor(Role::Metallic, keys.metallic, 0.0),
        roughness: factor(Role::Roughness, keys.roughness, phong_roughness),
        normal_scale: definition.relief_map().map_or(1.0, |map| map.bump_multiplier),
        ior: ior.unwrap_or(Pbr::PLAIN.ior),
        clearcoat: keys.clearcoat.unwrap_or(0.0),
        clearcoat_roughness: keys.clearcoat_roughness.unwrap_or(0.0),
        sheen_color,
        sheen_roughness: if sheen_color == Vec3::ZERO { 0.0 } else { SHEEN_ROUGHNESS },
        anisotropy: keys.anisotropy.unwrap_or(0.0),
        anisotropy_rotation: keys.anisotropy_rotation.unwrap_or(0.0) * TAU,
        ..Pbr::PLAIN
    }
}

/// What the definition says that would change the picture, and is not kept.
fn ignored(definition: &Definition) -> Vec<String> {
    let color_map = definition.color_map();
    let path = |role| definition.map(role).map(|map| normalized(&map.path));
    let has_two_placements = |first: Option<_>, second| {
        let placements = [first, definition.map(second)].map(|map| map.map(|map| map.placement));
        matches!(placements, [Some(first), Some(second)] if first != second)
    };
    let has_own_ambient_map = matches!([Role::Ambient, Role::Color].map(path), [Some(a), Some(b)] if a != b);
    let has_two_reliefs = matches!([Role::Normal, Role::Bump].map(path), [Some(a), Some(b)] if a != b);
    // Opaque materials are written with a white filter or a black one.
    let is_filtered = definition.transmission_filter.is_some_and(|filter| filter != Vec3::ONE && filter != Vec3::ZERO);
    let checks = [
        (has_own_ambient_map, "'map_Ka', which differs from its 'map_Kd'"),
        (has_two_reliefs, "'bump', since it has a 'norm'"),
        (definition.map(Role::Specular).is_some() && !definition.is_physical(), "'map_Ks'"),
        (is_filtered && opacity(definition) == 1.0, "'Tf', so it is opaque"),
        (definition.maps.values().any(|map| map.is_remapped), "texture option '-mm'"),
        (has_two_placements(color_map, Role::Opacity), "placing of 'map_d' apart from 'map_Kd'"),
        (
            has_two_placements(definition.map(Role::Roughness), Role::Metallic),
            "placing of 'map_Pm' apart from 'map_Pr'",
        ),
    ];
    let statements = checks.into_iter().filter(|&(applies, _)| applies).map(|(_, statement)| statement.to_owned());
    definition.ignored_maps.iter().cloned().chain(statements).collect()
}
