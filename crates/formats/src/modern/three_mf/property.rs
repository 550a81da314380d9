//! Property groups: the lists of materials, colours and texture coordinates that a triangle's corners pick from.

use std::collections::HashMap;

use glam::{Vec2, Vec3, Vec4};
use rastrum_scene::{linear_to_srgb, srgb_to_linear};

use super::tag::Tag;

/// The most layers in a group of multiproperties. It bounds the work for each triangle.
const MAX_LAYERS: usize = 32;
/// The most base materials in a composite.
const MAX_CONSTITUENTS: usize = 256;

/// Names a resource within its part.
pub(super) type Id = u32;

/// A property group, and the index in it of each of a triangle's corners. Neither has been checked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct CornerProperties {
    pub group: Id,
    pub indices: [u32; 3],
}

impl CornerProperties {
    /// Reads `pid` and the indices in the attributes `names`. What is missing is taken from `default`.
    pub fn parse(tag: &Tag, names: [&str; 3], default: Option<Self>) -> Option<Self> {
        let group = tag.integer("pid").or(default.map(|default| default.group))?;
        let first = tag.integer(names[0]).unwrap_or(default.map_or(0, |default| default.indices[0]));
        Some(Self { group, indices: names.map(|name| tag.integer(name).unwrap_or(first)) })
    }
}

/// The property groups and textures of one part.
#[derive(Default)]
pub(super) struct Properties {
    pub groups: HashMap<Id, Group, foldhash::fast::RandomState>,
    pub textures: HashMap<Id, Texture>,
    /// The group that was last begun.
    current: Id,
    /// The base materials that the composites of the current group mix, in linear light with alpha.
    constituents: Vec<Vec4>,
}

pub(super) enum Group {
    /// Base materials, composite materials or colours.
    Colors {
        colors: Vec<Vec4>,
        /// Whether any alpha is above zero. Some CAD programs write zero throughout, and mean nothing by it.
        has_alpha: bool,
        /// Whether they are materials, which are what the other layers are painted on.
        is_material: bool,
    },
    /// Coordinates in one texture, with v running down.
    Texture { texture: Id, uvs: Vec<Vec2> },
    /// Multiproperties: other groups in layers, lowest first. Each entry holds an index for each layer.
    Layers { layers: Vec<(Id, Blend)>, entries: Vec<Vec<u32>> },
}

/// How a layer is combined with those under it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Blend {
    Mix,
    Multiply,
}

pub(super) struct Texture {
    /// In the package.
    pub path: String,
    /// Along u and along v.
    pub tile_styles: [TileStyle; 2],
    /// Whether it is filtered by the nearest texel.
    pub is_nearest: bool,
}

/// What lies beyond the edge of a texture.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum TileStyle {
    Wrap,
    Mirror,
    Clamp,
    /// Whatever is under the texture.
    None,
}

impl TileStyle {
    fn parse(word: Option<&[u8]>) -> Self {
        match word {
            Some(b"mirror") => Self::Mirror,
            Some(b"clamp") => Self::Clamp,
            Some(b"none") => Self::None,
            _ => Self::Wrap,
        }
    }
}

impl Properties {
    /// Takes in a tag, if it is about properties. `None` if it is malformed or out of place.
    pub fn add_tag(&mut self, tag: &Tag) -> Option<()> {
        match tag.name {
            b"basematerials" => self.begin(tag, Group::colors(true))?,
            b"colorgroup" => self.begin(tag, Group::colors(false))?,
            b"base" => self.add_color(tag.color("displaycolor").or(tag.color("color"))?)?,
            b"color" => self.add_color(tag.color("color")?)?,
            b"compositematerials" => {
                self.constituents = self.constituents_of(tag)?;
                self.begin(tag, Group::colors(true))?;
            }
            b"composite" => self.add_color(mixture(&self.constituents, &tag.numbers("values")?))?,
            b"texture2dgroup" => self.begin(tag, Group::Texture { texture: tag.integer("texid")?, uvs: Vec::new() })?,
            b"tex2coord" => {
                let Group::Texture { uvs, .. } = self.groups.get_mut(&self.current)? else { return None };
                // 3MF's v runs up the image, and the scene's down.
                uvs.push(Vec2::new(tag.number("u")? as f32, 1.0 - tag.number("v")? as f32));
            }
            b"multiproperties" => self.begin(tag, Group::layers(tag)?)?,
            b"multi" => {
                let Group::Layers { entries, .. } = self.groups.get_mut(&self.current)? else { return None };
                entries.push(tag.integers("pindices")?);
            }
            b"texture2d" => {
                let texture = Texture {
                    path: tag.text("path")?,
                    tile_styles: ["tilestyleu", "tilestylev"].map(|name| TileStyle::parse(tag.raw(name))),
                    is_nearest: tag.raw("filter") == Some(b"nearest"),
                };
                self.textures.insert(tag.integer("id")?, texture);
            }
            _ => {}
        }
        Some(())
    }

    fn begin(&mut self, tag: &Tag, group: Group) -> Option<()> {
        self.current = tag.integer("id")?;
        self.groups.insert(self.current, group);
        Some(())
    }

    fn add_color(&mut self, color: Vec4) -> Option<()> {
        let Group::Colors { colors, has_alpha, .. } = self.groups.get_mut(&self.current)? else { return None };
        colors.push(color);
        *has_alpha |= color.w > 0.0;
        Some(())
    }

    fn constituents_of(&self, composites: &Tag) -> Option<Vec<Vec4>> {
        let Group::Colors { colors, .. } = self.groups.get(&composites.integer("matid")?)? else { return None };
        let indices =
            composites.integers("matindices").filter(|indices| (1..=MAX_CONSTITUENTS).contains(&indices.len()))?;
        indices.into_iter().map(|index| colors.get(index as usize).copied().map(to_linear)).collect()
    }
}

impl Group {
    fn colors(is_material: bool) -> Self {
        Self::Colors { colors: Vec::new(), has_alpha: false, is_material }
    }

    fn layers(tag: &Tag) -> Option<Self> {
        let groups = tag.integers("pids").filter(|groups| groups.len() <= MAX_LAYERS)?;
        let methods = tag.text("blendmethods").unwrap_or_default();
        // The lowest layer has no method.
        let mut methods = ["mix"].into_iter().chain(methods.split_ascii_whitespace());
        let mut layers = Vec::new();
        for group in groups {
            layers.push((group, if methods.next() == Some("multiply") { Blend::Multiply } else { Blend::Mix }));
        }
        Some(Self::Layers { layers, entries: Vec::new() })
    }
}

/// Decodes an sRGB colour to linear light, and keeps its alpha.
pub(super) fn to_linear(color: Vec4) -> Vec4 {
    srgb_to_linear(color.truncate()).extend(color.w)
}

/// The sRGB colour of linear `constituents` in the proportions `shares`. If those are all zero, they are equal.
fn mixture(constituents: &[Vec4], shares: &[f64]) -> Vec4 {
    let is_even = !shares.iter().take(constituents.len()).any(|&share| share > 0.0);
    let mut sum = Vec4::ZERO;
    let mut total = 0.0;
    for (index, &color) in constituents.iter().enumerate() {
        let share = if is_even { 1.0 } else { shares.get(index).map_or(0.0, |&share| share.max(0.0) as f32) };
        sum += share * color;
        total += share;
    }
    let mean = sum / total;
    if mean.is_finite() { linear_to_srgb(mean.truncate()).min(Vec3::ONE).extend(mean.w) } else { Vec4::ONE }
}
