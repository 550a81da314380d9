//! Makes the colours of a model from another engine fit for a VGA palette.
//!
//! Such a palette has ramps of grey, of brown and of pure hues, and nothing dull. The entries nearest to a dark or a
//! muted colour are black and grey, in which the model would be lost against the black background.

use glam::Vec3;

/// The brightness that black is lifted to.
const BLACK_LEVEL: f32 = 0.3;
/// A colour whose saturation is below this is a grey.
const MIN_SATURATION: f32 = 0.2;
/// Added to the brightness by which chroma is divided, so that the noise in a near black is not taken for a hue.
const SATURATION_BIAS: f32 = 0.1;
/// The saturation of the palette's browns.
const BROWN_SATURATION: f32 = 0.6;
/// An orange whose greatest and least channels differ by less than this is a brown.
const MAX_BROWN_CHROMA: f32 = 0.8;
/// A hue between red and yellow is an orange if its green lies this far from its blue to its red.
const ORANGE_GREENS: std::ops::Range<f32> = 0.18..0.7;

/// A brighter colour of the same hue: a grey, a brown, or fully saturated. Channels are from 0 to 1.
pub(super) fn poster_color(color: Vec3) -> Vec3 {
    let (min, max) = (color.min_element(), color.max_element());
    let lift = |brightness: f32| BLACK_LEVEL + (1.0 - BLACK_LEVEL) * brightness;
    if max - min < MIN_SATURATION * (max + SATURATION_BIAS) {
        return Vec3::splat(lift(color.element_sum() / 3.0));
    }
    let hue = (color - min) / (max - min);
    let is_orange = color.x == max && color.z == min && ORANGE_GREENS.contains(&hue.y);
    let is_brown = is_orange && max - min < MAX_BROWN_CHROMA;
    Vec3::ONE.lerp(hue, if is_brown { BROWN_SATURATION } else { 1.0 }) * lift(max)
}
