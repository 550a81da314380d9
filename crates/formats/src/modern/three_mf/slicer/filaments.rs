//! The colours of a project's filaments.

use glam::Vec4;

use super::Filament;
use crate::base::error::Error;
use crate::base::files::{Archive, Resolver, file_name};
use crate::base::text;
use crate::modern::three_mf::package::has_part;
use crate::modern::three_mf::tag::hex_color;
use crate::modern::three_mf::xml::{self, Item};

const BAMBU_PROFILE: &str = "metadata/project_settings.config";
const PRUSA_PROFILE: &str = "metadata/slic3r_pe.config";
const CURA_EXTRUDER_SUFFIX: &str = ".extruder.cfg";
const CURA_MATERIAL_SUFFIX: &str = ".xml.fdm_material";
/// The most filaments that are read. No slicer has more.
const MAX_FILAMENTS: usize = 256;

/// The colour of each filament that has one.
#[derive(Default)]
pub(crate) struct Filaments {
    colors: Vec<Option<Vec4>>,
}

impl Filaments {
    /// Reads the profile of whichever slicer wrote the package called `name`. Other packages have no filaments.
    pub fn read(name: &str, archive: &Archive) -> Result<Self, Error> {
        let colors = if has_part(archive, BAMBU_PROFILE) {
            bambu_colors(&format!("{name}: {BAMBU_PROFILE}"), &archive.read(BAMBU_PROFILE)?)?
        } else if has_part(archive, PRUSA_PROFILE) {
            prusa_colors(&text::decode(&archive.read(PRUSA_PROFILE)?))
        } else {
            cura_colors(name, archive)?
        };
        Ok(Self { colors })
    }

    pub fn color(&self, filament: Filament) -> Option<Vec4> {
        *self.colors.get(filament.checked_sub(1)? as usize)?
    }
}

/// The profile is JSON, of which only one list is parsed.
fn bambu_colors(file: &str, profile: &[u8]) -> Result<Vec<Option<Vec4>>, Error> {
    const KEY: &[u8] = b"\"filament_colour\"";
    let profile = text::decode(profile);
    let Some(at) = memchr::memmem::find(&profile, KEY) else { return Ok(Vec::new()) };
    let value = profile[at + KEY.len()..].trim_ascii_start().strip_prefix(b":").unwrap_or_default();
    let Some(Ok(words)) = serde_json::Deserializer::from_slice(value).into_iter::<Vec<String>>().next() else {
        return Err(Error::new(file, "filament_colour is not a list of colours"));
    };
    Ok(words.iter().take(MAX_FILAMENTS).map(|word| hex_color(word.as_bytes())).collect())
}

/// The profile has lines such as `; filament_colour = #FF8000;#0000FF`. An extruder's own colour overrules these.
fn prusa_colors(profile: &[u8]) -> Vec<Option<Vec4>> {
    let list = |key: &str| -> Vec<_> {
        let words = setting(profile, key).unwrap_or_default().split(|&byte| byte == b';');
        words.take(MAX_FILAMENTS).map(|word| hex_color(text::name(word).trim_matches(['"', ' ']).as_bytes())).collect()
    };
    let mut colors = list("filament_colour");
    let overrides = list("extruder_colour");
    colors.resize(colors.len().max(overrides.len()), None);
    for (color, own) in colors.iter_mut().zip(overrides) {
        *color = own.or(*color);
    }
    colors
}

/// Each extruder has a file that lists its profiles. The id of its material begins with the name of a material's file.
fn cura_colors(name: &str, archive: &Archive) -> Result<Vec<Option<Vec4>>, Error> {
    let paths_ending = |suffix: &'static str| {
        let paths = archive.members.iter().map(|member| member.path.as_str());
        paths.filter(move |path| path.starts_with("cura/") && path.ends_with(suffix)).take(MAX_FILAMENTS)
    };
    let materials: Vec<_> = paths_ending(CURA_MATERIAL_SUFFIX).collect();
    let mut colors = Vec::new();
    for path in paths_ending(CURA_EXTRUDER_SUFFIX) {
        let extruder = archive.read(path)?.to_ascii_lowercase();
        let Some(position) = setting(&extruder, "position").and_then(text::integer::<u8>) else { continue };
        // The material's place in the list has moved between versions.
        let profiles = ["2", "3", "4"].map(|place| setting(&extruder, place).unwrap_or_default());
        let is_loaded = |path: &&&str| {
            let id = file_name(path).trim_end_matches(CURA_MATERIAL_SUFFIX);
            profiles.iter().any(|profile| profile.starts_with(id.as_bytes()))
        };
        let Some(material) = materials.iter().filter(is_loaded).max_by_key(|path| path.len()) else { continue };
        colors.resize(colors.len().max(usize::from(position) + 1), None);
        colors[usize::from(position)] = cura_material_color(&format!("{name}: {material}"), &archive.read(material)?)?;
    }
    Ok(colors)
}

fn cura_material_color(file: &str, material: &[u8]) -> Result<Option<Vec4>, Error> {
    let mut color = None;
    let mut is_in_color = false;
    xml::walk(file, material, |item| {
        match item {
            Item::Start(tag, _) => is_in_color = tag.name == b"color_code",
            Item::Text(word) if is_in_color => color = hex_color(word),
            _ => {}
        }
        Some(())
    })?;
    Ok(color)
}

/// The value in the first line that reads `key = value`, with or without a `;` before it.
fn setting<'a>(profile: &'a [u8], key: &str) -> Option<&'a [u8]> {
    text::lines(profile).find_map(|(_, line)| {
        let line = line.strip_prefix(b";").unwrap_or(line).trim_ascii_start();
        Some(line.strip_prefix(key.as_bytes())?.trim_ascii_start().strip_prefix(b"=")?.trim_ascii())
    })
}
