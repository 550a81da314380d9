//! What stands in for a material in the shadings, looks and formats that know only colours, alpha and one texture.
//!
//! A map that they do not sample is replaced by its mean. Sums and products are of linear light.

use std::borrow::Cow;

use glam::{Vec3, Vec4};

use super::image::Image;
use super::pbr::Pbr;
use super::slot::TextureSlot;
use super::surface::{AlphaMode, Material};
use crate::asset::Asset;
use crate::color::srgb::{linear_to_srgb, srgb_to_linear};

/// Perfectly clear glass loses only this much of its alpha, so that it still shows.
const GLASS_TRANSPARENCY: f32 = 0.75;

/// A surface that transmits less stays opaque: blending would cost it the depth test, and show next to nothing.
const MIN_TRANSMISSION: f32 = 0.1;

/// The reflectance of a dielectric at normal incidence. Only what exceeds it is the colour of a metal.
const DIELECTRIC_F0: f32 = 0.04;

/// About the fraction of its colour that a sheen reflects, over all directions.
const SHEEN_ALBEDO: f32 = 0.25;

/// A base colour whose mean is darker than this shows too little of its map to be worth keeping it for.
const NEARLY_BLACK: f32 = 0.04;

impl Material {
    /// This material as Blinn-Phong shading can show it, where its maps refer to `images`.
    ///
    /// The base colour takes in a metal's specular colour and a cloth's sheen, and alpha takes in the transmission. The
    /// emissive colour takes in its strength and its map's mean. The maps stay listed, but only the base colour map and
    /// the occlusion map are still to be applied.
    pub fn simplified(&self, images: &[Asset<Image>]) -> Cow<'_, Self> {
        let mut material = Cow::Borrowed(self);
        let pbr = self.pbr.as_ref().unwrap_or(&Pbr::PLAIN);

        let glow = self.map_mean(TextureSlot::Emissive, images, true).truncate() * pbr.emissive_strength;
        if glow != Vec3::ONE && self.emissive != Vec3::ZERO {
            material.to_mut().emissive = linear_to_srgb(srgb_to_linear(self.emissive) * glow);
        }
        if self.unlit {
            return material;
        }

        if let Some(workflow) = pbr.specular_glossiness {
            let specular = workflow.specular * self.map_mean(TextureSlot::SpecularGlossiness, images, true).truncate();
            if specular.max_element() > DIELECTRIC_F0 {
                let metal = ((workflow.specular - DIELECTRIC_F0) / (1.0 - DIELECTRIC_F0)).max(Vec3::ZERO);
                material.to_mut().add_reflectance(metal, TextureSlot::SpecularGlossiness, images);
            }
        }
        if pbr.sheen_color != Vec3::ZERO {
            material.to_mut().add_reflectance(pbr.sheen_color * SHEEN_ALBEDO, TextureSlot::SheenColor, images);
        }

