//! The colours of a PLY file's vertices and faces. A property's type says little of its range, so the values decide.

use glam::{Vec3, Vec4};

use super::header::{Element, Scalar};

/// The names that different programs give to the same properties.
const RGB_NAMES: [[&str; 3]; 3] =
    [["red", "green", "blue"], ["r", "g", "b"], ["diffuse_red", "diffuse_green", "diffuse_blue"]];
/// A Gaussian splat's colour: the coefficients of the constant spherical harmonic, about mid grey.
const HARMONIC_NAMES: [&str; 3] = ["f_dc_0", "f_dc_1", "f_dc_2"];
/// The value of that harmonic, 1 / (2 sqrt(pi)).
const CONSTANT_HARMONIC: f32 = 0.282_094_8;
/// How many times its full scale a channel may reach, as an overexposed one does, before a larger scale is assumed.
const HEADROOM: f32 = 2.0;

/// Where an element's records have their colour.
pub(super) struct ColorProperties<'a> {
    element: &'a Element,
    pub rgb: [usize; 3],
    pub alpha: Option<usize>,
    is_harmonic: bool,
}

impl<'a> ColorProperties<'a> {
    pub fn find(element: &'a Element) -> Option<Self> {
        if let Some(rgb) = element.find_scalars(HARMONIC_NAMES) {
            return Some(Self { element, rgb, alpha: None, is_harmonic: true });
        }
        let rgb = RGB_NAMES.into_iter().find_map(|names| element.find_scalars(names))?;
        Some(Self { element, rgb, alpha: element.find_scalar("alpha"), is_harmonic: false })
    }

    /// A record's colour from the `value` of each property. It is yet to be [normalised](Self::normalize).
    #[inline]
    pub fn read(&self, value: impl Fn(usize) -> f64) -> Vec4 {
        let channel = |property: usize| value(property) as f32;
        Vec3::from(self.rgb.map(channel)).extend(self.alpha.map_or(1.0, channel))
    }

    /// Brings the colours that were read from the element to the range of 0 to 1, given the [`brightest`] of them.
    pub fn normalize<'c>(&self, colors: impl Iterator<Item = &'c mut Vec4>, brightest: Vec4) {
        if self.is_harmonic {
            for color in colors {
                *color = (0.5 + CONSTANT_HARMONIC * *color).clamp(Vec4::ZERO, Vec4::ONE).with_w(1.0);
            }
            return;
        }
        let rgb_scale = self.full_scale(self.rgb[0], brightest.truncate().max_element());
        let alpha_scale = self.alpha.map_or(1.0, |alpha| self.full_scale(alpha, brightest.w));
        for color in colors {
            *color /= Vec3::splat(rgb_scale).extend(alpha_scale);
        }
    }

    /// The value of a property at full intensity, given the `greatest` that it has.
    fn full_scale(&self, property: usize, greatest: f32) -> f32 {
        let is_float = matches!(self.element.properties[property].scalar, Scalar::Float(_));
        if is_float && greatest <= HEADROOM {
            1.0
        } else if greatest <= HEADROOM * 255.0 {
            255.0
        } else {
            65_535.0
        }
    }
}

/// The greatest value of each channel among the finite `colors`.
pub(super) fn brightest<'a>(colors: impl Iterator<Item = &'a Vec4>) -> Vec4 {
    colors.copied().filter(|color| color.is_finite()).fold(Vec4::ZERO, Vec4::max)
}
