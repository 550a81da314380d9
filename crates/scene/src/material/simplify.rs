//! What stands in for a physical material in the looks and formats that know only colours and alpha.

use std::borrow::Cow;

use super::surface::{AlphaMode, Material};
use crate::color::srgb::{linear_to_srgb, srgb_to_linear};

/// Perfectly clear glass loses only this much of its alpha, so that it still shows.
const GLASS_TRANSPARENCY: f32 = 0.75;

impl Material {
    /// This material with its transmission as alpha, and its emissive strength in its emissive colour.
    pub fn simplified(&self) -> Cow<'_, Self> {
        let mut material = Cow::Borrowed(self);
        let Some(pbr) = &self.pbr else { return material };
        if pbr.transmission > 0.0 && !matches!(self.alpha_mode, AlphaMode::Mask(_)) {
            let glass = material.to_mut();
            glass.base_color.w *= 1.0 - pbr.transmission * GLASS_TRANSPARENCY;
            glass.alpha_mode = AlphaMode::Blend;
        }
        if pbr.emissive_strength != 1.0 {
            material.to_mut().emissive = linear_to_srgb(srgb_to_linear(self.emissive) * pbr.emissive_strength);
        }
        material
    }
}
