//! The attributes of one XML tag, as the types that 3MF gives them.
//!
//! Each getter returns `None` for an attribute that is missing or malformed.

use std::borrow::Cow;

use glam::{DAffine3, DMat3, DVec3, Vec4};
use rastrum_scene::from_rgba;

use crate::base::text;

/// A start tag. Its names have no prefixes, and the attributes of unknown namespaces are gone.
pub(super) struct Tag<'a> {
    pub name: &'a [u8],
    pub attributes: Vec<(&'a [u8], Cow<'a, [u8]>)>,
}

impl Tag<'_> {
    /// The value as it is written, but for blanks at its ends.
    #[inline]
    pub fn raw(&self, name: &str) -> Option<&[u8]> {
        let (_, value) = self.attributes.iter().find(|(key, _)| *key == name.as_bytes())?;
        Some(value.trim_ascii())
    }

    /// Text with its entities replaced, or as it stands if they are malformed.
    pub fn text(&self, name: &str) -> Option<String> {
        let raw = text::name(self.raw(name)?);
        Some(quick_xml::escape::unescape(&raw).map_or_else(|_| raw.clone(), String::from))
    }

    /// A resource's id, or an index.
    #[inline]
    pub fn integer(&self, name: &str) -> Option<u32> {
        text::integer(self.raw(name)?)
    }

    pub fn integers(&self, name: &str) -> Option<Vec<u32>> {
        text::words(self.raw(name)?).map(text::integer).collect()
    }

    #[inline]
    pub fn number(&self, name: &str) -> Option<f64> {
        text::number(self.raw(name)?)
    }

    pub fn numbers(&self, name: &str) -> Option<Vec<f64>> {
        text::words(self.raw(name)?).map(text::number).collect()
    }

    pub fn color(&self, name: &str) -> Option<Vec4> {
        hex_color(self.raw(name)?)
    }

    /// The `transform` attribute, in the scene's axes and in millimetres. If it is missing, it is the identity.
    pub fn transform(&self, millimetres_per_unit: f64) -> Option<DAffine3> {
        if self.raw("transform").is_none() {
            return Some(DAffine3::IDENTITY);
        }
        let mut transform = DAffine3::from_cols_array(&self.numbers("transform")?.try_into().ok()?);
        transform.translation *= millimetres_per_unit;
        let z_up_to_y_up = DAffine3::from_mat3(DMat3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y));
        Some(z_up_to_y_up * transform * z_up_to_y_up.inverse())
    }
}

/// Parses an sRGB colour, written `#RRGGBB` or `#RRGGBBAA`.
pub(super) fn hex_color(word: &[u8]) -> Option<Vec4> {
    let digits = str::from_utf8(word.strip_prefix(b"#")?).ok()?;
    let value = u32::from_str_radix(digits, 16).ok()?;
    let rgba = if digits.len() == 8 { value } else { (value << 8) | 0xFF };
    Some(from_rgba(rgba.to_be_bytes()))
}
