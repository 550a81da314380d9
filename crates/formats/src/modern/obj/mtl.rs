//! The statements of a material library.

use std::collections::HashMap;

use glam::{Vec2, Vec3};

use crate::base::error::Error;
use crate::base::error::quoted;
use crate::base::text;
use crate::base::warnings::Warnings;

/// What a library says of one material, so far as it can be drawn.
#[derive(Default)]
pub(super) struct Definition {
    pub diffuse: Option<Vec3>,
    pub specular: Option<Vec3>,
    pub shininess: Option<f32>,
    pub emissive: Option<Vec3>,
    pub has_emissive_map: bool,
    pub opacity: Option<f32>,
    pub transparency: Option<f32>,
    pub illumination: Option<u8>,
    pub color_map: Option<Map>,
    pub opacity_map: Option<Map>,
}

/// A texture statement. Offset and scale are in the file's coordinates, with v up.
pub(super) struct Map {
    /// From the model's folder.
    pub path: String,
    pub offset: Vec2,
    pub scale: Vec2,
    pub clamp: bool,
}

/// Adds the materials of the library at `path` to `definitions`. Of two with one name, the later stands.
pub(super) fn parse(path: &str, bytes: &[u8], definitions: &mut HashMap<String, Definition>, warnings: &mut Warnings) {
    let text = text::decode(bytes);
    let folder = &path[..path.len() - crate::base::files::file_name(path).len()];
    let mut current = None;
    for (offset, line) in text::lines(&text) {
        let (keyword, value) = first_word(text::before_comment(line));
        let keyword = keyword.to_ascii_lowercase();
        if keyword == b"newmtl" {
            current = Some(definitions.entry(text::name(value)).insert_entry(Definition::default()).into_mut());
        } else if current.as_mut().is_some_and(|definition| definition.set(&keyword, value, folder).is_none()) {
            let cause = format!("ignored {}, which cannot be read", quoted(line));
            warnings.add_times(&cause, 1, || Error::new(path, &cause).at_line(text::line_number(&text, offset)));
        }
    }
}

impl Definition {
    /// `None` if the statement matters and cannot be read.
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
    /// Options, then a file name that may hold blanks. `None` if there is no name, as some exporters write.
    fn parse(mut rest: &[u8], folder: &str) -> Option<Self> {
        let (mut offset, mut scale, mut clamp) = (Vec2::ZERO, Vec2::ONE, false);
        loop {
            let (option, arguments) = first_word(rest);
            rest = match &option.to_ascii_lowercase()[..] {
                b"-o" => take_numbers(arguments, offset.as_mut()),
                b"-s" => take_numbers(arguments, scale.as_mut()),
                b"-t" | b"-mm" | b"-bm" | b"-boost" | b"-texres" => take_numbers(arguments, &mut []),
                b"-clamp" => {
                    let (switch, after) = first_word(arguments);
                    clamp = switch.eq_ignore_ascii_case(b"on");
                    after
                }
                b"-blendu" | b"-blendv" | b"-cc" | b"-imfchan" | b"-type" | b"-colorspace" => first_word(arguments).1,
                _ => break,
            };
        }
        let name = text::name(rest);
        let name = name.trim_matches('"');
        let folder = if matches!(name.as_bytes(), [b'/' | b'\\', ..] | [_, b':', ..]) { "" } else { folder };
        (!name.is_empty()).then(|| Self { path: format!("{folder}{name}"), offset, scale, clamp })
    }
}

/// Reads up to three numbers, keeps those that fit in `values`, and returns what follows. The last word is never
/// taken: it is the file's name.
fn take_numbers<'a>(mut rest: &'a [u8], values: &mut [f32]) -> &'a [u8] {
    for index in 0..3 {
        let (word, after) = first_word(rest);
        let Some(value) = numbers(word).next().filter(|_| !after.is_empty()) else { break };
        if let Some(slot) = values.get_mut(index) {
            *slot = value;
        }
        rest = after;
    }
    rest
}

fn first_word(line: &[u8]) -> (&[u8], &[u8]) {
    let (word, rest) = line.split_at(line.iter().position(u8::is_ascii_whitespace).unwrap_or(line.len()));
    (word, rest.trim_ascii())
}

/// The finite numbers that `value` starts with.
fn numbers(value: &[u8]) -> impl Iterator<Item = f32> {
    let finite = |word| text::leading_number(word).map(|(value, _)| value as f32).filter(|value| value.is_finite());
    text::words(value).map_while(finite)
}

/// Three channels, or one for a grey.
fn color(value: &[u8]) -> Option<Vec3> {
    let color = match numbers(value).take(3).collect::<Vec<_>>()[..] {
        [red, green, blue] => Vec3::new(red, green, blue),
        [grey] => Vec3::splat(grey),
        _ => return None,
    };
    Some(color.clamp(Vec3::ZERO, Vec3::ONE))
}
