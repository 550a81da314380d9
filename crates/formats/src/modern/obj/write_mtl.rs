//! Writing an MTL library and its textures.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::f32::consts::TAU;
use std::io;

use glam::Vec3;
use rastrum_scene::{AlphaMode, Asset, Image, Material, Pbr, PerSlot, Scene, TextureMap, TextureSlot, Wrap};

use super::materials::SHEEN_ROUGHNESS;
use crate::base::error::Error;
use crate::model::export::Export;
use crate::picture::png;

/// The slots that MTL has statements for.
const SLOTS: [TextureSlot; 7] = [
    TextureSlot::BaseColor,
    TextureSlot::Normal,
    TextureSlot::MetallicRoughness,
    TextureSlot::Emissive,
    TextureSlot::Occlusion,
    TextureSlot::SpecularColor,
    TextureSlot::SheenColor,
];
/// Stands for black beside a colour map, where readers take zero for white.
const NEARLY_BLACK: Vec3 = Vec3::splat(0.0001);

/// `scene`, with its materials [simplified](Material::simplified) in whatever MTL cannot hold.
pub(super) fn with_simplified_materials(scene: &Scene) -> Cow<'_, Scene> {
    let is_plain = |material: &Material| material.pbr.is_none() && material.map(TextureSlot::Emissive).is_none();
    if scene.materials.iter().all(is_plain) {
        return Cow::Borrowed(scene);
    }
    let materials = scene.materials.iter().map(|material| simplified(material, &scene.images)).collect();
    Cow::Owned(Scene { materials, ..scene.clone() })
}

/// The sheen and the emissive map have statements of their own, and must not count twice.
fn simplified(material: &Material, images: &[Asset<Image>]) -> Material {
    let pbr = material.pbr.map(|pbr| Pbr { sheen_color: Vec3::ZERO, ..pbr });
    let mut plain = Material { pbr, ..material.clone() }.simplified(images).into_owned();
    plain.pbr = material.pbr;
    if plain.map(TextureSlot::Emissive).is_some_and(|map| shares_coordinates(&plain, map)) {
        plain.emissive = Material { maps: PerSlot::default(), ..material.clone() }.simplified(images).emissive;
    }
    plain
}

/// Adds the library `stem.mtl`, in which the scene's materials have these `names`, and its textures.
pub(super) fn write(scene: &Scene, names: &[String], stem: &str, export: &mut Export) -> Result<(), Error> {
    let mut library = String::new();
    let mut images = BTreeSet::new();
    for (material, name) in scene.materials.iter().zip(names) {
        library += &format!("newmtl {name}\n");
        library += &blinn_phong_statements(material);
        library += &material.pbr.as_ref().map(physical_statements).unwrap_or_default();
        for (slot, map) in material.maps.iter().filter_map(|(slot, &map)| Some((slot, map?))) {
            if !SLOTS.contains(&slot) || !shares_coordinates(material, map) {
                export.warn("the format cannot hold some of the model's extra maps");
                continue;
            }
            let options = if map.wrap == [Wrap::Clamp; 2] { "-clamp on " } else { "" };
            for keyword in map_keywords(material, slot) {
                library += &format!("{keyword} {options}{}\n", texture_name(stem, map.image));
                images.insert(map.image);
            }
        }
        library.push('\n');
        if material.pbr.as_ref().is_some_and(exceeds_mtl) {
            export.warn("the format cannot hold all of the model's material extensions");
        }
    }
    export.companions.push((format!("{stem}.mtl"), library.into_bytes()));
    for image in images {
        let file = texture_file(scene, image).map_err(|error| Error::new(export.name, error))?;
        export.companions.push((texture_name(stem, image), file));
    }
    Ok(())
}

/// The map whose texture coordinates are written for a material, since OBJ has one set.
pub(super) fn leading_map(material: &Material) -> Option<TextureMap> {
    SLOTS.into_iter().find_map(|slot| material.map(slot))
}

fn shares_coordinates(material: &Material, map: TextureMap) -> bool {
    leading_map(material).is_some_and(|leader| leader.uv_set == map.uv_set && leader.transform == map.transform)
}

