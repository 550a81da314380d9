//! Surface descriptors: the 16 bits that say what a polygon looks like.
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

/// In REND386, the other bits are a slot in a surface map. With no map in force they are read as usual.
pub(super) const MAPPED: u16 = 0x8000;

// REND386's kinds of surface.
pub(super) const SOLID: u16 = 0x0000;
pub(super) const SHADED: u16 = 0x1000;
const METAL: u16 = 0x2000;
pub(super) const GLASS: u16 = 0x3000;
const REND386_KIND_MASK: u16 = 0x3000;

/// Black Art's only kind that is lit. It names others, but draws them in a constant colour.
const BLACK_ART_FLAT: u16 = 1;

const GURUS_RGB: u16 = 0x8000;
const GURUS_TWO_SIDED: u16 = 0x1000;

/// REND386 draws glass by leaving out a pattern of pixels, and metal by cycling through shades. These stand in.
const GLASS_OPACITY: f32 = 0.5;
const METAL_SPECULAR: f32 = 0.25;

/// Reads a descriptor in decimal, in hexadecimal, or by one of REND386's names, such as `shaded_1_255`.
pub(super) fn parse(word: &[u8]) -> Option<u16> {
    match word {
        [b'0', b'x' | b'X', digits @ ..] => u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok(),
        [first, ..] if first.is_ascii_alphabetic() => parse_named(word),
        _ => text::integer(word),
    }
}

fn parse_named(word: &[u8]) -> Option<u16> {
    let mut parts = word.split(|&byte| byte == b'_');
    let kind = parts.next()?.to_ascii_lowercase();
    let numbers: Vec<u16> = parts.map(text::integer).collect::<Option<_>>()?;
    match (kind.as_slice(), numbers.as_slice()) {
        (b"shaded", &[hue @ ..16, brightness @ ..256]) => Some(SHADED | hue << 8 | brightness),
        (b"metal", &[hue @ ..16, brightness]) => Some(METAL | hue << 8 | (brightness & 31) << 3),
        (b"glass", &[hue @ ..16, brightness]) => Some(GLASS | hue << 8 | (brightness & 31) << 3),
        (b"indexed", &[slot]) => Some(MAPPED | slot),
        _ => None,
    }
}

/// How a surface is lit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shading {
    Unlit,
    Flat,
    /// Gouraud or Phong.
    Smooth,
    Metal,
    Glass,
}

/// What a descriptor means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Surface {
    /// The sRGB colour in full light.
    pub color: Vec3,
    /// The entries of the palette that it is drawn in, if the dialect draws it from the palette.
    pub ink: Option<Ink>,
    pub shading: Shading,
    pub two_sided: bool,
}

impl Surface {
    /// The meaning of `descriptor` in `dialect`. `is_face` is false for lines and points, which are never lit.
    pub fn decode(dialect: Dialect, descriptor: u16, is_face: bool) -> Self {
        let mut surface = match dialect {
            Dialect::Rend386 => decode_rend386(descriptor, is_face),
            Dialect::BlackArt => decode_black_art(descriptor, is_face),
            Dialect::Gurus => decode_gurus(descriptor),
        };
        if !is_face {
            surface.shading = Shading::Unlit;
        }
        surface
    }

    /// The nearest material for a true-colour renderer. It keeps the ink, for the look that draws from the palette.
    pub fn to_material(self, name: String) -> Material {
        let is_glass = self.shading == Shading::Glass;
        let is_shiny = is_glass || self.shading == Shading::Metal;
        Material {
            name,
            base_color: self.color.extend(if is_glass { GLASS_OPACITY } else { 1.0 }),
            specular: Vec3::splat(if is_shiny { METAL_SPECULAR } else { 0.0 }),
            alpha_mode: if is_glass { AlphaMode::Blend } else { AlphaMode::Opaque },
            double_sided: self.two_sided,
            unlit: self.shading == Shading::Unlit,
            extensions: self.ink.map(Extensions::of).unwrap_or_default(),
            ..Material::default()
        }
    }
}

fn decode_rend386(descriptor: u16, is_face: bool) -> Surface {
    let hue = nibble(descriptor, 2);
    let brightness = descriptor as u8;
    let shading = match descriptor & REND386_KIND_MASK {
        SHADED => Shading::Flat,
        METAL => Shading::Metal,
        GLASS => Shading::Glass,
        _ => Shading::Unlit,
    };
    let ink = if is_face && shading != Shading::Unlit {
        Ink::Hue { hue, brightness }
    } else if hue == 0 {
        // Without a hue, the brightness is an index into the palette.
        Ink::Solid(brightness)
    } else {
        Ink::Solid(hue << 4 | brightness >> 4)
    };
    Surface { color: ink.color(&Palette::REND386), ink: Some(ink), shading, two_sided: false }
}

