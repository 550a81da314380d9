//! The attributes of one XML tag, as the types that 3MF gives them. Namespace prefixes are ignored.
//!
//! Each getter returns `None` for an attribute that is missing or malformed.

use glam::{DAffine3, DMat3, DVec3, Vec4};
use quick_xml::events::BytesStart;
use quick_xml::events::attributes::Attribute;
use rastrum_scene::from_rgba;

use crate::base::text;

pub(super) struct Tag<'a> {
    attributes: Vec<Attribute<'a>>,
}

impl<'a> Tag<'a> {
    pub fn parse(start: &'a BytesStart) -> Option<Self> {
        let attributes = start.attributes().with_checks(false).collect::<Result<_, _>>().ok()?;
        Some(Self { attributes })
    }

    fn raw(&self, name: &str) -> Option<&[u8]> {
        let attribute =
            self.attributes.iter().find(|attribute| attribute.key.local_name().as_ref() == name.as_bytes())?;
        Some(attribute.value.trim_ascii())
    }

    /// Text with its entities replaced, or as it stands if they are malformed.
    pub fn text(&self, name: &str) -> Option<String> {
        let raw = text::name(self.raw(name)?);
        Some(quick_xml::escape::unescape(&raw).map_or_else(|_| raw.clone(), String::from))
    }

    /// A resource's id, or an index.
    pub fn integer(&self, name: &str) -> Option<u32> {
        text::integer(self.raw(name)?)
    }

    pub fn number(&self, name: &str) -> Option<f64> {
        text::number(self.raw(name)?)
    }

    /// An sRGB colour, written `#RRGGBB` or `#RRGGBBAA`.
    pub fn color(&self, name: &str) -> Option<Vec4> {
        let digits = str::from_utf8(self.raw(name)?.strip_prefix(b"#")?).ok()?;
        let value = u32::from_str_radix(digits, 16).ok()?;
        let rgba = if digits.len() == 8 { value } else { (value << 8) | 0xFF };
        Some(from_rgba(rgba.to_be_bytes()))
    }

    /// The `transform` attribute, in the scene's axes. If it is missing, it is the identity.
    pub fn transform(&self) -> Option<DAffine3> {
        let Some(words) = self.raw("transform") else { return Some(DAffine3::IDENTITY) };
        let numbers: Vec<f64> = text::words(words).map(text::number).collect::<Option<_>>()?;
        let z_up_to_y_up = DAffine3::from_mat3(DMat3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y));
        Some(z_up_to_y_up * DAffine3::from_cols_array(&numbers.try_into().ok()?) * z_up_to_y_up.inverse())
    }
}