fn blinn_phong_statements(material: &Material) -> String {
    let mut diffuse = material.base_color.truncate();
    if diffuse == Vec3::ZERO && material.base_color_map().is_some() {
        diffuse = NEARLY_BLACK;
    }
    let mut text = String::new();
    for (keyword, color) in [("Kd", diffuse), ("Ks", material.specular), ("Ke", material.emissive)] {
        text += &format!("{keyword} {}\n", three_numbers(color));
    }
    let opacity = if material.alpha_mode == AlphaMode::Opaque { 1.0 } else { material.base_color.w };
    let illumination = if material.unlit { 0 } else { 2 };
    text + &format!("Ns {}\nd {opacity}\nillum {illumination}\n", material.shininess)
}

fn physical_statements(pbr: &Pbr) -> String {
    let mut text = format!("Pr {}\nPm {}\nNi {}\n", pbr.roughness, pbr.metallic, pbr.ior);
    let refinements = [
        ("Pc", pbr.clearcoat),
        ("Pcr", pbr.clearcoat_roughness),
        ("aniso", pbr.anisotropy),
        ("anisor", pbr.anisotropy_rotation / TAU),
    ];
    for (keyword, value) in refinements.into_iter().filter(|&(_, value)| value != 0.0) {
        text += &format!("{keyword} {value}\n");
    }
    if pbr.sheen_color != Vec3::ZERO {
        text += &format!("Ps {}\n", three_numbers(pbr.sheen_color));
    }
    text
}

/// Whether `pbr` has a factor that no statement holds.
fn exceeds_mtl(pbr: &Pbr) -> bool {
    let held = Pbr {
        metallic: pbr.metallic,
        roughness: pbr.roughness,
        normal_scale: pbr.normal_scale,
        ior: if pbr.ior > 1.0 { pbr.ior } else { Pbr::PLAIN.ior },
        clearcoat: pbr.clearcoat,
        clearcoat_roughness: pbr.clearcoat_roughness,
        sheen_color: pbr.sheen_color,
        sheen_roughness: if pbr.sheen_color == Vec3::ZERO { pbr.sheen_roughness } else { SHEEN_ROUGHNESS },
        anisotropy: pbr.anisotropy,
        anisotropy_rotation: pbr.anisotropy_rotation,
        ..Pbr::PLAIN
    };
    held != *pbr
}

/// The keywords, with their options, under which the map in `slot` is named. A map that is multiplied by zero has none,
/// since readers take that zero for one.
fn map_keywords(material: &Material, slot: TextureSlot) -> Vec<String> {
    let pbr = material.pbr.unwrap_or_default();
    let statements = [
        (TextureSlot::BaseColor, true, "map_Kd"),
        (TextureSlot::Normal, true, &format!("norm -bm {}", pbr.normal_scale)),
        (TextureSlot::MetallicRoughness, pbr.roughness > 0.0, "map_Pr -imfchan g"),
        (TextureSlot::MetallicRoughness, pbr.metallic > 0.0, "map_Pm -imfchan b"),
        (TextureSlot::Emissive, material.emissive != Vec3::ZERO, "map_Ke"),
        (TextureSlot::Occlusion, true, "map_ao"),
        (TextureSlot::SpecularColor, true, "map_Ks"),
        (TextureSlot::SheenColor, pbr.sheen_color != Vec3::ZERO, "map_Ps"),
    ];
    let wanted = statements.into_iter().filter(|&(own_slot, has_effect, _)| own_slot == slot && has_effect);
    wanted.map(|(.., keyword)| keyword.to_owned()).collect()
}

fn texture_name(stem: &str, image: usize) -> String {
    format!("{stem}-{image}.png")
}

/// A PNG of the scene's `image`. MTL cannot say that alpha is to be ignored, so it is removed if no material uses it.
fn texture_file(scene: &Scene, image: usize) -> io::Result<Vec<u8>> {
    let uses_alpha = |material: &Material| {
        material.alpha_mode != AlphaMode::Opaque && material.base_color_map().is_some_and(|map| map.image == image)
    };
    let picture = &scene.images[image];
    if scene.materials.iter().any(uses_alpha) { png::encode(picture, 1) } else { png::encode_without_alpha(picture, 1) }
}

pub(super) fn three_numbers(Vec3 { x, y, z }: Vec3) -> String {
    format!("{x} {y} {z}")
}
