//! MTL's texture statements: a keyword, options, and the name of a file.

use glam::{Affine2, Vec2};
use rastrum_scene::{TextureMap, Wrap};

use super::values::{numbers, split_first_word};
use crate::base::text;
use crate::model::opacity::grey_level;

/// What a texture is for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Color,
    Ambient,
    Opacity,
    Emissive,
    Normal,
    /// Heights or normals.
    Bump,
    Roughness,
    Metallic,
    Occlusion,
    Specular,
    Sheen,
}

impl Role {
    /// The role that a `keyword` in lower case gives its texture, in any exporter's spelling.
    pub fn of(keyword: &[u8], is_from_blender: bool) -> Option<Self> {
        Some(match keyword {
            b"map_kd" => Self::Color,
            b"map_ka" => Self::Ambient,
            b"map_d" | b"map_opacity" => Self::Opacity,
            b"map_ke" | b"map_emissive" => Self::Emissive,
            b"norm" | b"map_norm" | b"map_normal" | b"map_kn" | b"map_tangentspacenormal" => Self::Normal,
            b"bump" | b"map_bump" => Self::Bump,
            b"map_pr" | b"map_roughness" => Self::Roughness,
            b"map_pm" | b"map_metallic" => Self::Metallic,
            b"map_ao" => Self::Occlusion,
            b"map_ks" => Self::Specular,
            b"map_ps" => Self::Sheen,
            // Blender puts these where others have a specular exponent and an environment.
            b"map_ns" if is_from_blender => Self::Roughness,
            b"refl" | b"map_refl" if is_from_blender => Self::Metallic,
            _ => return None,
        })
    }
}

/// A texture statement.
#[derive(Clone)]
pub(super) struct Map {
    /// From the model's folder, not the library's.
    pub path: String,
    pub placement: Placement,
    /// `-bm`, which multiplies the height of bumps.
    pub bump_multiplier: f32,
    /// `-imfchan`, for a map of one value to a texel.
    pub channel: Option<Channel>,
    /// Whether `-mm` gives the values a base or a gain.
    pub is_remapped: bool,
}

/// How a texture lies on a surface, in the file's texture coordinates, with v up.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Placement {
    pub offset: Vec2,
    pub scale: Vec2,
    pub is_clamped: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Channel {
    Red,
    Green,
    Blue,
    /// Alpha.
    Matte,
    Luminance,
}

impl Map {
    /// Parses options, then a file name that may hold blanks. `None` if there is no name, as some exporters write.
    pub fn parse(mut rest: &[u8], folder: &str) -> Option<Self> {
        let mut placement = Placement { offset: Vec2::ZERO, scale: Vec2::ONE, is_clamped: false };
        let mut bump_multiplier = 1.0;
        let mut channel = None;
        let mut base_and_gain = [0.0, 1.0];
        let mut name: &[u8] = &[];
        while !rest.is_empty() {
            let (option, arguments) = split_first_word(rest);
            let (word, after_word) = split_first_word(arguments);
            // Before the name, the last word is that name, even if it is a number.
            let spares_last = name.is_empty();
            rest = match option.to_ascii_lowercase().as_slice() {
                b"-o" => take_numbers(arguments, placement.offset.as_mut(), spares_last),
                b"-s" => take_numbers(arguments, placement.scale.as_mut(), spares_last),
                b"-mm" => take_numbers(arguments, &mut base_and_gain, spares_last),
                b"-bm" => take_numbers(arguments, std::slice::from_mut(&mut bump_multiplier), spares_last),
                b"-clamp" => {
                    placement.is_clamped = word.eq_ignore_ascii_case(b"on");
                    after_word
                }
                b"-imfchan" => {
                    channel = Channel::parse(word);
                    after_word
                }
                // The remaining options are skipped, with their numbers or their one word.
                b"-t" | b"-boost" | b"-texres" => take_numbers(arguments, &mut [], spares_last),
                b"-blendu" | b"-blendv" | b"-cc" | b"-type" | b"-colorspace" => after_word,
                _ if !name.is_empty() => break,
                _ => {
                    // Maya writes this one option after the name.
                    let (before, after) = rest.split_at(memchr::memmem::find(rest, b" -bm ").unwrap_or(rest.len()));
                    name = before.trim_ascii();
                    after.trim_ascii()
                }
            };
        }
        let name = text::name(name);
        let name = name.trim_matches('"');
        if name.is_empty() {
            return None;
        }
        let is_absolute = matches!(name.as_bytes(), [b'/' | b'\\', ..] | [_, b':', ..]);
        let path = if is_absolute { name.to_owned() } else { format!("{folder}{name}") };
        Some(Self { path, placement, bump_multiplier, channel, is_remapped: base_and_gain != [0.0, 1.0] })
    }
}

/// Reads up to three numbers, keeps those that fit in `values`, and returns what follows.
fn take_numbers<'a>(mut rest: &'a [u8], values: &mut [f32], spares_last_word: bool) -> &'a [u8] {
    for index in 0..3 {
        let (word, after) = split_first_word(rest);
        let Some(value) = numbers(word).next().filter(|_| !(spares_last_word && after.is_empty())) else { break };
        if let Some(slot) = values.get_mut(index) {
            *slot = value;
        }
        rest = after;
    }
    rest
}

impl Placement {
    /// The scene's map that places its `image` so.
    pub fn of(self, image: usize) -> TextureMap {
        // The file's v' = scale * v + offset, restated for a v that runs the other way.
        let offset = Vec2::new(self.offset.x, 1.0 - self.scale.y - self.offset.y);
        TextureMap {
            wrap: [if self.is_clamped { Wrap::Clamp } else { Wrap::Repeat }; 2],
            transform: Affine2::from_translation(offset) * Affine2::from_scale(self.scale),
            ..TextureMap::new(image)
        }
    }
}

impl Channel {
    fn parse(word: &[u8]) -> Option<Self> {
        match word {
            b"r" => Some(Self::Red),
            b"g" => Some(Self::Green),
            b"b" => Some(Self::Blue),
            b"m" => Some(Self::Matte),
            b"l" => Some(Self::Luminance),
            _ => None,
        }
    }

    pub fn of(self, pixel: [u8; 4]) -> u8 {
        let [red, green, blue, alpha] = pixel;
        match self {
            Self::Red => red,
            Self::Green => green,
            Self::Blue => blue,
            Self::Matte => alpha,
            Self::Luminance => grey_level(pixel),
        }
    }
}
