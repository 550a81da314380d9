//! From FBX's materials to the scene's.
//!
//! FBX itself has Lambert and Phong. Physical materials are properties that each exporter adds, which `ufbx` brings to
//! one form. In both, a texture replaces its property's value, where the scene's maps multiply.

use glam::{Vec3, Vec4};
use rastrum_scene::{AlphaMode, Material, Pbr, Scene, SpecularGlossiness, TextureSlot, linear_to_srgb};
use ufbx::ShaderType;

use super::meshes::MAX_UV_SETS;
use super::properties::{Inputs, color, fraction, has_specular_workflow, is_physical, number, opacity, saturate};
use super::textures::{Packing, Reading, Textures, whole};
use crate::base::error::quoted;
use crate::base::warnings::Warnings;
use crate::model::source::Source;

/// A material as some mesh uses it. Each usage becomes one of the scene's materials.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Usage<'a> {
    /// The material's id; `None` for polygons that have none.
    material: Option<u32>,
    /// The names by which textures choose among the mesh's UV sets; empty if there is no choice.
    uv_sets: [&'a str; MAX_UV_SETS],
    /// Whether vertex colours stand in for a missing material.
    is_painted: bool,
}

impl<'a> Usage<'a> {
    pub fn new(material: Option<u32>, mesh: &'a ufbx::Mesh, has_colors: bool) -> Self {
        let mut uv_sets = [""; MAX_UV_SETS];
        if material.is_some() && mesh.uv_sets.len() > 1 {
            for (name, set) in uv_sets.iter_mut().zip(&mesh.uv_sets) {
                *name = &set.name;
            }
        }
        Self { material, uv_sets, is_painted: has_colors && material.is_none() }
    }
}

/// Gives `scene` a material for each of `usages`, and their images.
pub(super) fn read(
    source: &Source,
    document: &ufbx::Scene,
    usages: &[Usage],
    scene: &mut Scene,
    warnings: &mut Warnings,
) {
    let material_of = |usage: &Usage| Some(&document.materials[usage.material? as usize]);
    let wanted = usages.iter().filter_map(material_of).flat_map(|material| Inputs::of(material).textures()).collect();
    let mut textures = Textures::decode(source, document, wanted, warnings);
    for usage in usages {
        scene.materials.push(match material_of(usage) {
            Some(material) => {
                let inputs = Inputs::of(material);
                MaterialReader { source: material, inputs, uv_sets: &usage.uv_sets, textures: &mut textures }.material()
            }
            None if usage.is_painted => Material { base_color: Vec4::ONE, ..Material::default() },
            None => Material::default(),
        });
    }
    scene.images = textures.images;
}

struct MaterialReader<'a, 'b> {
    source: &'a ufbx::Material,
    inputs: Inputs<'a>,
    uv_sets: &'a [&'a str],
    textures: &'a mut Textures<'b>,
}

