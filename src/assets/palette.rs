//! The 256 colours of a VGA, and the ramps through them that flat shading steps along.

use std::path::Path;

use rastrum_formats::{Limits, read_file, read_palette};
use rastrum_scene::retro::flythrough::Ink;

use crate::error::{Error, Result};

/// The colours that the `flythrough` look draws with; see [`Scene::set_palette`](crate::Scene::set_palette).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Palette(pub(crate) rastrum_scene::Palette);

/// The entries of a [`Palette`] that a surface shows as its light changes; see [`Material::ramp`](crate::Material::ramp).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ramp(pub(crate) Ink);

impl Palette {
    /// That of André LaMothe's books, and of a scene that has no other: the EGA colours, then ramps from bright to dark.
    pub const LAMOTHE: Self = Self(rastrum_scene::Palette::LAMOTHE);

    /// REND386's: the EGA colours, then 15 rows of 16 shades from dark to bright.
    pub const REND386: Self = Self(rastrum_scene::Palette::REND386);

    /// From red, green and blue, of eight bits each.
    pub fn new(colors: [[u8; 3]; 256]) -> Self {
        Self(rastrum_scene::Palette(colors))
    }

    /// Reads a PAL or PCX file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let limits = &Limits::default();
        let bytes = read_file(path, limits).map_err(Error::input)?;
        read_palette(&path.to_string_lossy(), &bytes, limits).map(Self).map_err(Error::input)
    }

    /// Its colours.
    pub fn colors(&self) -> &[[u8; 3]; 256] {
        &self.0.0
    }
}

impl Ramp {
    /// One entry, whatever the light.
    pub fn solid(entry: u8) -> Self {
        Self(Ink::Solid(entry))
    }

    /// *Black Art*'s rule: light moves up to 15 entries back from `darkest`.
    pub fn descending(darkest: u8) -> Self {
        Self(Ink::Ramp { darkest })
    }

    /// REND386's rule: light picks one of the 16 entries of a row, counted modulo 16, which run from dark to bright.
    /// Full light reaches `brightness` 256ths of the way along it.
    pub fn row(row: u8, brightness: u8) -> Self {
        Self(Ink::Hue { hue: row % 16, brightness })
    }
}
