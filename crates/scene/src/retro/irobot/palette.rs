//! I, Robot's 64 colours: a ramp of eight rising intensities for each of eight hues.

use glam::Vec3;

use crate::color::srgb::from_rgb;

const RAMP_LENGTH: u8 = 8;
const ENTRY_COUNT: u8 = 64;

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

/// The palette, as an order of the eight hues. The game changes it from level to level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hues([[u8; 3]; 8]);

impl Default for Hues {
    fn default() -> Self {
        Self(HUES.map(|(_, levels)| levels))
    }
}

impl Hues {
    /// The order that eight initials spell, such as `PYBWCRGO`.
    pub fn from_initials(initials: &str) -> Option<Self> {
        let mut hues = Vec::new();
        for initial in initials.chars() {
            let (_, levels) = HUES.into_iter().find(|&(known, _)| known == initial.to_ascii_uppercase())?;
            hues.push(levels);
        }
        hues.try_into().ok().map(Self)
    }

    /// The red, green and blue of an entry. `index` wraps at 64.
    pub fn color(&self, index: u8) -> [u8; 3] {
        let hue = self.0[usize::from(index % ENTRY_COUNT / RAMP_LENGTH)];
        let intensity = index % RAMP_LENGTH;
        hue.map(|level| 12 * level * intensity)
    }

    /// The colour that an unshaded surface shows for an entry.
    ///
    /// The game flashes entries 56 to 58, for visors and eyes. Bright entries stand in for them here.
    pub fn plain_color(&self, index: u8) -> [u8; 3] {
        self.color(match index {
            56 => 0x0F,
            57 => 0x1F,
            58 => 0x2F,
            steady => steady,
        })
    }

    /// The first entry of the ramp whose hue is nearest to that of `color`.
    pub fn ramp_for(&self, color: Vec3) -> u8 {
        // Squaring tells a dull hue from grey.
        let hue = |color: Vec3| (color * color).normalize_or(Vec3::ONE);
        let ramps = (0..ENTRY_COUNT).step_by(RAMP_LENGTH.into());
        nearest(ramps, |ramp| hue(from_rgb(self.color(ramp + RAMP_LENGTH - 1))).distance(hue(color)))
    }

    /// The entry for an unshaded surface of `color`: the nearest in its ramp that does not flash.
    pub fn entry_for(&self, color: Vec3) -> u8 {
        let ramp = self.ramp_for(color);
        let steady = (ramp..ramp + RAMP_LENGTH).filter(|&index| self.plain_color(index) == self.color(index));
        nearest(steady, |index| from_rgb(self.color(index)).distance(color))
    }
}

/// The first of `indices` that has the least `distance`.
fn nearest(indices: impl Iterator<Item = u8>, distance: impl Fn(u8) -> f32) -> u8 {
    indices.min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
}
