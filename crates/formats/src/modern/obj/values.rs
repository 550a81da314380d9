//! The words, numbers and colours in MTL's statements.

use glam::Vec3;

use crate::base::text;

/// The first word of `line`, and the trimmed remainder.
pub(super) fn split_first_word(line: &[u8]) -> (&[u8], &[u8]) {
    let (word, rest) = line.split_at(line.iter().position(u8::is_ascii_whitespace).unwrap_or(line.len()));
    (word, rest.trim_ascii())
}

/// The finite numbers that `value` starts with.
pub(super) fn numbers(value: &[u8]) -> impl Iterator<Item = f32> {
    let finite = |word| text::leading_number(word).map(|(value, _)| value as f32).filter(|value| value.is_finite());
    text::words(value).map_while(finite)
}

/// Three channels, or one for a grey, clamped from 0 to 1.
pub(super) fn color(value: &[u8]) -> Option<Vec3> {
    let channels: Vec<f32> = numbers(value).take(3).collect();
    let color = match channels[..] {
        [red, green, blue] => Vec3::new(red, green, blue),
        [grey] => Vec3::splat(grey),
        _ => return None,
    };
    Some(color.clamp(Vec3::ZERO, Vec3::ONE))
}