fn decode_black_art(descriptor: u16, is_face: bool) -> Surface {
    let index = descriptor as u8;
    let is_lit = is_face && descriptor >> 12 == BLACK_ART_FLAT;
    let ink = if is_lit { Ink::Ramp { darkest: index } } else { Ink::Solid(index) };
    Surface {
        color: ink.color(&Palette::LAMOTHE),
        ink: Some(ink),
        shading: if is_lit { Shading::Flat } else { Shading::Unlit },
        two_sided: nibble(descriptor, 2) != 0,
    }
}

fn decode_gurus(descriptor: u16) -> Surface {
    let index = descriptor as u8;
    let is_rgb = descriptor & GURUS_RGB != 0;
    let shading = match descriptor >> 13 & 3 {
        0 => Shading::Unlit,
        1 => Shading::Flat,
        _ => Shading::Smooth,
    };
    let channel = |position: u32| f32::from(nibble(descriptor, position) * 16) / 255.0;
    Surface {
        color: if is_rgb { Vec3::new(channel(2), channel(1), channel(0)) } else { Palette::LAMOTHE.color(index) },
        // This engine lights a colour, not an index, so only an unlit index is drawn from the palette.
        ink: (!is_rgb && shading == Shading::Unlit).then_some(Ink::Solid(index)),
        shading,
        two_sided: descriptor & GURUS_TWO_SIDED != 0,
    }
}

/// One hexadecimal digit of a descriptor, counted from the lowest.
fn nibble(descriptor: u16, position: u32) -> u8 {
    (descriptor >> (4 * position) & 15) as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A descriptor's colour in bytes, its shading, and whether it is two-sided.
    fn decoded(dialect: Dialect, descriptor: u16, is_face: bool) -> ([u8; 3], Shading, bool) {
        let Surface { color, shading, two_sided, .. } = Surface::decode(dialect, descriptor, is_face);
        (color.to_array().map(|channel| (channel * 255.0).round() as u8), shading, two_sided)
    }

    #[test]
    fn descriptors_are_decimal_hexadecimal_or_named() {
        let words = ["010", "0X11fF", "shaded_1_255", "Metal_2_31", "glass_3_33", "indexed_5"];
        assert_eq!(words.map(|word| parse(word.as_bytes())), [10, 0x11ff, 0x11ff, 0x22f8, 0x3308, 0x8005].map(Some));
        assert_eq!(["65536", "0x", "shaded_16_0", "red", ""].map(|word| parse(word.as_bytes())), [None; 5]);
    }

    #[test]
    fn rend386_colours_are_a_hue_and_a_brightness() {
        assert_eq!(decoded(Dialect::Rend386, 0x11ff, true), ([255, 0, 0], Shading::Flat, false));
        assert_eq!(decoded(Dialect::Rend386, 0x1b80, true), ([0, 0, 105], Shading::Flat, false));
        assert_eq!(decoded(Dialect::Rend386, 0x8003, true), ([0, 170, 170], Shading::Unlit, false));
        assert_eq!(decoded(Dialect::Rend386, 0x101f, false), ([255, 0, 0], Shading::Unlit, false));
        assert_eq!(Surface::decode(Dialect::Rend386, 0x3aff, true).to_material(String::new()).base_color.w, 0.5);
    }

    #[test]
    fn black_art_ramps_give_their_full_hue() {
        assert_eq!(decoded(Dialect::BlackArt, 0x109f, true), ([0, 0, 255], Shading::Flat, false));
        assert_eq!(decoded(Dialect::BlackArt, 0x117f, true), ([0, 255, 255], Shading::Flat, true));
        assert_eq!(decoded(Dialect::BlackArt, 0x2020, true), ([255, 0, 0], Shading::Unlit, false));
    }

    #[test]
    fn gurus_colours_are_nibbles_or_an_index() {
        assert_eq!(decoded(Dialect::Gurus, 0xd0f0, true), ([0, 240, 0], Shading::Smooth, true));
        assert_eq!(decoded(Dialect::Gurus, 0x2020, true), ([255, 0, 0], Shading::Flat, false));
    }
}
