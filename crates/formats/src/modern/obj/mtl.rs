//! Parsing an MTL material library, with the keys that were later added for physically based rendering.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use glam::Vec3;

use super::map::{Map, Role};
use super::values::{color, numbers, split_first_word};
use crate::base::error::{Error, quoted};
use crate::base::files::folder_of;
use crate::base::text;
use crate::base::warnings::Warnings;

/// The most keywords of ignored textures that are remembered for one material.
const MAX_IGNORED_MAPS: usize = 8;

/// What a library says of one material.
#[derive(Clone, Default)]
pub(super) struct Definition {
    /// `Kd`
    pub diffuse: Option<Vec3>,
    /// `Ks`
    pub specular: Option<Vec3>,
    /// `Ns`, the specular exponent.
    pub shininess: Option<f32>,
    /// `Ke`
    pub emissive: Option<Vec3>,
    /// `d`
    pub opacity: Option<f32>,
    /// `Tr`
    pub transparency: Option<f32>,
    /// `Tf`, the colour of the light that passes through.
    pub transmission_filter: Option<Vec3>,
    /// `Ni`, the index of refraction.
    pub ior: Option<f32>,
    /// `illum`, the number of the illumination model.
    pub illumination: Option<u8>,
    pub physical: PhysicalKeys,
    pub maps: BTreeMap<Role, Map>,
    /// The keywords of the textures that have no [`Role`].
    pub ignored_maps: BTreeSet<String>,
}

/// The factors of Disney's principled BRDF, each from 0 to 1.
#[derive(Clone, Default, PartialEq)]
pub(super) struct PhysicalKeys {
    /// `Pr`
    pub roughness: Option<f32>,
    /// `Pm`
    pub metallic: Option<f32>,
    /// `Ps`
    pub sheen: Option<Vec3>,
    /// `Pc`
    pub clearcoat: Option<f32>,
    /// `Pcr`
    pub clearcoat_roughness: Option<f32>,
    /// `aniso`
    pub anisotropy: Option<f32>,
    /// `anisor`, in turns.
    pub anisotropy_rotation: Option<f32>,
}

/// Adds the materials of the library at `path` to `definitions`. Of two with one name, the later stands.
pub(super) fn parse(path: &str, bytes: &[u8], definitions: &mut HashMap<String, Definition>, warnings: &mut Warnings) {
    let text = text::decode(bytes);
    let is_from_blender = text.starts_with(b"# Blender");
    let mut current = None;
    for (offset, line) in text::lines(&text) {
        let (spelling, value) = split_first_word(text::before_comment(line));
        let keyword = spelling.to_ascii_lowercase();
        if keyword == b"newmtl" {
            current = Some(definitions.entry(text::name(value)).insert_entry(Definition::default()).into_mut());
            continue;
        }
        let Some(definition) = &mut current else { continue };
        if let Some(role) = Role::of(&keyword, is_from_blender) {
            definition.maps.extend(Map::parse(value, folder_of(path)).map(|map| (role, map)));
        } else if names_a_texture(&keyword) {
            if !value.is_empty() && definition.ignored_maps.len() < MAX_IGNORED_MAPS {
                definition.ignored_maps.insert(quoted(spelling));
            }
        } else if definition.set(&keyword, value).is_none() {
            let cause = format!("ignored {}, which cannot be read", quoted(line));
            warnings.add_times(&cause, 1, || Error::new(path, &cause).at_line(text::line_number(&text, offset)));
        }
    }
}

fn names_a_texture(keyword: &[u8]) -> bool {
    // `map_aat` is a switch for antialiasing.
    (keyword.starts_with(b"map_") && keyword != b"map_aat") || matches!(keyword, b"disp" | b"decal" | b"refl")
}

impl Definition {
    /// Applies one statement. `None` if its keyword is known and its value cannot be read.
    fn set(&mut self, keyword: &[u8], value: &[u8]) -> Option<()> {
        let number = || numbers(value).next();
        let fraction = || number().map(|number| number.clamp(0.0, 1.0));
        match keyword {
            b"kd" => self.diffuse = Some(color(value)?),
            b"ks" => self.specular = Some(color(value)?),
            b"ke" => self.emissive = Some(color(value)?),
            b"ns" => self.shininess = Some(number()?),
            b"d" => self.opacity = Some(numbers(value.strip_prefix(b"-halo").unwrap_or(value)).next()?),
            b"tr" => self.transparency = Some(number()?),
            b"tf" => self.transmission_filter = color(value),
            b"ni" => self.ior = number(),
            b"illum" => self.illumination = Some(number()? as u8),
            b"pr" => self.physical.roughness = Some(fraction()?),
            b"pm" => self.physical.metallic = Some(fraction()?),
            b"ps" => self.physical.sheen = Some(color(value)?),
            b"pc" => self.physical.clearcoat = Some(fraction()?),
            b"pcr" => self.physical.clearcoat_roughness = Some(fraction()?),
            b"aniso" => self.physical.anisotropy = Some(fraction()?),
            b"anisor" => self.physical.anisotropy_rotation = Some(number()?.fract()),
            _ => {}
        }
        Some(())
    }

    pub fn map(&self, role: Role) -> Option<&Map> {
        self.maps.get(&role)
    }

    /// `map_Kd`, or else `map_Ka`, which is the only texture that some scanners name.
    pub fn color_map(&self) -> Option<&Map> {
        self.map(Role::Color).or(self.map(Role::Ambient))
    }

    /// `norm`, or else a `bump` that is not scaled to nothing.
    pub fn relief_map(&self) -> Option<&Map> {
        self.map(Role::Normal).or(self.map(Role::Bump)).filter(|map| map.bump_multiplier != 0.0)
    }

    /// Whether it says more than Blinn-Phong shading with a colour map can show.
    pub fn is_physical(&self) -> bool {
        let roles = [Role::Emissive, Role::Roughness, Role::Metallic, Role::Occlusion, Role::Sheen];
        let has_map = self.relief_map().is_some() || roles.iter().any(|role| self.maps.contains_key(role));
        has_map || self.physical != PhysicalKeys::default()
    }
}
