//! Between bytes, stored values from 0 to 1, and amounts of light.

use glam::{Vec3, Vec4};

/// Red, green and blue bytes as stored values.
#[inline]
pub fn from_rgb(bytes: [u8; 3]) -> Vec3 {
    Vec3::from(bytes.map(f32::from)) / 255.0
}

/// The same with alpha.
#[inline]
pub fn from_rgba(bytes: [u8; 4]) -> Vec4 {
    Vec4::from(bytes.map(f32::from)) / 255.0
}

/// The stored, sRGB value of an amount of light.
pub fn encode_light(light: Vec3) -> Vec3 {
    light.map(|light| if light <= 0.003_130_8 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 })
}

/// The amount of light of a stored value.
pub fn decode_light(stored: Vec3) -> Vec3 {
    stored.map(|stored| if stored <= 0.040_45 { stored / 12.92 } else { ((stored + 0.055) / 1.055).powf(2.4) })
}
