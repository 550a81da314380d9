//! The 16 bits that say what a polygon looks like.
//!
//! | dialect | 15 | 14 | 13 | 12 | 11-8 | 7-0 |
//! | --- | --- | --- | --- | --- | --- | --- |
//! | REND386 | mapped | | kind | kind | hue | brightness |
//! | Black Art | kind | kind | kind | kind | two-sided | palette index |
//! | Gurus | RGB | kind | kind | two-sided | red | green and blue, or palette index |

use glam::Vec3;
use rastrum_scene::retro::flythrough::Ink;
use rastrum_scene::{AlphaMode, Extensions, Material, Palette};

use crate::base::text;
use crate::model::dialect::Dialect;

/// Reads a descriptor in decimal, in hexadecimal, or by one of REND386's names, such as `shaded_1_255`.
pub(crate) fn parse(word: &[u8]) -> Option<u16> {
    if let [b'0', b'x' | b'X', digits @ ..] = word {
        return u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
    }
    if !word.first()?.is_ascii_alphabetic() {
        return text::integer(word);
    }
    let mut parts = word.split(|&byte| byte == b'_');
    let kind = parts.next()?.to_ascii_lowercase();
    let numbers: Vec<u16> = parts.map(text::integer).collect::<Option<_>>()?;
    match (&kind[..], &numbers[..]) {
        (b"shaded", &[hue @ ..16, brightness @ ..256]) => Some(0x1000 | hue << 8 | brightness),
        (b"metal", &[hue @ ..16, brightness]) => Some(0x2000 | hue << 8 | (brightness & 31) << 3),
        (b"glass", &[hue @ ..16, brightness]) => Some(0x3000 | hue << 8 | (brightness & 31) << 3),
        (b"indexed", &[slot]) => Some(0x8000 | slot),
        _ => None,
    }
}

/// How a surface answers to light.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finish {
    Constant,
    Flat,
    Smooth,
    Metal,
    Glass,
}

/// What a descriptor means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Surface {
    /// In full light.
    pub color: Vec3,
    pub ink: Option<Ink>,
    pub finish: Finish,
    pub two_sided: bool,
}

impl Surface {
    /// `is_face` is false for lines and points, which are never lit.
    pub fn decode(dialect: Dialect, descriptor: u16, is_face: bool) -> Self {
        let [high, low] = descriptor.to_be_bytes();
        let surface = match dialect {
            Dialect::Rend386 => rend386(high, low, is_face),
            Dialect::BlackArt => black_art(high, low, is_face),
            Dialect::Gurus => gurus(high, low),
        };
        if is_face { surface } else { Self { finish: Finish::Constant, ..surface } }
    }

    /// The nearest thing in a true-colour renderer.
    pub fn material(&self, name: String) -> Material {
        let (opacity, alpha) =
            if self.finish == Finish::Glass { (0.5, AlphaMode::Blend) } else { (1.0, AlphaMode::Opaque) };
        Material {
            name,
            base_color: self.color.extend(opacity),
            specular: Vec3::splat(if matches!(self.finish, Finish::Metal | Finish::Glass) { 0.25 } else { 0.0 }),
            alpha_mode: alpha,
            double_sided: self.two_sided,
            unlit: self.finish == Finish::Constant,
            extensions: self.ink.map(Extensions::of).unwrap_or_default(),
            ..Material::default()
        }
    }
}

/// With no surface map in force the mapped bit is dropped, and the rest read as usual.
fn rend386(high: u8, brightness: u8, is_face: bool) -> Surface {
    let finish = [Finish::Constant, Finish::Flat, Finish::Metal, Finish::Glass][usize::from(high >> 4 & 3)];
    let ink = match high & 15 {
        hue if is_face && finish != Finish::Constant => Ink::Hue { hue, brightness },
        0 => Ink::Solid(brightness),
        hue => Ink::Solid(hue << 4 | brightness >> 4),
    };
    Surface { color: ink.color(&Palette::REND386), ink: Some(ink), finish, two_sided: false }
}

fn black_art(high: u8, index: u8, is_face: bool) -> Surface {
    let (ink, finish) = match high >> 4 {
        1 if is_face => (Ink::Ramp { darkest: index }, Finish::Flat),
        _ => (Ink::Solid(index), Finish::Constant),
    };
    Surface { color: ink.color(&Palette::LAMOTHE), ink: Some(ink), finish, two_sided: high & 15 != 0 }
}

/// This engine lights a colour, not an index, so only a constant index is an ink.
fn gurus(high: u8, low: u8) -> Surface {
    let rgb = Vec3::from_array([high & 15, low >> 4, low & 15].map(|nibble| f32::from(nibble * 16) / 255.0));
    Surface {
        color: if high & 0x80 != 0 { rgb } else { Palette::LAMOTHE.color(low) },
        ink: (high >> 5 == 0).then_some(Ink::Solid(low)),
        finish: [Finish::Constant, Finish::Flat, Finish::Smooth, Finish::Smooth][usize::from(high >> 5 & 3)],
        two_sided: high & 0x10 != 0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn look(dialect: Dialect, descriptor: u16, is_face: bool) -> ([u8; 3], Finish, bool) {
        let Surface { color, finish, two_sided, .. } = Surface::decode(dialect, descriptor, is_face);
        (color.to_array().map(|channel| (channel * 255.0).round() as u8), finish, two_sided)
    }

    #[test]
    fn descriptors_are_decimal_hexadecimal_or_named() {
        let words = ["010", "0X11fF", "shaded_1_255", "Metal_2_31", "glass_3_33", "indexed_5"];
        assert_eq!(words.map(|word| parse(word.as_bytes())), [10, 0x11ff, 0x11ff, 0x22f8, 0x3308, 0x8005].map(Some));
        assert_eq!(["65536", "0x", "shaded_16_0", "red"].map(|word| parse(word.as_bytes())), [None; 4]);
    }

    #[test]
    fn rend386_colours_are_a_hue_and_a_brightness() {
        assert_eq!(look(Dialect::Rend386, 0x11ff, true), ([255, 0, 0], Finish::Flat, false));
        assert_eq!(look(Dialect::Rend386, 0x1b80, true), ([0, 0, 105], Finish::Flat, false));
        assert_eq!(look(Dialect::Rend386, 0x8003, true), ([0, 170, 170], Finish::Constant, false));
        assert_eq!(look(Dialect::Rend386, 0x101f, false), ([255, 0, 0], Finish::Constant, false));
        assert_eq!(Surface::decode(Dialect::Rend386, 0x3aff, true).material(String::new()).base_color.w, 0.5);
    }

    #[test]
    fn black_art_ramps_give_their_full_hue() {
        assert_eq!(look(Dialect::BlackArt, 0x109f, true), ([0, 0, 255], Finish::Flat, false));
        assert_eq!(look(Dialect::BlackArt, 0x117f, true), ([0, 255, 255], Finish::Flat, true));
        assert_eq!(look(Dialect::BlackArt, 0x2020, true), ([255, 0, 0], Finish::Constant, false));
    }

    #[test]
    fn gurus_colours_are_nibbles_or_an_index() {
        assert_eq!(look(Dialect::Gurus, 0xd0f0, true), ([0, 240, 0], Finish::Smooth, true));
        assert_eq!(look(Dialect::Gurus, 0x2020, true), ([255, 0, 0], Finish::Flat, false));
    }
}
