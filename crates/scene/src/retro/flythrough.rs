//! The DOS polygon engines (REND386, and those of André LaMothe's books): palette shading and the painter's algorithm.

use glam::Vec3;

use crate::color::palette::Palette;
use crate::extension::Extension;
use crate::graph::scene::Scene;

/// A material's extension: the entries of the scene's palette that it shows, where the file named those and no colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    /// One entry, whatever the light.
    Solid(u8),
    /// *Black Art*'s rule: light moves up to 15 entries back from the dark end of a ramp.
    Ramp {
        /// The ramp's last entry.
        darkest: u8,
    },
    /// REND386's rule: light picks one of a hue's 16 entries, which run from dark to bright.
    Hue {
        /// The row of the palette, below 16.
        hue: u8,
        /// How far up the row full light reaches, in 256ths.
        brightness: u8,
    },
}

impl Ink {
    /// The colour of a fully lit surface, for the looks that use no palette.
    pub fn color(self, palette: &Palette) -> Vec3 {
        match self {
            Self::Solid(index) => palette.color(index),
            Self::Ramp { darkest } => most_vivid_shade(palette, darkest),
            Self::Hue { brightness: ..16, .. } => palette.color(0),
            Self::Hue { hue, brightness } => palette.color(hue << 4 | brightness >> 4),
        }
    }
}

/// The brightest of a ramp's ten bright entries, and among equals the most saturated: some ramps go on past their full
/// hue towards white.
fn most_vivid_shade(palette: &Palette, darkest: u8) -> Vec3 {
    let vividness = |color: Vec3| (color.max_element(), -color.min_element());
    let mut best = Vec3::ZERO;
    for light in 6..=15 {
        let shade = palette.color(darkest.saturating_sub(light));
        if vividness(shade) > vividness(best) {
            best = shade;
        }
    }
    best
}

impl Extension for Ink {
    fn survives_repaint(&self) -> bool {
        false
    }
}

/// Makes `palette` the scene's, and gives each material with an [`Ink`] the base colour that it has there.
pub fn set_palette(scene: &mut Scene, palette: Palette) {
    for material in &mut scene.materials {
        if let Some(ink) = material.extensions.get::<Ink>() {
            material.base_color = ink.color(&palette).extend(material.base_color.w);
        }
    }
    scene.environment.palette = Some(Box::new(palette));
}

/// A node's extension: how the painter's algorithm sorts its polygons.
///
/// [`Node::sorts_behind`](crate::Node::sorts_behind) overrides both depths that are chosen here.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PaintOrder {
    /// The depth by which each polygon is sorted.
    pub key: PaintKey,
    /// Whether the polygons stay together, at the depth of the object's centre.
    pub as_unit: bool,
}

impl Extension for PaintOrder {}

/// The depth by which a polygon is sorted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PaintKey {
    /// The mean depth of its corners.
    #[default]
    Mean,
    /// The depth of its farthest corner.
    Farthest,
}
