//! An OFF file's colours, whose channels are integers up to 255 or fractions up to 1. One file may have both.

use glam::{DVec3, Vec4};

/// A fraction may be overexposed up to this. A greater value is out of 255, however it is spelt.
const MAX_FRACTION: f64 = 2.0;

/// Reads the colours of one list: the vertices' or the faces'.
#[derive(Default)]
pub(super) struct ColorReader {
    /// Where in the list the colours are that were spelt as the integers 0 and 1 alone, which suit either range.
    ambiguous: Vec<usize>,
    /// Whether any colour was plainly out of 255.
    has_bytes: bool,
}

impl ColorReader {
    /// The colour at `index` in the list, or `None` if `channels` are not three or four.
    pub fn read(&mut self, index: usize, channels: &[f64], is_spelt_as_integers: bool) -> Option<Vec4> {
        let (mut rgb, alpha) = match *channels {
            [red, green, blue] => (DVec3::new(red, green, blue), 1.0),
            [red, green, blue, alpha] => (DVec3::new(red, green, blue), alpha),
            _ => return None,
        };
        let is_byte = |value: f64| value > if is_spelt_as_integers { 1.0 } else { MAX_FRACTION };
        if is_byte(rgb.max_element()) || (is_spelt_as_integers && is_byte(alpha)) {
            self.has_bytes = true;
            rgb /= 255.0;
        } else if is_spelt_as_integers {
            self.ambiguous.push(index);
        }
        let alpha = if is_byte(alpha) { alpha / 255.0 } else { alpha };
        Some(rgb.extend(alpha).as_vec4())
    }

    /// Once the whole list is read: where in it the colours are that were taken for fractions, but are out of 255 like
    /// the others. Each is to go through [`as_bytes`].
    pub fn misread(&self) -> &[usize] {
        if self.has_bytes { &self.ambiguous } else { &[] }
    }
}

/// Corrects a colour that was [misread](ColorReader::misread).
pub(super) fn as_bytes(color: Vec4) -> Vec4 {
    (color.truncate() / 255.0).extend(color.w)
}
