//! Conversions between sRGB bytes, sRGB values from 0 to 1, and linear light.

use glam::{Vec3, Vec4};

/// Red, green and blue bytes as values from 0 to 1, still sRGB-encoded.
#[inline]
pub fn from_rgb(bytes: [u8; 3]) -> Vec3 {
    Vec3::from(bytes.map(f32::from)) / 255.0
}

/// Red, green, blue and alpha bytes as values from 0 to 1, still sRGB-encoded.
#[inline]
pub fn from_rgba(bytes: [u8; 4]) -> Vec4 {
    Vec4::from(bytes.map(f32::from)) / 255.0
}

/// Encodes linear light with the sRGB transfer function. Values outside 0..=1 are not clamped.
pub fn linear_to_srgb(linear: Vec3) -> Vec3 {
    linear.map(|c| if c <= 0.003_130_8 { 12.92 * c } else { 1.055 * libm::powf(c, 1.0 / 2.4) - 0.055 })
}

/// Decodes sRGB to linear light. Values outside 0..=1 are not clamped.
pub fn srgb_to_linear(srgb: Vec3) -> Vec3 {
    srgb.map(|c| if c <= 0.040_45 { c / 12.92 } else { libm::powf((c + 0.055) / 1.055, 2.4) })
}
