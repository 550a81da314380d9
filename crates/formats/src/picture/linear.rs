//! Pixels of linear light, as the formats of high dynamic range hold them, and their conversion to sRGB bytes.

use std::sync::LazyLock;

use glam::Vec3;
use rastrum_scene::{HdrImage, linear_to_srgb};

use super::codec::{Rgba, to_byte};

/// What an infinite sample becomes: the largest half float, which it most likely overflowed.
const OVERFLOW: f32 = 65_504.0;
/// The steps of the table that encodes sRGB. Where the curve is steepest, a step is a twentieth of a byte's.
const SRGB_STEPS: u16 = u16::MAX;

/// A pixel that a decoder of linear light can produce. Converting as it goes spares a texture a copy in floats.
pub(super) trait FromLinear: Copy + Default {
    /// Converts a `color` that is premultiplied by `alpha`. Either may be any value, even NaN.
    fn from_linear(color: Vec3, alpha: f32) -> Self;
}

impl FromLinear for Rgba {
    fn from_linear(color: Vec3, alpha: f32) -> Self {
        let straight = if alpha > 0.0 && alpha < 1.0 { color / alpha } else { color };
        let [red, green, blue] = straight.to_array().map(srgb_byte);
        [red, green, blue, to_byte(alpha)]
    }
}

impl FromLinear for [f32; 3] {
    fn from_linear(color: Vec3, _alpha: f32) -> Self {
        color.to_array().map(|sample| match sample {
            f32::INFINITY => OVERFLOW,
            _ if sample > 0.0 => sample.min(HdrImage::MAX_VALUE),
            _ => 0.0,
        })
    }
}

/// Encodes linear light, which is clamped to 0..=1.
pub(super) fn srgb_byte(linear: f32) -> u8 {
    static TABLE: LazyLock<Vec<u8>> = LazyLock::new(|| {
        let encode = |step| linear_to_srgb(Vec3::new(f32::from(step) / f32::from(SRGB_STEPS), 0.0, 0.0)).x;
        (0..=SRGB_STEPS).map(encode).map(to_byte).collect()
    });
    // The cast saturates, and makes zero of NaN.
    let step = (linear * f32::from(SRGB_STEPS) + 0.5) as u16;
    TABLE[usize::from(step)]
}
