//! Names for the rows of [`Palette::REND386`], which the flythrough and its cockpit are painted from.

use rastrum::Palette;

/// A row of 16 shades, from dark to bright.
#[derive(Clone, Copy)]
pub enum Hue {
    Red = 1,
    Orange = 2,
    Sand = 4,
    Yellow = 6,
    Mint = 7,
    Green = 8,
    Sky = 10,
    Violet = 12,
    Grey = 14,
    White = 15,
}

impl Hue {
    /// The palette's index for a shade from 0 to 15.
    pub fn entry(self, shade: u8) -> u8 {
        self as u8 * 16 + shade
    }

    /// The opaque colour of a shade, which is rounded down and kept within the row.
    pub fn pixel(self, shade: f32) -> [u8; 4] {
        let entry = self.entry(shade.clamp(0.0, 15.0) as u8);
        let [red, green, blue] = Palette::REND386.colors()[usize::from(entry)];
        [red, green, blue, 255]
    }
}
