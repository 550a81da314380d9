//! Parsing an MTL material library, as far as its statements can be drawn.

use std::collections::HashMap;

use glam::{Vec2, Vec3};

use crate::base::error::{Error, quoted};
use crate::base::files::folder_of;
use crate::base::text;
use crate::base::warnings::Warnings;

/// What a library says of one material.
#[derive(Default)]
pub(super) struct Definition {
    /// `Kd`
    pub diffuse: Option<Vec3>,
    /// `Ks`
    pub specular: Option<Vec3>,
    /// `Ns`, the specular exponent.
    pub shininess: Option<f32>,
    /// `Ke`
    pub emissive: Option<Vec3>,
    /// Whether there is a `map_Ke`.
    pub has_emissive_map: bool,
    /// `d`
    pub opacity: Option<f32>,
    /// `Tr`
    pub transparency: Option<f32>,
    /// `illum`, the number of the illumination model.
    pub illumination: Option<u8>,
    /// `map_Kd`
    pub color_map: Option<Map>,
    /// `map_d`
    pub opacity_map: Option<Map>,
}

/// A texture statement. Offset and scale are in the file's texture coordinates, with v up.
pub(super) struct Map {
    /// From the model's folder, not the library's.
    pub path: String,
    pub offset: Vec2,
    pub scale: Vec2,
    pub is_clamped: bool,
}

/// Adds the materials of the library at `path` to `definitions`. Of two with one name, the later stands.
pub(super) fn parse(path: &str, bytes: &[u8], definitions: &mut HashMap<String, Definition>, warnings: &mut Warnings) {
    let text = text::decode(bytes);
    let mut current = None;
    for (offset, line) in text::lines(&text) {
        let (keyword, value) = split_first_word(text::before_comment(line));
        let keyword = keyword.to_ascii_lowercase();
        if keyword == b"newmtl" {
            current = Some(definitions.entry(text::name(value)).insert_entry(Definition::default()).into_mut());
        } else if let Some(definition) = &mut current
            && definition.set(&keyword, value, folder_of(path)).is_none()
        {
            let cause = format!("ignored {}, which cannot be read", quoted(line));
            warnings.add_times(&cause, 1, || Error::new(path, &cause).at_line(text::line_number(&text, offset)));
        }
    }
}

impl Definition {
    /// Applies one statement of a library in `folder`. `None` if its keyword is known and its value cannot be read.
    fn set(&mut self, keyword: &[u8], value: &[u8], folder: &str) -> Option<()> {
        match keyword {
            b"kd" => self.diffuse = Some(color(value)?),
            b"ks" => self.specular = Some(color(value)?),
            b"ke" => self.emissive = Some(color(value)?),
            b"ns" => self.shininess = Some(numbers(value).next()?),
            b"d" => self.opacity = Some(numbers(value.strip_prefix(b"-halo").unwrap_or(value)).next()?),
            b"tr" => self.transparency = Some(numbers(value).next()?),
            b"illum" => self.illumination = Some(numbers(value).next()? as u8),
            b"map_kd" => self.color_map = Map::parse(value, folder),
            b"map_d" => self.opacity_map = Map::parse(value, folder),
            b"map_ke" => self.has_emissive_map = !value.is_empty(),
            _ => {}
        }
        Some(())
    }
}

impl Map {
    /// Parses options, then a file name that may hold blanks. `None` if there is no name, as some exporters write.
    fn parse(mut rest: &[u8], folder: &str) -> Option<Self> {
        let mut offset = Vec2::ZERO;
        let mut scale = Vec2::ONE;
        let mut is_clamped = false;
        loop {
            let (option, arguments) = split_first_word(rest);
            rest = match option.to_ascii_lowercase().as_slice() {
                b"-o" => take_numbers(arguments, offset.as_mut()),
                b"-s" => take_numbers(arguments, scale.as_mut()),
                b"-clamp" => {
                    let (switch, after) = split_first_word(arguments);
                    is_clamped = switch.eq_ignore_ascii_case(b"on");
                    after
                }
                // The remaining options are skipped, with their numbers or their one word.
                b"-t" | b"-mm" | b"-bm" | b"-boost" | b"-texres" => take_numbers(arguments, &mut []),
                b"-blendu" | b"-blendv" | b"-cc" | b"-imfchan" | b"-type" | b"-colorspace" => {
                    split_first_word(arguments).1
                }
                _ => break,
            };
        }
        let name = text::name(rest);
        let name = name.trim_matches('"');
        if name.is_empty() {
            return None;
        }
        let is_absolute = matches!(name.as_bytes(), [b'/' | b'\\', ..] | [_, b':', ..]);
        let path = if is_absolute { name.to_owned() } else { format!("{folder}{name}") };
        Some(Self { path, offset, scale, is_clamped })
    }
}

/// Reads up to three numbers, keeps those that fit in `values`, and returns what follows. The last word is never
/// taken: it is the file's name.
fn take_numbers<'a>(mut rest: &'a [u8], values: &mut [f32]) -> &'a [u8] {
    for index in 0..3 {
        let (word, after) = split_first_word(rest);
        let Some(value) = numbers(word).next().filter(|_| !after.is_empty()) else { break };
        if let Some(slot) = values.get_mut(index) {
            *slot = value;
        }
        rest = after;
    }
    rest
}

/// The first word of `line`, and the trimmed remainder.
fn split_first_word(line: &[u8]) -> (&[u8], &[u8]) {
    let (word, rest) = line.split_at(line.iter().position(u8::is_ascii_whitespace).unwrap_or(line.len()));
    (word, rest.trim_ascii())
}

/// The finite numbers that `value` starts with.
fn numbers(value: &[u8]) -> impl Iterator<Item = f32> {
    let finite = |word| text::leading_number(word).map(|(value, _)| value as f32).filter(|value| value.is_finite());
    text::words(value).map_while(finite)
}

/// Three channels, or one for a grey, clamped from 0 to 1.
fn color(value: &[u8]) -> Option<Vec3> {
    let channels: Vec<f32> = numbers(value).take(3).collect();
    let color = match channels[..] {
        [red, green, blue] => Vec3::new(red, green, blue),
        [grey] => Vec3::splat(grey),
        _ => return None,
    };
    Some(color.clamp(Vec3::ZERO, Vec3::ONE))
}