impl<'a> MaterialReader<'a, '_> {
    fn material(&mut self) -> Material {
        let mut material = if is_physical(self.source) { self.physical() } else { self.phong() };
        material.name = self.source.element.name.to_string();
        self.add_base_color(&mut material);
        self.add_emission(&mut material);
        self.add_normal_map(&mut material);
        self.warn_of_unused_textures();
        material
    }

    /// The finish of a Lambert or Phong material.
    fn phong(&self) -> Material {
        let fbx = &self.source.fbx;
        let shininess = number(&fbx.specular_exponent).unwrap_or(0.0);
        // An exponent below 1 would spread a highlight over the whole surface.
        let has_highlights = self.source.shader_type != ShaderType::FbxLambert && shininess >= 1.0;
        let specular = color(&fbx.specular_color).filter(|_| has_highlights).unwrap_or(Vec3::ZERO);
        Material {
            specular: saturate(specular * number(&fbx.specular_factor).unwrap_or(1.0)),
            shininess: shininess.max(1.0),
            ..Material::default()
        }
    }

    /// The finish of a physical material.
    fn physical(&mut self) -> Material {
        let ufbx::Material { pbr: properties, features, .. } = self.source;
        let feature = |feature: &ufbx::MaterialFeatureInfo, property| fraction(property).filter(|_| feature.enabled);
        let sheen = feature(&features.sheen, &properties.sheen_factor).unwrap_or(0.0);
        let mut pbr = Pbr {
            metallic: fraction(&properties.metalness).unwrap_or(0.0),
            roughness: (fraction(&properties.roughness).or(fraction(&properties.glossiness).map(|gloss| 1.0 - gloss)))
                .unwrap_or(0.5),
            ior: number(&properties.specular_ior).filter(|&ior| ior >= 1.0).unwrap_or(Pbr::PLAIN.ior),
            transmission: feature(&features.transmission, &properties.transmission_factor).unwrap_or(0.0),
            clearcoat: feature(&features.coat, &properties.coat_factor).unwrap_or(0.0),
            sheen_color: saturate(color(&properties.sheen_color).unwrap_or(Vec3::ONE) * sheen),
            ..Pbr::PLAIN
        };
        if pbr.clearcoat > 0.0 {
            pbr.clearcoat_roughness = fraction(&properties.coat_roughness).unwrap_or(0.0);
        }
        if sheen > 0.0 {
            pbr.sheen_roughness = fraction(&properties.sheen_roughness).unwrap_or(0.0);
        }

        let roughness = self.decoded(self.inputs.roughness);
        let glossiness = self.decoded(self.inputs.glossiness);
        let read = |texture: Option<&'a ufbx::Texture>, reading| Some((texture?, reading));
        let (slot, packing) = if has_specular_workflow(self.source) {
            let specular = self.decoded(self.inputs.specular);
            let mut packing = whole(specular);
            packing[3] = read(glossiness, Reading::Grey).or(read(roughness, Reading::InverseGrey));
            let specular_color = saturate(color(&properties.specular_color).unwrap_or(Vec3::splat(0.04)));
            pbr.specular_glossiness = Some(SpecularGlossiness {
                specular: if specular.is_some() { Vec3::ONE } else { specular_color },
                glossiness: if packing[3].is_some() { 1.0 } else { 1.0 - pbr.roughness },
            });
            (TextureSlot::SpecularGlossiness, packing)
        } else {
            let metalness = self.decoded(self.inputs.metalness);
            // One file for both is packed as glTF's are, and a grey one reads the same either way.
            let is_packed = is_same_file(roughness, metalness);
            let reading = |channel| if is_packed { Reading::Channel(channel) } else { Reading::Grey };
            let roughness = read(roughness, reading(1)).or(read(glossiness, Reading::InverseGrey));
            pbr.roughness = roughness.map_or(pbr.roughness, |_| 1.0);
            pbr.metallic = metalness.map_or(pbr.metallic, |_| 1.0);
            (TextureSlot::MetallicRoughness, [None, roughness, read(metalness, reading(2)), None])
        };

        let mut material = Material::physical(pbr);
        self.set_map(&mut material, slot, packing);
        self.set_map(&mut material, TextureSlot::Occlusion, whole(self.decoded(self.inputs.occlusion)));
        material
    }

    fn add_base_color(&mut self, material: &mut Material) {
        let color_texture = self.decoded(self.inputs.color);
        let opacity_texture = self.decoded(self.inputs.opacity);
        let mut packing = whole(color_texture);
        // A file that is named for both carries its own alpha.
        if let Some(texture) = opacity_texture.filter(|_| !is_same_file(color_texture, opacity_texture)) {
            packing[3] = Some((texture, if self.textures.has_alpha(texture) { Reading::ALPHA } else { Reading::Grey }));
        }
        let texture_alpha_mode = self.set_map(material, TextureSlot::BaseColor, packing);

        let ufbx::Material { fbx, pbr, .. } = self.source;
        let (property, factor) = match is_physical(self.source) {
            true => (&pbr.base_color, &pbr.base_factor),
            false => (&fbx.diffuse_color, &fbx.diffuse_factor),
        };
        let base_color = if color_texture.is_some() {
            Vec3::ONE
        } else {
            // The value behind a texture is often left black, which is no stand-in for one that is missing.
            let is_meant = |color: &Vec3| self.inputs.color.is_none() || *color != Vec3::ZERO;
            color(property).filter(is_meant).unwrap_or(Material::default().base_color.truncate())
        };
        let opacity = if self.inputs.opacity.is_some() { 1.0 } else { opacity(self.source) };
        if opacity == 0.0 {
            self.warn("is invisible: its opacity is 0");
        }
        material.base_color = self.encoded(base_color * fraction(factor).unwrap_or(1.0)).extend(opacity);
        material.alpha_mode = if opacity < 1.0 { AlphaMode::Blend } else { texture_alpha_mode };
    }

    fn add_emission(&mut self, material: &mut Material) {
        let ufbx::Material { fbx, pbr, .. } = self.source;
        let (property, factor) = match is_physical(self.source) {
            true => (&pbr.emission_color, &pbr.emission_factor),
            false => (&fbx.emission_color, &fbx.emission_factor),
        };
        self.set_map(material, TextureSlot::Emissive, whole(self.decoded(self.inputs.emission)));
        let emission = match (self.inputs.emission, material.map(TextureSlot::Emissive)) {
            (None, _) => color(property).unwrap_or(Vec3::ZERO),
            (Some(_), Some(_)) => Vec3::ONE,
            (Some(_), None) => Vec3::ZERO,
        };
        let emission = emission * number(factor).unwrap_or(1.0);
        let strength = emission.max_element().clamp(1.0, f32::MAX);
        material.emissive = self.encoded(emission / strength);
        if let Some(pbr) = &mut material.pbr {
            pbr.emissive_strength = strength;
        }
    }

    /// 3ds Max has one input for normals and for heights, so there the picture decides.
    fn add_normal_map(&mut self, material: &mut Material) {
        let bump = self.decoded(self.inputs.bump);
        let texture = self.decoded(self.inputs.normal).or(bump.filter(|texture| self.textures.is_normal_map(texture)));
        if texture.is_none() && bump.is_some() {
            self.textures.warn("bump maps of heights are not drawn");
        }
        self.set_map(material, TextureSlot::Normal, whole(texture));
        if texture.is_some() && material.pbr.is_none() {
            // Only physical shading follows a normal map.
            material.pbr = Some(Pbr { roughness: material.roughness(), ..Pbr::PLAIN });
        }
    }

    fn warn_of_unused_textures(&mut self) {
        let inputs = self.inputs;
        for connection in &self.source.textures {
            let is_used = |texture: &ufbx::Texture| inputs.textures().any(|used| used.file_index == texture.file_index);
            let mut files = connection.texture.file_textures.iter().filter(|texture| texture.has_file);
            let property = quoted(&*connection.material_prop);
            match files.next() {
                Some(first) if !is_used(first) => self.textures.warn(&format!("textures for {property} are not drawn")),
                Some(_) if files.next().is_some() => {
                    self.textures.warn(&format!("only the first layer of a texture for {property} is drawn"));
                }
                _ => {}
            }
        }
    }

    /// Fills a slot, if the packing has any texture, and returns what the map's alpha calls for.
    fn set_map(&mut self, material: &mut Material, slot: TextureSlot, packing: Packing) -> AlphaMode {
        let Some((map, alpha_mode)) = self.textures.map(packing, self.uv_sets) else { return AlphaMode::Opaque };
        material.maps[slot] = Some(map);
        alpha_mode
    }

    fn decoded(&self, texture: Option<&'a ufbx::Texture>) -> Option<&'a ufbx::Texture> {
        texture.filter(|texture| self.textures.is_decoded(texture))
    }

    /// A colour in sRGB. Those of physical materials are linear, and the others are taken to be in sRGB already.
    fn encoded(&self, color: Vec3) -> Vec3 {
        saturate(if is_physical(self.source) { linear_to_srgb(color) } else { color })
    }

    fn warn(&mut self, problem: &str) {
        self.textures.warn(&format!("material {} {problem}", quoted(&*self.source.element.name)));
    }
}

fn is_same_file(a: Option<&ufbx::Texture>, b: Option<&ufbx::Texture>) -> bool {
    a.zip(b).is_some_and(|(a, b)| a.file_index == b.file_index)
}