        if let Some(transmission) = self.mean_transmission(images)
            && !self.has_holes(images)
        {
            let glass = material.to_mut();
            let coverage = if self.alpha_mode == AlphaMode::Blend { self.base_color.w } else { 1.0 };
            glass.base_color.w = coverage * (1.0 - transmission * GLASS_TRANSPARENCY);
            glass.alpha_mode = AlphaMode::Blend;
        }
        material
    }

    /// The fraction of light that passes through it on average, unless that is next to none. A metal passes none.
    pub fn mean_transmission(&self, images: &[Asset<Image>]) -> Option<f32> {
        let pbr = self.pbr.as_ref().filter(|pbr| pbr.transmission > 0.0)?;
        let transmission = pbr.transmission * self.map_mean(TextureSlot::Transmission, images, false).x;
        let metallic = pbr.metallic * self.map_mean(TextureSlot::MetallicRoughness, images, false).z;
        Some(transmission * (1.0 - metallic)).filter(|&fraction| fraction >= MIN_TRANSMISSION)
    }

    /// This material for a mesh without texture coordinates: its base colour takes in the mean of its map.
    pub fn without_base_color_map(&self, images: &[Asset<Image>]) -> Self {
        let mut material = self.clone();
        if self.base_color_map().is_some() {
            material.set_linear_color(self.mean_color(images));
            material.maps[TextureSlot::BaseColor] = None;
        }
        material
    }

    /// This [simplified](Self::simplified) material for an engine without emission: its base colour is at least as
    /// bright as what it emits.
    pub fn without_emission(&self, images: &[Asset<Image>]) -> Self {
        let is_outshone = self.mean_color(images).max_element() < srgb_to_linear(self.emissive).max_element();
        let gives_up_map = is_outshone && self.alpha_mode == AlphaMode::Opaque;
        let mut material = if gives_up_map { self.without_base_color_map(images) } else { self.clone() };
        if material.base_color_map().is_none() {
            material.base_color = material.base_color.max(self.emissive.min(Vec3::ONE).extend(0.0));
        }
        Self { emissive: Vec3::ZERO, ..material }
    }

    /// Adds to the base colour the linear `factor`, times the map in `slot`.
    ///
    /// Only one map is sampled, and nothing can be added to it. So a base colour map stays as it is, unless what is
    /// added is the brighter of the two: then that takes its place.
    fn add_reflectance(&mut self, factor: Vec3, slot: TextureSlot, images: &[Asset<Image>]) {
        let own = self.mean_color(images);
        let added = factor * self.map_mean(slot, images, true).truncate();
        if self.base_color_map().is_none() {
            return self.set_linear_color(own + added);
        }
        // The alpha of any other map would mean something else.
        if self.alpha_mode != AlphaMode::Opaque || added.max_element() <= own.max_element() {
            return;
        }
        if let Some(map) = self.map(slot) {
            self.maps[TextureSlot::BaseColor] = Some(map);
            self.set_linear_color(factor);
        } else if own.max_element() < NEARLY_BLACK {
            self.maps[TextureSlot::BaseColor] = None;
            self.set_linear_color(own + added);
        }
    }

    /// Whether it is a cut-out from which something is cut.
    fn has_holes(&self, images: &[Asset<Image>]) -> bool {
        let AlphaMode::Mask(cutoff) = self.alpha_mode else { return false };
        self.base_color.w < cutoff || self.map_mean(TextureSlot::BaseColor, images, true).w < 1.0
    }

    /// The linear base colour, times the mean of its map.
    fn mean_color(&self, images: &[Asset<Image>]) -> Vec3 {
        srgb_to_linear(self.base_color.truncate()) * self.map_mean(TextureSlot::BaseColor, images, true).truncate()
    }

    fn set_linear_color(&mut self, color: Vec3) {
        self.base_color = linear_to_srgb(color.min(Vec3::ONE)).extend(self.base_color.w);
    }

    /// The linear mean of the map in `slot`, or ones if there is none.
    fn map_mean(&self, slot: TextureSlot, images: &[Asset<Image>], is_srgb: bool) -> Vec4 {
        self.map(slot).map_or(Vec4::ONE, |map| images[map.image].mean(is_srgb))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::material::pbr::SpecularGlossiness;
    use crate::material::texture::TextureMap;

    const BLACK: usize = 0;
    /// Red in one half, and black in the other.
    const HALF_RED: usize = 1;
    const HALF_CLEAR: usize = 2;

    /// 0.5 and 0.25, sRGB-encoded.
    const HALF: f32 = 0.735_36;
    const QUARTER: f32 = 0.537_1;

    fn images() -> Vec<Asset<Image>> {
        let pairs = [[[0, 0, 0, 255]; 2], [[255, 0, 0, 255], [0, 0, 0, 255]], [[255; 4], [255, 255, 255, 0]]];
        pairs.map(|pixels| Image::new(2, 1, pixels.into()).unwrap().into()).into()
    }

    fn material(grey: f32, pbr: Pbr, maps: &[(TextureSlot, usize)]) -> Material {
        let mut material = Material { base_color: Vec3::splat(grey).extend(1.0), ..Material::physical(pbr) };
        for &(slot, image) in maps {
            material.maps[slot] = Some(TextureMap::new(image));
        }
        material
    }

    fn simplified(material: &Material) -> Material {
        material.simplified(&images()).into_owned()
    }

    #[track_caller]
    fn assert_near(color: Vec3, expected: [f32; 3]) {
        assert!(color.abs_diff_eq(expected.into(), 1e-4), "{color}");
    }

    #[test]
    fn a_plain_material_is_not_copied() {
        let plain = Material { emissive: Vec3::X, ..material(0.5, Pbr::PLAIN, &[(TextureSlot::BaseColor, HALF_RED)]) };
        assert!(matches!(plain.simplified(&images()), Cow::Borrowed(_)));
    }

    #[test]
    fn emission_takes_in_its_strength_and_the_mean_of_its_map() {
        let dimmed = Pbr { emissive_strength: 0.5, ..Pbr::PLAIN };
        let lamp = Material { emissive: Vec3::ONE, ..material(0.0, dimmed, &[(TextureSlot::Emissive, HALF_RED)]) };
        assert_near(simplified(&lamp).emissive, [QUARTER, 0.0, 0.0]);
        assert_near(simplified(&Material { pbr: None, ..lamp.clone() }).emissive, [HALF, 0.0, 0.0]);
        assert_near(simplified(&lamp).without_emission(&images()).base_color.truncate(), [QUARTER, 0.0, 0.0]);
    }

    #[test]
    fn a_metals_specular_colour_becomes_its_base_colour() {
        let reflecting = |specular: Vec3| Pbr {
            specular_glossiness: Some(SpecularGlossiness { specular, glossiness: 1.0 }),
            ..Pbr::PLAIN
        };
        // 0.52 is half way from a dielectric's 0.04 to 1.
        let gold = reflecting(Vec3::new(1.0, 0.52, 0.04));
        for maps in [&[][..], &[(TextureSlot::BaseColor, BLACK)]] {
            let plain = simplified(&material(maps.len() as f32, gold, maps));
            assert_near(plain.base_color.truncate(), [1.0, HALF, 0.0]);
            assert_eq!(plain.base_color_map(), None);
        }

        let maps = [(TextureSlot::BaseColor, BLACK), (TextureSlot::SpecularGlossiness, HALF_RED)];
        let mapped = simplified(&material(1.0, reflecting(Vec3::ONE), &maps));
        assert_eq!(mapped.base_color_map(), Some(TextureMap::new(HALF_RED)));

        let plastic = material(0.3, reflecting(Vec3::splat(0.04)), &[]);
        assert_eq!(simplified(&plastic), plastic);
    }

    #[test]
    fn black_cloth_shows_its_sheen() {
        let velvet = material(0.0, Pbr { sheen_color: Vec3::Z, ..Pbr::PLAIN }, &[]);
        assert_near(simplified(&velvet).base_color.truncate(), [0.0, 0.0, QUARTER]);
    }

    #[test]
    fn what_a_surface_transmits_on_average_becomes_its_alpha() {
        let alpha = |material: &Material| {
            let plain = simplified(material);
            (plain.alpha_mode, plain.base_color.w)
        };
        let glass = Pbr { transmission: 1.0, ..Pbr::PLAIN };
        assert_eq!(alpha(&material(1.0, glass, &[])), (AlphaMode::Blend, 0.25));
        assert_eq!(alpha(&material(1.0, glass, &[(TextureSlot::Transmission, HALF_RED)])), (AlphaMode::Blend, 0.625));
        assert_eq!(alpha(&material(1.0, glass, &[(TextureSlot::Transmission, BLACK)])), (AlphaMode::Opaque, 1.0));
        assert_eq!(alpha(&material(1.0, Pbr { metallic: 1.0, ..glass }, &[])), (AlphaMode::Opaque, 1.0));

        let cut_out = |maps| Material { alpha_mode: AlphaMode::Mask(0.5), ..material(1.0, glass, maps) };
        assert_eq!(alpha(&cut_out(&[])), (AlphaMode::Blend, 0.25));
        assert_eq!(alpha(&cut_out(&[(TextureSlot::BaseColor, HALF_CLEAR)])), (AlphaMode::Mask(0.5), 1.0));
    }

    #[test]
    fn a_base_colour_map_that_cannot_be_sampled_leaves_its_mean() {
        let plain = material(HALF, Pbr::PLAIN, &[(TextureSlot::BaseColor, HALF_RED)]).without_base_color_map(&images());
        assert_near(plain.base_color.truncate(), [QUARTER, 0.0, 0.0]);
    }
}
