//! I, Robot's 64 colours: eight hues, each in eight rising intensities.

use glam::Vec3;

/// Each hue's initial, and its red, green and blue from 0 to 3, in the usual order.
const HUES: [(char, [u8; 3]); 8] = [
    ('W', [3, 3, 3]),
    ('R', [3, 0, 0]),
    ('O', [3, 2, 0]),
    ('Y', [3, 3, 0]),
    ('G', [0, 3, 0]),
    ('C', [0, 3, 3]),
    ('B', [0, 0, 3]),
    ('P', [2, 0, 2]),
];

/// The game flashes these entries, for visors and eyes. Unshaded they are shown in these bright ones instead.
const FLASHING: [(u8, u8); 3] = [(56, 0x0F), (57, 0x1F), (58, 0x2F)];

/// An order of the eight hues. The game changes it from level to level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hues([[u8; 3]; 8]);

impl Default for Hues {
    fn default() -> Self {
        Self(HUES.map(|(_, levels)| levels))
    }
}

impl Hues {
    /// From eight initials, such as `PYBWCRGO`.
    pub fn from_initials(initials: &str) -> Option<Self> {
        let hue = |initial: char| HUES.into_iter().find(|hue| hue.0 == initial.to_ascii_uppercase()).map(|hue| hue.1);
        initials.chars().map(hue).collect::<Option<Vec<_>>>()?.try_into().ok().map(Self)
    }

    /// An entry, counted modulo 64.
    pub fn color(&self, index: u8) -> [u8; 3] {
        self.0[usize::from(index >> 3 & 7)].map(|level| 12 * level * (index & 7))
    }

    /// An entry as an unshaded surface shows it.
    pub fn plain_color(&self, index: u8) -> [u8; 3] {
        self.color(FLASHING.into_iter().find(|row| row.0 == index).map_or(index, |row| row.1))
    }

    /// The first entry of the ramp whose hue is nearest to `color`'s.
    pub fn ramp_for(&self, color: Vec3) -> u8 {
        // Squaring tells a dull hue from grey.
        let hue = |color: Vec3| (color * color).normalize_or(Vec3::ONE);
        let miss = |&ramp: &u8| hue(self.scaled(ramp + 7)).distance(hue(color));
        (0..64).step_by(8).min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(0)
    }

    /// The entry that is nearest to `color` when unshaded.
    pub fn entry_for(&self, color: Vec3) -> u8 {
        let ramp = self.ramp_for(color);
        let steady = (ramp..ramp + 8).filter(|&index| self.plain_color(index) == self.color(index));
        steady.min_by(|&a, &b| self.scaled(a).distance(color).total_cmp(&self.scaled(b).distance(color))).unwrap_or(0)
    }

    fn scaled(&self, index: u8) -> Vec3 {
        crate::from_rgb(self.color(index))
    }
}
